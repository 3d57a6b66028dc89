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

/**
 * Edits the whole config as JSON, because links, tracks and vehicles must often change together.
 * A *link* is a junction: a point where tracks start and end.
 */
export function LayoutEditor({ config, save }: Omit<PanelProps<Config>, "plugin">): VNode {
  const [draft, setDraft] = useState<string>();
  const task = useTask();
  const apply = async (): Promise<void> => {
    const fields = parseJson(draft!);
    if (!isObject(fields)) throw new Error("Write an object with links, tracks and vehicles.");
    await save(fields);
    setDraft(undefined);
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
          value={draft ?? formatConfig(config)}
          onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        />
        <ErrorText error={task.error} />
        <div class="row">
          <Button primary disabled={draft === undefined} onClick={() => task.run(apply)}>
            Apply
          </Button>
          {draft !== undefined && (
            <Button onClick={() => task.run(() => setDraft(undefined))}>Revert</Button>
          )}
        </div>
      </div>
    </details>
  );
}

/** Formats the config as JSON, with each link, track and vehicle on its own line. */
function formatConfig({ links, tracks, vehicles }: Config): string {
  const lists = Object.entries({ links, tracks, vehicles }).map(([name, items]) => {
    const lines = items.map((item) => `    ${JSON.stringify(item)}`);
    return `  "${name}": [\n${lines.join(",\n")}\n  ]`;
  });
  return `{\n${lists.join(",\n")}\n}`;
}
