import * as z from "zod";

/** An action, as the API shows it. */
export interface Action {
  /** The name by which bindings, routes and MQTT refer to the action. */
  name: string;
  /** The label of its button. */
  title: string;
  /** The tooltip of its button. */
  description: string;
  /** The name of a dashboard icon, or a character to show. */
  icon: string;
  /** Whether the action may run. The user can disable it. */
  enabled: boolean;
  /** The plugin that provides it, or `core`. */
  owner: string;
}

/** An action as a plugin provides it. */
export interface ActionDefinition
  extends Pick<Action, "name">, Partial<Pick<Action, "title" | "description" | "icon">> {
  /**
   * Decides which action runs when several plugins use the same name. An `override` hides the
   * others. A `fallback` runs only while there is no other, but its title, description and icon
   * always apply.
   */
  precedence?: "override" | "fallback";
  /** Does the work. `amount` is 1 for a key or a button, and the distance for motion. */
  run(amount: number): unknown;
}

/** Validates an action's name. */
export const actionName: z.ZodString = z.string().min(1).max(100).regex(
  /^[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_.: -]*[\p{L}\p{M}\p{N}_])?$/u,
  'expected letters and digits, with spaces or "_.:-" between them',
).meta({ format: "action" });

export const actionSchema: z.ZodType<Action> = z.object({
  name: z.string(),
  title: z.string(),
  description: z.string(),
  icon: z.string(),
  enabled: z.boolean(),
  owner: z.string(),
});
