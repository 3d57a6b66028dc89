import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Button,
  ErrorText,
  isObject,
  type PanelProps,
  parseJson,
  useTask,
} from "../../../core/panel/mod.ts";
import type { Config } from "../config.ts";

/** The whole config as text, since links, tracks and vehicles must change together. */
export function LayoutEditor({ config, save }: Omit<PanelProps<Config>, "plugin">): VNode {
  const [typed, setTyped] = useState<string>();
  const task = useTask();
  const apply = async (): Promise<void> => {
    const fields = parseJson(typed!);
    if (!isObject(fields)) throw new Error("Write an object with links, tracks and vehicles.");
    await save(fields);
    setTyped(undefined);
  };
  return (
    <details>
      <summary>Edit the layout</summary>
      <div class="stack track-editor">
        <p class="muted">
          A track runs one way between two links, bends by <code>turn</code>{" "}
          degrees, and is shared evenly among its{" "}
          <code>lights</code>. A link that several tracks leave is a switch.
        </p>
        <textarea
          aria-label="Layout as JSON"
          rows={18}
          wrap="off"
          spellcheck={false}
          value={typed ?? format(config)}
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        />
        <ErrorText error={task.error} />
        <div class="row">
          <Button primary disabled={typed === undefined} onClick={() => task.run(apply)}>
            Apply
          </Button>
          {typed !== undefined && (
            <Button onClick={() => task.run(() => setTyped(undefined))}>Revert</Button>
          )}
        </div>
      </div>
    </details>
  );
}

/** JSON with one link, track or vehicle to a line. */
function format({ links, tracks, vehicles }: Config): string {
  const lists = Object.entries({ links, tracks, vehicles }).map(([name, items]) =>
    `  "${name}": [\n${items.map((item) => `    ${JSON.stringify(item)}`).join(",\n")}\n  ]`
  );
  return `{\n${lists.join(",\n")}\n}`;
}
