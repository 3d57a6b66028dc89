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
import type { Preview } from "../routes.ts";
import { inFormWords, NO_OPTIONS, OptionFields } from "./option_fields.tsx";
import { PreviewTable } from "./preview_table.tsx";
import { BASE, countOf, tallyPath } from "./shared.ts";

/** How long typing must pause before the text is previewed. */
const PREVIEW_DELAY_MS = 250;

/** Previews pasted numbers or a file, and adds them to a tally. */
export function AddValues({ onAdded }: { onAdded(name: string): void }): VNode {
  const [typed, setTyped] = useState("");
  const [source, setSource] = useState<string | File>("");
  const [options, setOptions] = useState(NO_OPTIONS);
  const [outcome, setOutcome] = useState("");
  const task = useTask();
  const file = typeof source === "string" ? undefined : source;
  const body = file ?? (String(source).trim() && source);
  const query = `${new URLSearchParams(Object.entries(options).filter(([, value]) => value))}`;
  const { preview, problem, stale } = usePreview(body, query);
  // An outcome or a failure is about the input as it was.
  useEffect(() => void (body && task.run(() => setOutcome(""))), [body, query]);

  const add = (): Promise<boolean> =>
    task.run(async () => {
      const name = typed.trim() || file?.name.replace(/(.)\.\w+$/, "$1") || "values";
      const { accepted, notes } = await api<{ accepted: number; notes: string[] }>(
        "POST",
        `${tallyPath(name)}/values?${query}`,
        body,
      );
      setOutcome([`Added ${countOf(accepted)} to ${name}.`, ...notes].join(" "));
      setSource("");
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
        value={file ? "" : String(source)}
        onInput={(event) => setSource(event.currentTarget.value)}
      />
      <OptionFields
        options={options}
        onChange={(change) => setOptions((old) => ({ ...old, ...change }))}
      >
        <label class="field">
          Tally
          <input value={typed} onInput={(event) => setTyped(event.currentTarget.value)} />
        </label>
      </OptionFields>
      <ErrorText error={error && inFormWords(error.message)} />
      {columns.length > 0 && (
        <div class="row">
          {columns.slice(0, 24).map((column) => (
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
        <Button primary disabled={task.busy || !body || stale} onClick={add}>
          {file ? `Add ${file.name}` : "Add"}
        </Button>
        <FileButton onFile={setSource}>Choose a file</FileButton>
      </div>
      <p class="muted tally-outcome" aria-live="polite">{inFormWords(outcome)}</p>
    </Card>
  );
}

/** How the service reads `body`. The answer is `stale` while it is about an earlier input. */
function usePreview(
  body: string | File,
  query: string,
): { preview?: Preview; problem?: Problem; stale: boolean } {
  const [answer, setAnswer] = useState<
    { body: string | File; query: string; preview?: Preview; problem?: Problem }
  >();
  useEffect(() => {
    if (!body) return setAnswer(undefined);
    let wanted = true;
    const timer = setTimeout(async () => {
      const result = await api<Preview>("POST", `${BASE}/preview?${query}`, body)
        .then((preview) => ({ preview }), (problem: Problem) => ({ problem }));
      if (wanted) setAnswer({ body, query, ...result });
    }, PREVIEW_DELAY_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [body, query]);
  return { ...answer, stale: answer?.body !== body || answer.query !== query };
}
