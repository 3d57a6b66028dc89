import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Card, ErrorText, TextField, useTask } from "../../../core/panel/mod.ts";
import type { Hook, Poll } from "../config.ts";
import { HOOKS, POLLS } from "./kinds.ts";

const BLANK = {
  name: "",
  source: "",
  field: "",
  expect: "",
  branches: "",
  token: "",
  seconds: "60",
};

const LABELS = {
  hooks: "Name",
  polls: "Name",
  field: "JSON field",
  expect: "Well only if it is",
  branches: "Branches",
  token: "Token",
  intervalMs: "Every (seconds)",
};

interface Props {
  /** The names that are in use. */
  taken: string[];
  onHook(name: string, hook: Omit<Hook, "secret">): Promise<unknown>;
  onPoll(name: string, poll: Poll): Promise<unknown>;
}

/** The form for a new hook or poll. */
export function AddFeed({ taken, onHook, onPoll }: Props): VNode {
  const [kind, setKind] = useState<keyof typeof HOOKS | keyof typeof POLLS>("alertmanager");
  const [draft, setDraft] = useState(BLANK);
  const task = useTask();
  const poll = kind in POLLS ? POLLS[kind as keyof typeof POLLS] : undefined;
  const hasBranches = ["github", "gitlab", "repo"].includes(kind);
  const hasField = ["url", "command", "topic"].includes(kind);
  const bind = (name: keyof typeof BLANK): { value: string; onInput(value: string): void } => ({
    value: draft[name],
    onInput: (value) => setDraft((draft) => ({ ...draft, [name]: value })),
  });

  async function add(): Promise<void> {
    const name = draft.name.trim() || kind;
    if (taken.includes(name)) {
      throw new Error(`There is a feed "${name}" already. Give this another name.`);
    }
    const branches = hasBranches && draft.branches.match(/[^\s,]+/g) || undefined;
    const source = draft.source.trim();
    await (poll
      ? onPoll(name, {
        [kind]: kind === "command" ? wordsOf(source) : source,
        intervalMs: Math.round(Number(draft.seconds) * 1000),
        timeoutMs: 10_000,
        branches,
        ...hasField &&
          { field: draft.field.trim() || undefined, expect: draft.expect || undefined },
        ...kind === "repo" && { token: draft.token.trim() || undefined },
      })
      : onHook(name, { preset: kind === "other" ? undefined : kind as Hook["preset"], branches }));
    setDraft(BLANK);
  }

  const options = (kinds: Record<string, readonly string[]>): VNode[] =>
    Object.entries(kinds).map(([value, [title]]) => (
      <option key={value} value={value}>{title}</option>
    ));
  return (
    <Card title="Add a feed">
      <div class="feeds-fields">
        <label class="field">
          From
          <select
            value={kind}
            onChange={(event) => setKind(event.currentTarget.value as typeof kind)}
          >
            <optgroup label="It calls blinkbus">{options(HOOKS)}</optgroup>
            <optgroup label="blinkbus asks it">{options(POLLS)}</optgroup>
          </select>
        </label>
        <TextField label="Name" placeholder={kind} {...bind("name")} />
        {poll && <TextField label={poll[1]} placeholder={poll[2]} {...bind("source")} />}
        {hasField && <TextField label={LABELS.field} placeholder="none" {...bind("field")} />}
        {hasField && <TextField label={LABELS.expect} placeholder="anything" {...bind("expect")} />}
        {hasBranches && (
          <TextField label={LABELS.branches} placeholder="all" {...bind("branches")} />
        )}
        {kind === "repo" && (
          <TextField
            label={LABELS.token}
            type="password"
            placeholder="for a private one"
            {...bind("token")}
          />
        )}
        {poll && <TextField label={LABELS.intervalMs} type="number" {...bind("seconds")} />}
      </div>
      <ErrorText error={task.error} labels={{ ...LABELS, ...poll && { [kind]: poll[1] } }} />
      <div class="row">
        <Button primary icon="plus" disabled={task.busy} onClick={() => task.run(add)}>
          Add feed
        </Button>
      </div>
    </Card>
  );
}

/** Splits at the spaces outside quotes. */
function wordsOf(line: string): string[] {
  return (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) =>
    word.replace(/(["'])(.*?)\1/g, "$2")
  );
}
