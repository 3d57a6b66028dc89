import * as z from "zod";

/** Where an external plugin comes from, and what it may do. */
export interface ExternalStatus {
  /** The path of its file. */
  file: string;
  /** What its manifest asks for, such as `listen user.build`. */
  permissions: string[];
  /** Those of them that the user has yet to approve. Until then it cannot run. */
  unapproved: string[];
}

/** A job by which other plugins find a plugin, so that none has to know another's id. */
export type Role =
  | "bindings"
  | "feeds"
  | "gestures"
  | "keyboards"
  | "messages"
  | "signals"
  | "tallies";

/** Where the dashboard lists a plugin. */
export type PluginGroup = "main" | "status" | "drivers" | "extras";

/** A plugin, as the API and `plugin.changed` show it. */
export interface PluginStatus {
  /** Its name in routes and as a `source`. */
  id: string;
  /** Its name for people. */
  title: string;
  /** What it does. */
  description: string;
  /** The name of a dashboard icon, or a character to show. */
  icon: string;
  /** Whether the user wants it running. */
  enabled: boolean;
  /** Whether it is. */
  state: "running" | "stopped" | "failed";
  /** Why it failed. */
  error?: string;
  /** Something that a running plugin wants the user to know. */
  notice?: string;
  /** Its config, with secrets masked. */
  config: unknown;
  /** Changes with its config. A save that sends it as `If-Match` is refused if it has. */
  etag: string;
  /** What it does for other plugins. */
  role?: Role;
  /** Where the dashboard lists it; absent for the user's own. */
  group?: PluginGroup;
  /** The JSON Schema of its config. */
  configSchema: Record<string, unknown>;
  /** Present for a plugin from the plugins folder. */
  external?: ExternalStatus;
}

export const pluginStatusSchema: z.ZodType<PluginStatus> = z.object({
  id: z.string(),
  title: z.string(),
  description: z.string(),
  icon: z.string(),
  enabled: z.boolean(),
  state: z.enum(["running", "stopped", "failed"]),
  error: z.string().optional(),
  notice: z.string().optional(),
  config: z.unknown(),
  etag: z.string(),
  role: z.enum(["bindings", "feeds", "gestures", "keyboards", "messages", "signals", "tallies"])
    .optional(),
  group: z.enum(["main", "status", "drivers", "extras"]).optional(),
  configSchema: z.record(z.string(), z.unknown()),
  external: z.object({
    file: z.string(),
    permissions: z.array(z.string()),
    unapproved: z.array(z.string()),
  }).optional(),
});
