import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { api, Button, Card, ErrorText, useLive, useTask } from "../../../core/panel/mod.ts";
import { type Binding, CONTROLS, findMapper, isStarter, mapperBindings } from "../controls.ts";
import type { Amounts } from "./use_amounts.ts";

const STARTERS_PATH = "/api/plugins/playground/starter-bindings";

/**
 * Lists the inputs that are bound to each playground action, with buttons that add and remove the
 * ready-made starter bindings. An action is highlighted while its value in `amounts` is above 0.
 * `onAdded` is called after the starter bindings have been added.
 */
export function Bindings({ amounts, onAdded }: { amounts: Amounts; onAdded(): void }): VNode {
  const plugins = useLive("plugins");
  // The starter bindings that could not be added, because their input is already bound.
  const [skipped, setSkipped] = useState<Binding[]>([]);
  const task = useTask();
  const bindings = mapperBindings(plugins);
  const inputsOf = (action: string): string[] =>
    bindings.filter((binding) => binding.action === action).map(({ input }) => input);
  const mapper = findMapper(plugins);
  const isMapperActive = mapper?.state === "running" &&
    !(mapper.config as { paused?: boolean }).paused;
  const addStarterBindings = async (): Promise<void> => {
    const { taken } = await api<{ taken: Binding[] }>("POST", STARTERS_PATH);
    setSkipped(taken);
    onAdded();
  };

  return (
    <Card
      title="Controls"
      tools={
        <>
          {CONTROLS.some(({ action }) => inputsOf(action).length === 0) && (
            <Button
              primary
              icon="plus"
              keepFocus
              onClick={() => task.run(addStarterBindings)}
            >
              Add starter bindings
            </Button>
          )}
          {bindings.some(isStarter) && (
            <Button
              icon="trash"
              keepFocus
              onClick={() => task.run(() => api("DELETE", STARTERS_PATH))}
            >
              Remove starter bindings
            </Button>
          )}
        </>
      }
    >
      {!isMapperActive && (
        <p class="notice">
          Nothing moves while the <a href={`#/plugins/${mapper?.id}`}>input mapper</a>{" "}
          is off or paused.
        </p>
      )}
      <ErrorText error={task.error} />
      <div class="playground-controls">
        {CONTROLS.map(({ action, title }) => {
          const inputs = inputsOf(action);
          const skippedBinding = skipped.find((binding) => binding.action === action);
          return (
            <div key={action} data-active={(amounts[action] ?? 0) > 0}>
              <h3>{title}</h3>
              <code class="muted">{action}</code>
              <p class="row">
                {inputs.map((input, index) => <kbd key={index}>{input}</kbd>)}
                {inputs.length === 0 && (
                  <span class="badge warn">
                    {skippedBinding ? `${skippedBinding.input} is taken` : "Not bound"}
                  </span>
                )}
              </p>
            </div>
          );
        })}
      </div>
      <p class="muted">
        Bind any key, chord, gesture or motion to these actions. The starter bindings hold for every
        keyboard, also outside this page, until you remove them.
      </p>
    </Card>
  );
}
