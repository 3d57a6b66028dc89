import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Button,
  Card,
  decodeText,
  download,
  ErrorText,
  FileButton,
  Picker,
  send,
  useTask,
} from "../../../core/panel/mod.ts";
import type { Config } from "../config.ts";
import type { Imported } from "../api/routes.ts";
import { BASE, entriesOf } from "./edits.ts";
import type { Undoable } from "./use_undo.ts";

/** Export, and import with each line that it did not take and a device to choose for each tag. */
export function Files({ config, undoable }: { config: Config; undoable: Undoable }): VNode {
  const [report, setReport] = useState<Imported & { file: File }>();
  const [chosen, setChosen] = useState(new Map<string, string | undefined>());
  const task = useTask();
  const pairs = report?.tags?.filter((tag) => chosen.get(tag))
    .map((tag) => `${tag}=${chosen.get(tag)}`).join();

  const importFile = async (file: File, tags?: string): Promise<void> => {
    const text = decodeText(new Uint8Array(await file.arrayBuffer()), "windows-1252");
    const replaces = text.trimStart().startsWith("{") && entriesOf(config).length > 0;
    if (replaces && !confirm(`Replace every binding by those in ${file.name}?`)) return;
    setReport(undefined);
    const path = `${BASE}/import${tags ? `?${new URLSearchParams({ tags })}` : ""}`;
    const answer = await undoable(async (etag) => {
      const response = await send("POST", path, file, { headers: { "if-match": etag } });
      const imported: Imported = await response.json();
      return { ...imported, etag: response.headers.get("etag")! };
    }).catch((error) => {
      // A file of which nothing converts is refused, with the same report.
      if (error.extra?.skipped) return error.extra as Imported;
      throw error;
    });
    setReport({ ...answer, file });
  };
  const exportFile = async (): Promise<void> =>
    download("input-mapper.json", await (await send("GET", `${BASE}/export`)).blob());

  return (
    <Card title="Import and export">
      <div class="row">
        <FileButton onFile={(file) => task.run(() => importFile(file))}>Import</FileButton>
        <Button icon="download" onClick={() => task.run(exportFile)}>Export</Button>
      </div>
      <p class="muted">Import takes an exported file, or one of keyd or triggerhappy.</p>
      <ErrorText error={task.error} />
      {report && (
        <div role="status" class="stack">
          Imported {report.imported}, skipped {report.skipped.length}. {report.notes?.join(" ")}
          {report.skipped.map(({ line, text, reason }) => (
            <p key={line} class="notice">
              Line {line}, <code>{text}</code>: {reason}
            </p>
          ))}
          {report.tags?.map((tag) => (
            <Picker
              key={tag}
              kind="device"
              label={`Device for the tag ${tag}`}
              value={chosen.get(tag)}
              onChange={(id) => setChosen(new Map(chosen).set(tag, id))}
            />
          ))}
          {pairs && (
            <Button onClick={() => task.run(() => importFile(report.file, pairs))}>
              Import again
            </Button>
          )}
        </div>
      )}
    </Card>
  );
}
