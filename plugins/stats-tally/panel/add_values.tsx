import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import {
  api,
  Button,
  Card,
  ErrorText,
  FileButton,
  type Problem,
  useTask,
} from "../../../core/panel/mod.ts";
import type { Notes } from "../notes.ts";
import type { Preview } from "../routes.ts";
import { BASE, tallyPath } from "./api_paths.ts";
import { formatValueCount } from "./format.ts";
import { formatNotes, formatProblem, NO_OPTIONS, OptionFields } from "./option_fields.tsx";
import { PreviewTable } from "./preview_table.tsx";

/** How long typing must pause before the text is previewed. */
const PREVIEW_DELAY_MS = 250;
/** If several columns hold numbers, this many of them get a button. */
const MAX_COLUMN_BUTTONS = 24;

/** Previews pasted numbers or a file, and adds them to a tally. */
export function AddValues({ onAdded }: { onAdded(name: string): void }): VNode {
  const [tallyName, setTallyName] = useState("");
  const [input, setInput] = useState<string | File>("");
  const [options, setOptions] = useState(NO_OPTIONS);
  const [outcome, setOutcome] = useState("");
  const task = useTask();
  const file = typeof input === "string" ? undefined : input;
  const isBlank = typeof input === "string" && input.trim() === "";
  const body = isBlank ? "" : input;
  const chosenOptions = Object.entries(options).filter(([, value]) => value !== "");
  const query = new URLSearchParams(chosenOptions).toString();
  const { preview, problem, isStale } = usePreview(body, query);
  // New input clears the previous outcome. `task.run` also clears the previous error.
  useEffect(() => {
    if (body) task.run(() => setOutcome(""));
  }, [body, query]);

  const add = (): Promise<boolean> =>
    task.run(async () => {
      const fileNameWithoutExtension = file?.name.replace(/(.)\.\w+$/, "$1");
      const name = tallyName.trim() || fileNameWithoutExtension || "values";
      const response = await api<Notes & { accepted: number }>(
        "POST",
        `${tallyPath(name)}/values?${query}`,
        body,
      );
      const added = `Added ${formatValueCount(response.accepted)} to ${name}.`;
      setOutcome(`${added} ${formatNotes(response)}`.trimEnd());
      setInput("");
      setOptions(NO_OPTIONS);
      onAdded(name);
    });
  const error = task.error ?? problem;
  const columns = (error?.extra.columns ?? []) as string[];

  return (
    <Card title="Add values">
      <textarea
        aria-label="Numbers or CSV"
        placeholder="Paste a column of numbers, or CSV"
        rows={4}
        value={file ? "" : String(input)}
        onInput={(event) => setInput(event.currentTarget.value)}
      />
      <OptionFields
        options={options}
        onChange={(change) => setOptions((old) => ({ ...old, ...change }))}
      >
        <label class="field">
          Tally
          <input value={tallyName} onInput={(event) => setTallyName(event.currentTarget.value)} />
        </label>
      </OptionFields>
      <ErrorText error={error && formatProblem(error)} />
      {columns.length > 0 && (
        <div class="row">
          {columns.slice(0, MAX_COLUMN_BUTTONS).map((column) => (
            <Button
              key={column}
              onClick={() => setOptions({ ...options, column })}
            >
              {column}
            </Button>
          ))}
        </div>
      )}
      {preview && <PreviewTable preview={preview} />}
      <div class="row">
        <Button primary disabled={task.busy || !body || isStale} onClick={add}>
          {file ? `Add ${file.name}` : "Add"}
        </Button>
        <FileButton onFile={setInput}>Choose a file</FileButton>
      </div>
      <p class="muted tally-outcome" aria-live="polite">{outcome}</p>
    </Card>
  );
}

/** Asks the service how it would read `body`. `isStale` marks a result for an earlier input. */
function usePreview(
  body: string | File,
  query: string,
): { preview?: Preview; problem?: Problem; isStale: boolean } {
  const [response, setResponse] = useState<
    { body: string | File; query: string; preview?: Preview; problem?: Problem }
  >();
  useEffect(() => {
    if (!body) return setResponse(undefined);
    let isCurrent = true;
    const timer = setTimeout(async () => {
      const result = await api<Preview>("POST", `${BASE}/preview?${query}`, body)
        .then((preview) => ({ preview }), (problem: Problem) => ({ problem }));
      if (isCurrent) setResponse({ body, query, ...result });
    }, PREVIEW_DELAY_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [body, query]);
  return { ...response, isStale: response?.body !== body || response.query !== query };
}
