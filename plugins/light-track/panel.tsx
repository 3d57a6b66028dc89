import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import {
  api,
  Button,
  Card,
  ErrorText,
  type PanelProps,
  useEvent,
  useResource,
  useTask,
} from "../../core/panel/mod.ts";
import type { SimulationState } from "./api.ts";
import type { Config } from "./config.ts";
import { buildLayout, isSwitch, switchActionName } from "./layout.ts";
import { LayoutEditor } from "./panel/editor.tsx";
import { TrackMap } from "./panel/map.tsx";
import { Vehicles } from "./panel/vehicles.tsx";

/** Shows the map of the tracks, with a button for each switch (a junction where a track forks). */
export default function LightTrackPanel({ config, save }: PanelProps<Config>): VNode {
  const state = useResource<SimulationState>("/api/plugins/light-track/state", { everyMs: 1000 });
  const layout = useMemo(() => buildLayout(config), [config]);
  const [lastPassage, setLastPassage] = useState<string>();
  const task = useTask();
  useEvent("plugin.changed", state.reload);
  useEvent("action.fired", ({ payload }) => {
    if (payload.name.startsWith("light-track.")) state.reload();
  });
  useEvent("track.passed", ({ payload }) => {
    const { vehicle, point } = payload as { vehicle: string; point: string };
    setLastPassage(`${vehicle} passed ${point} at ${new Date().toLocaleTimeString()}`);
  });

  // Copy the service's switch settings to our layout. The state and the config are fetched
  // separately, so for a moment the state can name links and tracks that the layout does not have.
  for (const setting of state.data?.switches ?? []) {
    const link = layout.links.get(setting.link);
    const track = link?.outgoing.find(({ name }) => name === setting.track);
    if (link && track) link.switch(track);
  }
  const runAction = (action: string): unknown =>
    task.run(() => api("POST", `/api/actions/${encodeURIComponent(action)}`));
  const switches = [...layout.links.values()].filter(isSwitch);
  const paused = state.data?.paused ?? false;

  return (
    <Card
      title="Layout"
      tools={
        <Button
          icon={paused ? "play" : "pause"}
          onClick={() => runAction("light-track.pause")}
        >
          {paused ? "Go on" : "Pause"}
        </Button>
      }
    >
      <TrackMap
        config={config}
        layout={layout}
        onSwitch={(link) => runAction(switchActionName(link))}
      >
        {state.data && <Vehicles config={config} layout={layout} state={state.data} />}
      </TrackMap>
      <ErrorText error={task.error ?? state.error} />
      <div class="row spread">
        <div class="row">
          {switches.map((link) => (
            <Button
              key={link.name}
              icon="track"
              tooltip={`Runs the action ${switchActionName(link)}`}
              onClick={() => runAction(switchActionName(link))}
            >
              Switch {link.name}: {link.active!.name}
            </Button>
          ))}
        </div>
        <span class="muted">{lastPassage}</span>
      </div>
      <LayoutEditor config={config} save={save} />
    </Card>
  );
}
