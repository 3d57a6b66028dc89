import type { ComponentType, VNode } from "preact";
import { useErrorBoundary } from "preact/hooks";
import type { PluginStatus } from "../../../core/host/status.ts";
import {
  ErrorText,
  Icon,
  Keyboard,
  type PanelProps,
  useLive,
  useTask,
} from "../../../core/panel/mod.ts";
import { coverText, useCovered } from "../covered.ts";
import { useEditablePlugin } from "../editable_plugin.ts";
import { Permissions } from "../permissions.tsx";
import { needsApproval, PluginSwitch, standingOf } from "../plugin_state.tsx";
import { SettingsForm } from "../settings/form.tsx";

/** One plugin: its switch, its permissions, its own panel while it runs, and its settings. */
export function PluginPage(
  { id, Panel }: { id: string; Panel?: ComponentType<PanelProps> },
): VNode {
  const plugins = useLive("plugins");
  const plugin = plugins.find((plugin) => plugin.id === id);
  if (!plugin) return <h1>{plugins.length > 0 ? "There is no such plugin" : "Loading…"}</h1>;
  return <LoadedPage plugin={plugin} Panel={Panel} />;
}

function LoadedPage(
  { plugin, Panel }: { plugin: PluginStatus; Panel?: ComponentType<PanelProps> },
): VNode {
  const task = useTask();
  const covered = coverText(useCovered(), plugin.id);
  const [panelError] = useErrorBoundary();
  const { editable, error: loadError } = useEditablePlugin(plugin);
  const { external } = plugin;
  const { word, tone } = standingOf(plugin);
  const error = task.error ?? plugin.error ?? panelError ?? loadError;
  const broken = plugin.configSchema.properties === undefined;
  return (
    <>
      <div class="heading" data-state={plugin.state}>
        <span class="tile">
          <Icon name={plugin.icon} />
        </span>
        <div>
          <div class="row">
            <h1>{plugin.title}</h1>
            <span class={`badge ${tone}`}>{word}</span>
          </div>
          <p class="muted">{plugin.description}</p>
        </div>
        <PluginSwitch plugin={plugin} task={task} />
      </div>
      {needsApproval(plugin) && !task.error
        ? <p class="notice">{plugin.title} cannot run until you approve what it asks for.</p>
        : error && (
          <div class={external && "source-error"}>
            <ErrorText error={error} />
          </div>
        )}
      {plugin.notice && <p class="notice">{plugin.notice}</p>}
      {covered && <p class="notice">{covered}</p>}
      {external && !broken && <Permissions plugin={plugin} external={external} />}
      {!Panel && <Keyboard />}
      {Panel && plugin.state !== "running" && (
        <p class="card empty">Turn {plugin.title} on to use its panel.</p>
      )}
      {Panel && plugin.state === "running" && !panelError && editable && <Panel {...editable} />}
      {editable && <SettingsForm {...editable} />}
    </>
  );
}
