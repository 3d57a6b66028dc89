import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import {
  api,
  Button,
  Card,
  ErrorText,
  LightsPicker,
  messageOf,
  TextField,
  useTask,
} from "../../../core/panel/mod.ts";
import type { Frame } from "../frames.ts";
import { framesOf } from "../patterns.ts";
import { parsePattern, parseTtlMs, SIGNALS_PATH } from "./fields.ts";
import { Preview } from "./preview.tsx";

const EXAMPLES = Object.entries({
  on: "on",
  blink: "blink",
  spin: "spin",
  heartbeat: "heartbeat",
  count: "count:3",
  morse: "morse:SOS",
  progress: "progress:0.4",
  strip: "strip:#ff0000,#ffcc00,#00cc44,#0066ff",
  fade: "fade:#ff0080,#00c8ff",
  frames: '[{"ms":200,"lights":[true,false,true]},{"ms":600,"lights":false}]',
});

const LABELS = { pattern: "Pattern", lights: "Lights", ttlMs: "Seconds" };

/** Previews a pattern as it is typed, and sends it to the lights. */
export function Composer(): VNode {
  const [text, setText] = useState("spin");
  const [color, setColor] = useState("#ffaa00");
  const [lights, setLights] = useState<string[]>();
  const [seconds, setSeconds] = useState("10");
  const task = useTask();
  // A row is a list of lights that shows the whole pattern. The defaults match `rowsOf` in
  // `../player.ts`.
  const rows = lights ? [lights] : [["num", "caps", "scroll"], ["rgb"]];
  const lightCount = rows[0].length;
  const { frames, error } = useMemo(() => previewFrames(text, lightCount), [text, lightCount]);
  const send = (): Promise<unknown> =>
    api("POST", SIGNALS_PATH, {
      pattern: parsePattern(text),
      color,
      lights,
      ttlMs: parseTtlMs(seconds),
    });

  return (
    <Card title="Try a pattern">
      <Preview frames={frames} rows={rows} color={color} />
      <div class="notifier-examples" role="group" aria-label="Examples">
        {EXAMPLES.map(([name, example]) => (
          <button
            key={name}
            type="button"
            aria-pressed={text === example}
            onClick={() => setText(example)}
          >
            {name}
          </button>
        ))}
      </div>
      <TextField label="Pattern" value={text} onInput={setText} />
      <div class="notifier-fields">
        <LightsPicker label="Lights" value={lights} onChange={setLights} />
        <TextField
          label="Seconds"
          type="number"
          value={seconds}
          onInput={setSeconds}
          placeholder="no end"
        />
        <TextField label="Colour" type="color" value={color} onInput={setColor} />
      </div>
      <ErrorText error={error ?? task.error} labels={LABELS} />
      <div class="row">
        <Button primary icon="play" disabled={error !== undefined} onClick={() => task.run(send)}>
          Show on the lights
        </Button>
      </div>
    </Card>
  );
}

/** Returns the frames for the pattern being typed, or an error message if it is not valid. */
function previewFrames(text: string, lightCount: number): { frames: Frame[]; error?: string } {
  try {
    return { frames: framesOf(parsePattern(text), lightCount) };
  } catch (error) {
    return { frames: [], error: `Pattern: ${messageOf(error)}` };
  }
}
