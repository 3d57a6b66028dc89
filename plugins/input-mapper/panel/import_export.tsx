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
import type { ImportReport } from "../api/routes.ts";
import { entriesOf, MAPPER_API } from "./edits.ts";
import type { Undoable } from "./use_undo.ts";

/**
 * The Import and Export buttons. After an import, this lists the skipped lines, and lets the user
 * choose a device for each triggerhappy tag and import again.
 */
export function ImportExport({ config, undoable }: { config: Config; undoable: Undoable }): VNode {
  const [report, setReport] = useState<ImportReport & { file: File }>();
  const [deviceByTag, setDeviceByTag] = useState(new Map<string, string | undefined>());
  const task = useTask();
  const tagsParameter = report?.tags?.filter((tag) => deviceByTag.get(tag))
    .map((tag) => `${tag}=${deviceByTag.get(tag)}`).join();

  const importFile = async (file: File, tags?: string): Promise<void> => {
    const text = decodeText(new Uint8Array(await file.arrayBuffer()), "windows-1252");
    const replacesConfig = text.trimStart().startsWith("{") && entriesOf(config).length > 0;
    if (replacesConfig && !confirm(`Replace every binding by those in ${file.name}?`)) return;
    setReport(undefined);
    const query = tags ? `?${new URLSearchParams({ tags })}` : "";
    const path = `${MAPPER_API}/import${query}`;
    const result = await undoable(async (etag) => {
      const response = await send("POST", path, file, { headers: { "if-match": etag } });
      const imported: ImportReport = await response.json();
      return { ...imported, etag: response.headers.get("etag")! };
    }).catch((error) => {
      // If no line could be imported, the request fails, but its error contains the report.
      if (error.extra?.skipped) return error.extra as ImportReport;
      throw error;
    });
    setReport({ ...result, file });
  };
  const exportFile = async (): Promise<void> => {
    const response = await send("GET", `${MAPPER_API}/export`);
    download("input-mapper.json", await response.blob());
  };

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
              value={deviceByTag.get(tag)}
              onChange={(id) => setDeviceByTag(new Map(deviceByTag).set(tag, id))}
            />
          ))}
          {tagsParameter && (
            <Button onClick={() => task.run(() => importFile(report.file, tagsParameter))}>
              Import again
            </Button>
          )}
        </div>
      )}
    </Card>
  );
}
