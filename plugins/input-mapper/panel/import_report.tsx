import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, useLive } from "../../../core/panel/mod.ts";
import type { Imported } from "../routes.ts";
import { Select } from "./fields.tsx";

/** What an import took, each line that it did not, and the choice of a device for each tag. */
export function ImportReport(
  { imported, skipped, notes = [], tags = [], onTags }: Imported & { onTags(tags: string): void },
): VNode {
  const [chosen, setChosen] = useState(new Map<string, string>());
  const devices = useLive("devices").map(({ id, name }) => [id, name] as const);
  const pairs = [...chosen].filter(([, id]) => id).map((pair) => pair.join("=")).join();
  return (
    <div role="status" class="mapper-report">
      <p>Imported {imported}, skipped {skipped.length}. {notes.join(" ")}</p>
      {skipped.map(({ line, text, reason }) => (
        <p key={line} class="notice">
          Line {line}, <code>{text}</code>: {reason}
        </p>
      ))}
      {tags.map((tag) => (
        <Select
          key={tag}
          label={`Device for the tag ${tag}`}
          options={[["", "Choose…"], ...devices]}
          value={chosen.get(tag) ?? ""}
          onChange={(id) => setChosen(new Map(chosen).set(tag, id))}
        />
      ))}
      {tags.length > 0 && (
        <Button disabled={!pairs} onClick={() => onTags(pairs)}>Import again</Button>
      )}
    </div>
  );
}
