import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  api,
  Button,
  Card,
  decodeText,
  download,
  ErrorText,
  FileButton,
  Keyboard,
  type PanelProps,
  send,
  useResource,
  useTask,
} from "../../core/panel/mod.ts";
import type { Config } from "./config.ts";
import { ActionRow } from "./panel/action_row.tsx";
import { Editor } from "./panel/editor.tsx";
import { entriesOf, type Entry, replaceEntry } from "./panel/edits.ts";
import { Grabs } from "./panel/grabs.tsx";
import { ImportReport } from "./panel/import_report.tsx";
import { LayerLights } from "./panel/layer_lights.tsx";
import { BASE } from "./panel/paths.ts";
import { Scanners } from "./panel/scanners.tsx";
import type { Imported, Status } from "./routes.ts";

export default function MapperPanel({ config, save }: PanelProps<Config>): VNode {
  const [editing, setEditing] = useState<{ entry?: Entry }>();
  const [report, setReport] = useState<Imported & { file: File }>();
  const { data: status, reload } = useResource<Status>(`${BASE}/status`, { everyMs: 500 });
  const task = useTask();
  const entries = entriesOf(config);
  const results = new Map(status?.results.map((result) => [result.action, result]));
  const warnings = Map.groupBy(status?.warnings ?? [], ({ action }) => action);
  const sendsKeys = entries.some(({ action }) =>
    action.do?.some((effect) => "keys" in effect || "text" in effect)
  );
  const proposed = sendsKeys && !config.layout && status?.desktopLayout !== "us" &&
    status?.desktopLayout;

  const importFile = async (file: File, tags?: string): Promise<void> => {
    const text = decodeText(new Uint8Array(await file.arrayBuffer()), "windows-1252");
    const replaces = text.trimStart().startsWith("{") && entries.length > 0;
    if (replaces && !confirm(`Replace every binding by those in ${file.name}?`)) return;
    setReport(undefined);
    const query = tags ? `?${new URLSearchParams({ tags })}` : "";
    const answer = await api<Imported>("POST", `${BASE}/import${query}`, file).catch((error) => {
      // A file of which nothing converts is refused, with the same report.
      if (error.extra?.skipped) return error.extra as Imported;
      throw error;
    });
    setReport({ ...answer, file });
  };
  const exportFile = async (): Promise<void> =>
    download("input-mapper.json", await (await send("GET", `${BASE}/export`)).blob());
  const run = (name: string): Promise<unknown> =>
    api("POST", `/api/actions/${encodeURIComponent(name)}`).finally(reload);
  const edit = (entry?: Entry): void => {
    setEditing({ entry });
    scrollTo(0, 0);
  };

  const tools = (
    <>
      <Button
        icon={config.paused ? "play" : "pause"}
        onClick={() => task.run(() => save({ paused: !config.paused }))}
      >
        {config.paused ? "Resume" : "Pause"}
      </Button>
      <FileButton onFile={(file) => task.run(() => importFile(file))}>Import</FileButton>
      <Button icon="download" onClick={() => task.run(exportFile)}>Export</Button>
      <Button primary icon="plus" onClick={edit}>Add binding</Button>
    </>
  );
  return (
    <>
      {editing && (
        <Editor
          apps={status?.apps ?? []}
          key={editing.entry?.name ?? ""}
          entry={editing.entry}
          config={config}
          save={save}
          onClose={() => setEditing(undefined)}
        />
      )}
      <Card title="Bindings" tools={tools}>
        {config.paused && <p class="notice">Paused: no binding fires and nothing is grabbed.</p>}
        <ErrorText error={task.error} />
        {report && (
          <ImportReport
            {...report}
            onTags={(tags) => task.run(() => importFile(report.file, tags))}
          />
        )}
        {proposed && (
          <div class="notice row spread">
            Your desktop has the layout {proposed}, but keys are sent as on a US keyboard.
            <Button onClick={() => task.run(() => save({ layout: "auto" }))}>
              Use the desktop's layout
            </Button>
          </div>
        )}
        {entries.length === 0
          ? (
            <p class="empty">
              Nothing is bound yet. Add a binding and press a key, or import a keyd or triggerhappy
              file.
            </p>
          )
          : (
            <>
              <table class="mapper-table">
                <thead>
                  <tr>
                    <th>Action</th>
                    <th>Inputs</th>
                    <th>Does</th>
                    <th>
                      <span class="visually-hidden">Tools</span>
                    </th>
                  </tr>
                </thead>
                <tbody>
                  {entries.map((entry) => (
                    <ActionRow
                      key={entry.name}
                      entry={entry}
                      result={results.get(entry.name)}
                      warnings={warnings.get(entry.name) ?? []}
                      onBindings={(bindings) =>
                        task.run(() =>
                          save(replaceEntry(config, entry.name, { ...entry, bindings }))
                        )}
                      onRun={() => task.run(() => run(entry.name))}
                      onEdit={() => edit(entry)}
                    />
                  ))}
                </tbody>
              </table>
              <p class="muted">
                Click an input, then press a key, turn a dial or scan a code, here or on any device.
                {" "}
                <kbd>Backspace</kbd> clears it and <kbd>Escape</kbd> leaves it.
              </p>
            </>
          )}
      </Card>
      <div class="columns">
        <Grabs config={config} save={save} escaped={status?.escaped ?? false} />
        <LayerLights config={config} save={save} active={status?.layers ?? []} />
        <Scanners config={config} save={save} />
      </div>
      <Keyboard />
    </>
  );
}
