import * as z from "zod";

/** A named thing to do, as the API shows it. */
export interface Action {
  /** What bindings, routes and MQTT call it. */
  name: string;
  /** The label of its button. */
  title: string;
  /** The tooltip of its button. */
  description: string;
  /** The name of a dashboard icon, or a character to show. */
  icon: string;
  /** While false, nothing can run it. */
  enabled: boolean;
  /** The plugin that provides it, or `core`. */
  owner: string;
}

/** An action as a plugin provides it. */
export interface ActionDefinition
  extends Pick<Action, "name">, Partial<Pick<Action, "title" | "description" | "icon">> {
  /**
   * Where it stands among other offers of its name. An `override` hides them. A `fallback` is the
   * action only while there is no other, but its title, description and icon always apply.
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
