import type { VNode } from "preact";
import { ErrorText, Icon, Keyboard, useLive, useTask } from "../../../core/panel/mod.ts";
import { PluginSwitch, StateBadge } from "../plugin_state.tsx";
import { Reasons } from "./reasons.tsx";

/** The first screen: the virtual keyboard, and every plugin with its switch. */
export function OverviewPage(): VNode {
  const plugins = useLive("plugins");
  const task = useTask();
  const signals = plugins.find(({ role, state }) => role === "signals" && state === "running");
  return (
    <>
      <h1 class="visually-hidden">Overview</h1>
      {signals && <Reasons plugin={signals.id} />}
      <Keyboard />
      <p class="muted hint">
        Type or click to try it. Plugins work its lights as they do a real keyboard's.
      </p>
      <ErrorText error={task.error} />
      <ul class="plugins" aria-label="Plugins">
        {plugins.map((plugin) => (
          <li key={plugin.id} class="card" data-plugin={plugin.id} data-state={plugin.state}>
            <span class="tile">
              <Icon name={plugin.icon} />
            </span>
            <div>
              <a href={`#/plugins/${plugin.id}`}>{plugin.title}</a>
              <StateBadge plugin={plugin} />
            </div>
            <PluginSwitch plugin={plugin} task={task} />
            <p class="muted">{plugin.error ?? plugin.notice ?? plugin.description}</p>
          </li>
        ))}
      </ul>
    </>
  );
}
