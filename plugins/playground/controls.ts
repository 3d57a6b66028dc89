import type { PluginStatus } from "../../core/mod.ts";

/**
 * The controls are the actions with which the user plays. Each has a starter binding, which is a
 * ready-made binding from `starterInput` to the action.
 */
export const CONTROLS = [
  { action: "playground.left", title: "Move left", starterInput: "ArrowLeft" },
  { action: "playground.right", title: "Move right", starterInput: "ArrowRight" },
  { action: "playground.jump", title: "Jump", starterInput: "Space" },
  { action: "playground.pause", title: "Pause or play", starterInput: "Pause" },
  { action: "playground.quit", title: "Quit", starterInput: "Escape" },
] as const;

export type Control = typeof CONTROLS[number]["action"];

/** The fields of the input mapper's bindings that the playground uses. */
export interface Binding {
  input: string;
  action: string;
}

/** Finds the input mapper, which is the plugin with the role `bindings`. */
export function findMapper(plugins: readonly PluginStatus[]): PluginStatus | undefined {
  return plugins.find(({ role }) => role === "bindings");
}

/** Returns the bindings in the input mapper's config. */
export function mapperBindings(plugins: readonly PluginStatus[]): Binding[] {
  const config = findMapper(plugins)?.config as { bindings?: Binding[] } | undefined;
  return config?.bindings ?? [];
}

/** Whether this is a starter binding that the user has not edited. */
export function isStarter(binding: Binding): boolean {
  const hasOnlyInputAndAction = Object.keys(binding).length === 2;
  return hasOnlyInputAndAction &&
    CONTROLS.some(({ action, starterInput }) =>
      binding.action === action && binding.input === starterInput
    );
}
