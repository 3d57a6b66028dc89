import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Button,
  Card,
  ErrorText,
  type PanelProps,
  useEvent,
  useLive,
  useTask,
} from "../../core/panel/mod.ts";
import type { Segment } from "./directional_line.ts";
import type { Config } from "./mod.ts";
import { Pad } from "./panel/pad.tsx";
import { type Gate, lineOf } from "./stroke.ts";

export default function GesturesPanel({ config, save }: PanelProps<Config>): VNode {
  const { gates, button } = config;
  const [drawing, setDrawing] = useState(false);
  const [draft, setDraft] = useState<Gate>();
  const [fired, setFired] = useState<string[]>([]);
  const task = useTask();
  const mapper = useLive("plugins").find(({ role }) => role === "bindings");
  useEvent("key.down", ({ payload }) => payload.code === button && setFired([]));
  useEvent("input.tapped", ({ payload: { input } }) => {
    const [kind, name] = input.split(":");
    if (kind === "Gesture") setFired((old) => [...old.slice(-3), name]);
  });

  const keep = (gates: Gate[]): Promise<boolean> => task.run(() => save({ gates }));
  const cancel = (): void => {
    setDrawing(false);
    setDraft(undefined);
  };
  const add = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (draft && await keep([...gates, draft])) cancel();
  };
  const drawn = (segment: Segment): void => {
    const outward = lineOf(segment).thinSide(0, 0) === "front" ? flipped(segment) : segment;
    setDraft({ ...outward, name: draft?.name ?? "" });
  };

  return (
    <div class="gestures">
      <Card
        title={drawing ? "Draw a gate" : "Try it"}
        tools={drawing
          ? <Button icon="close" onClick={cancel}>Cancel</Button>
          : <Button icon="plus" onClick={() => setDrawing(true)}>Draw a gate</Button>}
      >
        <Pad config={config} draft={draft} fired={fired} onDraw={drawing ? drawn : undefined} />
        {draft && (
          <form class="row" onSubmit={add}>
            <input
              aria-label="Name of the new gate"
              placeholder="Name"
              required
              value={draft.name}
              onInput={({ currentTarget }) => setDraft({ ...draft, name: currentTarget.value })}
            />
            <button type="submit" class="primary">Add gate</button>
          </form>
        )}
        <ErrorText error={task.error} />
        <p class="row gestures-fired" role="status">
          {drawing
            ? <span class="muted">Drag a line across the way that the pointer will take.</span>
            : fired.length === 0
            ? <span class="muted">Drag on the pad, or hold {button} and move your mouse.</span>
            : fired.map((name, index) => <span key={index} class="badge good">Gesture:{name}
            </span>)}
        </p>
      </Card>
      <Card title="Gates">
        {gates.length === 0 && <p class="empty">There are no gates. Draw one.</p>}
        {gates.map((gate, index) => (
          <div key={gate.name} class="gestures-row">
            <code>Gesture:{gate.name}</code>
            <Button
              icon="spin"
              tooltip={`Flip ${gate.name}`}
              onClick={() => keep(gates.with(index, { ...gate, ...flipped(gate) }))}
            />
            <Button
              icon="trash"
              tooltip={`Remove ${gate.name}`}
              onClick={() => keep(gates.toSpliced(index, 1))}
            />
          </div>
        ))}
        <p class="muted">
          Bind these names in the{" "}
          <a href={`#/plugins/${mapper?.id}`}>input mapper</a>. Your own mouse leaves a trail here
          once you <a href="#/devices">share it</a>.
        </p>
      </Card>
    </div>
  );
}

function flipped(segment: Segment): Segment {
  const { x1, y1, x2, y2 } = lineOf(segment).flip();
  return { x1, y1, x2, y2 };
}
