import type { VNode } from "preact";
import type { PluginStatus } from "../../core/host/status.ts";
import { ErrorText, Icon, useLive, useTask } from "../../core/panel/mod.ts";
import { PluginSwitch, standingOf } from "./plugin_state.tsx";

const GROUPS = {
  main: "Plugins",
  status: "Status lights",
  drivers: "Drivers",
  own: "Your own",
} as const;

/** Every plugin, with its link and its switch. That of `current` is on its page. */
export function Sidebar({ current }: { current?: string }): VNode {
  const task = useTask();
  const groups = Object.groupBy(useLive("plugins"), ({ group }) => group ?? "own");
  const { inUse = [], folded = [] } = Object.groupBy(
    groups.extras ?? [],
    ({ id, enabled }) => enabled || id === current ? "inUse" : "folded",
  );
  const row = (plugin: PluginStatus): VNode => {
    const { id, title, description, icon, state } = plugin;
    const { word, tone } = standingOf(plugin);
    return (
      <li key={id} data-plugin={id} data-state={state}>
        <a href={`#/plugins/${id}`} title={description} aria-current={id === current && "page"}>
          <Icon name={icon} />
          {title}
        </a>
        {(tone === "warn" || tone === "bad") && (
          <span
            class={`badge ${tone}`}
            role="img"
            aria-label={plugin.notice ? "has a notice" : word}
          >
            !
          </span>
        )}
        {id !== current && <PluginSwitch plugin={plugin} task={task} />}
      </li>
    );
  };
  return (
    <nav class="sidebar" aria-label="Plugins">
      <ErrorText error={task.error} />
      {Object.entries(GROUPS).map(([group, title]) =>
        group in groups && (
          <section key={group}>
            <h2>{title}</h2>
            <ul>{groups[group as keyof typeof GROUPS]!.map(row)}</ul>
          </section>
        )
      )}
      <section>
        <h2>Extras</h2>
        <ul>{inUse.map(row)}</ul>
        <p class="folded">
          {folded.map(({ id, title, description }) => (
            <a key={id} href={`#/plugins/${id}`} title={description}>{title}</a>
          ))}
        </p>
      </section>
    </nav>
  );
}
