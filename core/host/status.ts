import * as z from "zod";

/** Where an external plugin comes from, and what it may do. */
export interface ExternalStatus {
  /** The path of its file. */
  file: string;
  /** What its manifest asks for, such as `listen user.build`. */
  permissions: string[];
  /**
   * The permissions that the user has not approved yet. The plugin cannot run until there are none.
   */
  unapproved: string[];
}

/**
 * A function that a plugin provides. Other plugins find it by its role, so they need not know its
 * id.
 */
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
  /** The plugin's name in routes, and the `source` of its events. */
  id: string;
  /** The name that is shown to users. */
  title: string;
  /** A sentence that says what the plugin does. */
  description: string;
  /** The name of a dashboard icon, or a character to show. */
  icon: string;
  /** Whether the user has turned the plugin on. */
  enabled: boolean;
  /** Whether the plugin is really running. */
  state: "running" | "stopped" | "failed";
  /** Why it failed. */
  error?: string;
  /** Something that a running plugin wants the user to know. */
  notice?: string;
  /** Its config, with secrets masked. */
  config: unknown;
  /**
   * Changes whenever the config does. Send it as `If-Match`, so that a save cannot overwrite a
   * newer config.
   */
  etag: string;
  /** The function that it provides to other plugins. */
  role?: Role;
  /** Where the dashboard lists it; absent for an external plugin. */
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
