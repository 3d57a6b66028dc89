import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import {
  api,
  Button,
  ErrorText,
  type PanelProps,
  useEvent,
  useLive,
  useTask,
} from "../../core/panel/mod.ts";
import { findMapper } from "./controls.ts";
import type { Config } from "./mod.ts";
import { Bindings } from "./panel/bindings.tsx";
import { useAmounts } from "./panel/use_amounts.ts";
import { Scene } from "./panel/scene.tsx";
import { Stage } from "./panel/stage.tsx";

export default function PlaygroundPanel({ config }: PanelProps<Config>): VNode {
  const stage = useRef<HTMLDivElement>(null);
  const [paused, setPaused] = useState(false);
  const amounts = useAmounts();
  const task = useTask();
  const togglePause = (): void => setPaused((old) => !old);
  const mapper = findMapper(useLive("plugins"));
  const quit = (): unknown => task.run(() => api("POST", "/api/plugins/playground/disable"));
  useEvent("action.fired", ({ payload: { name } }) => {
    if (document.hidden) return;
    if (name === "playground.pause") togglePause();
    if (name === "playground.quit") quit();
  });

  return (
    <>
      <div class="playground">
        <Stage element={stage} trailLength={config.trail}>
          <Scene amounts={amounts} paused={paused} config={config} />
          {paused && <p class="playground-paused">Paused</p>}
        </Stage>
        <div class="playground-menu" role="group" aria-label="Menu">
          <Button
            keepFocus
            icon={paused ? "play" : "pause"}
            tooltip={paused ? "Play" : "Pause"}
            onClick={togglePause}
          />
          <Button
            keepFocus
            icon="sliders"
            tooltip="Configure bindings"
            onClick={() => location.hash = `#/plugins/${mapper?.id}`}
          />
          <Button keepFocus icon="power" tooltip="Quit" onClick={quit} />
        </div>
      </div>
      <ErrorText error={task.error} />
      <Bindings amounts={amounts} onAdded={() => stage.current?.focus()} />
    </>
  );
}
