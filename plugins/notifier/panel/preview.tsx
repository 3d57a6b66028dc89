import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { LightValue } from "../../../core/mod.ts";
import { Led } from "../../../core/panel/mod.ts";
import { type Frame, frameAt, tint } from "../frames.ts";
import { MIN_FRAME_MS } from "../patterns.ts";

interface PreviewProps {
  frames: Frame[];
  /** The names of the lights. Each row shows the whole pattern. */
  rows: string[][];
  color: string;
}

/** Plays frames in the browser, without changing any real light. */
export function Preview({ frames, rows, color }: PreviewProps): VNode {
  const [frame, setFrame] = useState<Frame>();
  useEffect(() => {
    const startedAt = performance.now();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const draw = (): void => {
      if (frames.length === 0) return setFrame(undefined);
      const elapsedMs = performance.now() - startedAt;
      const { frame, endMs } = frameAt(frames, elapsedMs);
      setFrame(frame);
      if (endMs < Infinity) timer = setTimeout(draw, Math.max(MIN_FRAME_MS, endMs - elapsedMs));
    };
    draw();
    return () => clearTimeout(timer);
  }, [frames]);

  return (
    <div class="notifier-stage" role="group" aria-label="Preview">
      {rows.flatMap((row) =>
        row.map((name, index) => (
          <PreviewLight
            key={name}
            name={name}
            value={tint(frame?.valueOfLight(index, row.length) ?? false, color)}
          />
        ))
      )}
    </div>
  );
}

/** Draws one light. Only an `rgb` light shows its colour and level. Other lights are on or off. */
function PreviewLight({ name, value }: { name: string; value: LightValue }): VNode {
  const state = typeof value === "object" ? value : {
    on: Boolean(value) && value !== "#000000",
    color: String(value),
  };
  const isRgb = name === "rgb" || name.endsWith("/rgb");
  const shown = isRgb ? state : { on: Boolean(state?.on) };
  return <Led light={{ ...shown, id: `preview/${name}`, owner: null }} label={name} />;
}
