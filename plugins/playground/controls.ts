import type { PluginStatus } from "../../core/mod.ts";

/** The input mapper's actions that the playground obeys, and the starter input of each. */
export const CONTROLS = [
  { action: "playground.left", title: "Move left", starter: "ArrowLeft" },
  { action: "playground.right", title: "Move right", starter: "ArrowRight" },
  { action: "playground.jump", title: "Jump", starter: "Space" },
  { action: "playground.pause", title: "Pause or play", starter: "Pause" },
  { action: "playground.quit", title: "Quit", starter: "Escape" },
] as const;

export type Control = typeof CONTROLS[number]["action"];

/** As much of one of the mapper's bindings as matters here. */
export interface Binding {
  input: string;
  action: string;
}

/** The plugin that turns inputs into actions, from a list of plugins. */
export function mapperIn(plugins: readonly PluginStatus[]): PluginStatus | undefined {
  return plugins.find(({ role }) => role === "bindings");
}

/** The mapper's bindings, from a list of plugins. */
export function bindingsIn(plugins: readonly PluginStatus[]): Binding[] {
  const config = mapperIn(plugins)?.config as { bindings?: Binding[] } | undefined;
  return config?.bindings ?? [];
}

/** Whether a binding is one that the playground adds, unchanged. */
export function isStarter(binding: Binding): boolean {
  return Object.keys(binding).length === 2 &&
    CONTROLS.some(({ action, starter }) => binding.action === action && binding.input === starter);
}
