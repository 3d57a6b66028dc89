import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Card, ErrorText, TextField, useTask } from "../../../core/panel/mod.ts";
import type { Hook, Poll, PresetName } from "../config.ts";
import { HOOK_KINDS, type HookKind, POLL_KINDS, type PollKind } from "./kinds.ts";

const POLL_TIMEOUT_MS = 10_000;

const EMPTY_DRAFT = {
  name: "",
  source: "",
  field: "",
  expect: "",
  branches: "",
  token: "",
  seconds: "60",
};

/** The label of each config field. Error messages use the same labels. */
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
  usedNames: string[];
  onAddHook(name: string, hook: Omit<Hook, "secret">): Promise<unknown>;
  onAddPoll(name: string, poll: Poll): Promise<unknown>;
}

/** The form for a new hook or poll. */
export function AddFeed({ usedNames, onAddHook, onAddPoll }: Props): VNode {
  const [kind, setKind] = useState<HookKind | PollKind>("alertmanager");
  const [draft, setDraft] = useState(EMPTY_DRAFT);
  const task = useTask();
  const pollKind = kind in POLL_KINDS ? POLL_KINDS[kind as PollKind] : undefined;
  const hasBranches = ["github", "gitlab", "repo"].includes(kind);
  const hasField = ["url", "command", "topic"].includes(kind);
  /** Returns the props that connect a text field to one field of the draft. */
  const bind = (
    name: keyof typeof EMPTY_DRAFT,
  ): { value: string; onInput(value: string): void } => ({
    value: draft[name],
    onInput: (value) => setDraft((draft) => ({ ...draft, [name]: value })),
  });

  /** Builds the poll from the fields that are visible for the chosen kind. */
  function buildPoll(branches: string[] | undefined): Poll {
    const source = draft.source.trim();
    const poll: Poll = {
      [kind]: kind === "command" ? splitCommandLine(source) : source,
      intervalMs: Math.round(Number(draft.seconds) * 1000),
      timeoutMs: POLL_TIMEOUT_MS,
      branches,
    };
    if (hasField) {
      poll.field = draft.field.trim() || undefined;
      poll.expect = draft.expect || undefined;
    }
    if (kind === "repo") poll.token = draft.token.trim() || undefined;
    return poll;
  }

  async function add(): Promise<void> {
    const name = draft.name.trim() || kind;
    if (usedNames.includes(name)) {
      throw new Error(`There is a feed "${name}" already. Give this another name.`);
    }
    const branches = hasBranches ? splitBranches(draft.branches) : undefined;
    if (pollKind) {
      await onAddPoll(name, buildPoll(branches));
    } else {
      const preset = kind === "other" ? undefined : kind as PresetName;
      await onAddHook(name, { preset, branches });
    }
    setDraft(EMPTY_DRAFT);
  }

  const errorLabels = pollKind ? { ...LABELS, [kind]: pollKind.label } : LABELS;
  return (
    <Card title="Add a feed">
      <div class="feeds-fields">
        <label class="field">
          From
          <select
            value={kind}
            onChange={(event) => setKind(event.currentTarget.value as typeof kind)}
          >
            <optgroup label="It calls blinkbus">{optionsFor(HOOK_KINDS)}</optgroup>
            <optgroup label="blinkbus asks it">{optionsFor(POLL_KINDS)}</optgroup>
          </select>
        </label>
        <TextField label="Name" placeholder={kind} {...bind("name")} />
        {pollKind && (
          <TextField label={pollKind.label} placeholder={pollKind.example} {...bind("source")} />
        )}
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
        {pollKind && <TextField label={LABELS.intervalMs} type="number" {...bind("seconds")} />}
      </div>
      <ErrorText error={task.error} labels={errorLabels} />
      <div class="row">
        <Button primary icon="plus" disabled={task.busy} onClick={() => task.run(add)}>
          Add feed
        </Button>
      </div>
    </Card>
  );
}

function optionsFor(kinds: Record<string, { title: string }>): VNode[] {
  return Object.entries(kinds).map(([value, { title }]) => (
    <option key={value} value={value}>{title}</option>
  ));
}

/** Splits at commas and spaces. Returns undefined for an empty list, which means all branches. */
function splitBranches(text: string): string[] | undefined {
  return text.match(/[^\s,]+/g) ?? undefined;
}

/**
 * Splits a command line at the spaces outside quotes, and removes the quotes. For example, `ls "My
 * Files"` becomes `["ls", "My Files"]`.
 */
function splitCommandLine(line: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/(["'])(.*?)\1/g, "$2"));
}
