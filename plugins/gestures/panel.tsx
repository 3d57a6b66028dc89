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

const MAX_FIRED_SHOWN = 4;

/** Lets the user try, draw and remove gates, the lines that the pointer crosses in a gesture. */
export default function GesturesPanel({ config, save }: PanelProps<Config>): VNode {
  const { gates, button } = config;
  const [isDrawing, setIsDrawing] = useState(false);
  const [draft, setDraft] = useState<Gate>();
  const [fired, setFired] = useState<string[]>([]);
  const task = useTask();
  const mapper = useLive("plugins").find(({ role }) => role === "bindings");
  useEvent("key.down", ({ payload }) => {
    if (payload.code === button) setFired([]);
  });
  useEvent("input.tapped", ({ payload: { input } }) => {
    const [kind, name] = input.split(":");
    if (kind === "Gesture") setFired((old) => [...old, name].slice(-MAX_FIRED_SHOWN));
  });

  const saveGates = (gates: Gate[]): Promise<boolean> => task.run(() => save({ gates }));
  const stopDrawing = (): void => {
    setIsDrawing(false);
    setDraft(undefined);
  };
  const addDraft = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (draft && await saveGates([...gates, draft])) stopDrawing();
  };
  const updateDraft = (segment: Segment): void => {
    // A new gate faces away from the origin, so that a stroke moving outward fires it.
    const outward = lineOf(segment).thinSide(0, 0) === "front" ? flipped(segment) : segment;
    setDraft({ ...outward, name: draft?.name ?? "" });
  };

  return (
    <div class="gestures">
      <Card
        title={isDrawing ? "Draw a gate" : "Try it"}
        tools={isDrawing
          ? <Button icon="close" onClick={stopDrawing}>Cancel</Button>
          : <Button icon="plus" onClick={() => setIsDrawing(true)}>Draw a gate</Button>}
      >
        <Pad
          config={config}
          draft={draft}
          fired={fired}
          onDraw={isDrawing ? updateDraft : undefined}
        />
        {draft && (
          <form class="row" onSubmit={addDraft}>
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
          <StatusLine isDrawing={isDrawing} fired={fired} button={button} />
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
              onClick={() => saveGates(gates.with(index, { ...gate, ...flipped(gate) }))}
            />
            <Button
              icon="trash"
              tooltip={`Remove ${gate.name}`}
              onClick={() => saveGates(gates.toSpliced(index, 1))}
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

/** Shows a hint, or the gestures of the latest stroke. */
function StatusLine(
  { isDrawing, fired, button }: { isDrawing: boolean; fired: string[]; button: string },
): VNode {
  if (isDrawing) {
    return <span class="muted">Drag a line across the way that the pointer will take.</span>;
  }
  if (fired.length === 0) {
    return <span class="muted">Drag on the pad, or hold {button} and move your mouse.</span>;
  }
  return (
    <>{fired.map((name, index) => <span key={index} class="badge good">Gesture:{name}</span>)}</>
  );
}

function flipped(segment: Segment): Segment {
  const { x1, y1, x2, y2 } = lineOf(segment).flip();
  return { x1, y1, x2, y2 };
}
