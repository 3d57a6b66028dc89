import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Button,
  Card,
  ErrorText,
  LightsPicker,
  TextField,
  useTask,
} from "../../../core/panel/mod.ts";
import type { Looks } from "../config.ts";
import { DEFAULT_LOOKS, type Look, type LookName } from "../looks.ts";

const STATES = Object.keys(DEFAULT_LOOKS) as LookName[];

/** The form for the look (pattern, lights and colour) of the states busy, failed and recovered. */
export function LooksCard(
  { looks, save }: { looks: Looks; save(looks: Looks): Promise<unknown> },
): VNode {
  const [changes, setChanges] = useState<Looks>({});
  const task = useTask();
  const draft = { ...looks, ...changes };
  const rows = STATES.map((state) => {
    const look = { ...DEFAULT_LOOKS[state], ...draft[state] };
    const editLook = (change: Look): void =>
      setChanges({ ...changes, [state]: { ...draft[state], ...change } });
    // `{}` selects the default look, and `false` shows nothing.
    const setShown = (isShown: boolean): void =>
      setChanges({ ...changes, [state]: isShown ? {} : false });
    return (
      <div key={state} class="stack" role="group" aria-label={state}>
        <label class="row">
          <input
            type="checkbox"
            checked={draft[state] !== false}
            onChange={(event) => setShown(event.currentTarget.checked)}
          />
          Show {state}
        </label>
        {draft[state] !== false && (
          <div class="feeds-fields">
            {typeof look.pattern === "string" && (
              <TextField
                label="Pattern"
                value={look.pattern}
                onInput={(pattern) => editLook({ pattern })}
              />
            )}
            <LightsPicker
              label="Lights"
              value={look.lights}
              onChange={(lights) => editLook({ lights })}
            />
            <TextField
              label="Colour"
              type="color"
              value={look.color!}
              onInput={(color) => editLook({ color })}
            />
          </div>
        )}
      </div>
    );
  });
  return (
    <Card title="Looks">
      {rows}
      <ErrorText error={task.error} labels={{ pattern: "Pattern", lights: "Lights" }} />
      <div class="row">
        <Button
          disabled={Object.keys(changes).length === 0}
          onClick={() => task.run(() => save(draft).then(() => setChanges({})))}
        >
          Save looks
        </Button>
      </div>
    </Card>
  );
}
