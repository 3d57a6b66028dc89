import type { VNode } from "preact";
import type { PluginStatus } from "../../core/host/status.ts";
import type { Task } from "../../core/panel/hooks.ts";
import { api, Switch } from "../../core/panel/mod.ts";

/** Whether a plugin cannot run until the user has approved what it asks for. */
export function needsApproval({ external }: PluginStatus): boolean {
  return external !== undefined && external.unapproved.length > 0;
}

/** A plugin's state in a word, and the tone of its badge. */
export function standingOf(plugin: PluginStatus): { word: string; tone: string } {
  const { state, notice } = plugin;
  if (needsApproval(plugin)) return { word: "unapproved", tone: "warn" };
  return {
    word: state,
    tone: { running: notice ? "warn" : "good", failed: "bad", stopped: "" }[state],
  };
}

/** Turns a plugin on, if it is off. A failure shows on its page. */
export async function turnOn({ id, enabled }: PluginStatus): Promise<void> {
  if (!enabled) await api("POST", `/api/plugins/${id}/enable`).catch(() => {});
}

/** The switch that turns a plugin on and off, or leads to what must be approved first. */
export function PluginSwitch({ plugin, task }: { plugin: PluginStatus; task: Task }): VNode {
  const turn = async (on: boolean): Promise<void> => {
    if (on && needsApproval(plugin)) location.hash = `#/plugins/${plugin.id}`;
    else await api("POST", `/api/plugins/${plugin.id}/${on ? "enable" : "disable"}`);
  };
  return (
    <Switch
      label={plugin.title}
      on={plugin.enabled}
      onChange={(on) => task.run(() => turn(on))}
    />
  );
}
