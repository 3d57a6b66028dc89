import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Button,
  Card,
  ErrorText,
  LightsPicker,
  Picker,
  TextField,
  useTask,
} from "../../../core/panel/mod.ts";
import type { Rule } from "../schema.ts";
import { describePattern, parsePattern, parseTtlMs } from "./fields.ts";

const DEFAULT_DRAFT = {
  on: "",
  where: "",
  pattern: "blink",
  seconds: "5",
  color: "#ff3030",
  label: "",
};

/** The label of each config field. Error messages use the same labels. */
const LABELS = {
  on: "On event",
  where: "Where",
  pattern: "Show",
  lights: "On lights",
  ttlMs: "For seconds",
  label: "Saying",
};

/** Lists the rules, and adds and removes them. */
export function Rules(
  { rules, save }: { rules: Rule[]; save(rules: Rule[]): Promise<unknown> },
): VNode {
  const [draft, setDraft] = useState(DEFAULT_DRAFT);
  const [lights, setLights] = useState<string[]>();
  const task = useTask();
  /** Returns the props that connect a text field to one field of the draft. */
  const bind = (
    name: keyof typeof DEFAULT_DRAFT,
  ): { value: string; onInput(value: string): void } => ({
    value: draft[name],
    onInput: (value) => setDraft((draft) => ({ ...draft, [name]: value })),
  });
  const add = async (): Promise<void> => {
    await save([...rules, buildRule(draft, lights)]);
    setDraft(DEFAULT_DRAFT);
    setLights(undefined);
  };

  return (
    <Card title="Rules">
      <p class="muted">
        A rule shows a signal when an event happens. Its pattern and its words can take a field of
        the event, as in <code>{"count:{unread}"}</code>.
      </p>
      {rules.length > 0 && (
        <ul class="notifier-list">
          {rules.map((rule, index) => (
            <li key={index}>
              <i class="notifier-swatch" style={{ "--swatch": rule.signal?.color ?? "" }} />
              <div>
                <code>{describeTrigger(rule)}</code>
                <p class="muted">{describeOutcome(rule)}</p>
              </div>
              <Button
                icon="trash"
                tooltip={`Remove rule ${index + 1}`}
                disabled={task.busy}
                onClick={() => task.run(() => save(rules.toSpliced(index, 1)))}
              />
            </li>
          ))}
        </ul>
      )}
      <div class="notifier-fields">
        <Picker
          kind="event"
          label={LABELS.on}
          value={draft.on}
          onChange={(on = "") => bind("on").onInput(on)}
        />
        <TextField label={LABELS.where} placeholder="ok=false" {...bind("where")} />
        <TextField label={LABELS.pattern} {...bind("pattern")} />
        <LightsPicker label={LABELS.lights} value={lights} onChange={setLights} />
        <TextField label={LABELS.ttlMs} type="number" placeholder="no end" {...bind("seconds")} />
        <TextField label="In colour" type="color" {...bind("color")} />
        <TextField label={LABELS.label} placeholder="{name} is down" {...bind("label")} />
      </div>
      <ErrorText error={task.error} labels={LABELS} />
      <div class="row">
        <Button icon="plus" disabled={task.busy} onClick={() => task.run(add)}>Add rule</Button>
      </div>
    </Card>
  );
}

function buildRule(
  { on, where, pattern, seconds, color, label }: typeof DEFAULT_DRAFT,
  lights?: string[],
): Rule {
  const conditions = where.split(",").filter((text) => text.trim()).map(parseCondition);
  return {
    on: on.trim(),
    where: conditions.length > 0 ? Object.fromEntries(conditions) : undefined,
    signal: {
      pattern: parsePattern(pattern),
      lights,
      ttlMs: parseTtlMs(seconds),
      color,
      label: label.trim() || undefined,
      priority: 50,
    },
  };
}

/** Parses `field=value`. The value is parsed as JSON if possible, and is otherwise a string. */
function parseCondition(text: string): [string, string | number | boolean | null] {
  const [, field, value] = /^(.*?)=(.*)$/.exec(text)?.map((part) => part.trim()) ?? [];
  if (field === undefined) {
    throw new Error("Where: write field=value, with commas between several.");
  }
  try {
    return [field, JSON.parse(value)];
  } catch {
    return [field, value];
  }
}

function describeTrigger({ on, where = {} }: Rule): string {
  const conditions = Object.entries(where)
    .map(([path, value]) => `${path}=${JSON.stringify(value)}`);
  return [on, ...conditions].join(" ");
}

function describeOutcome({ signal, cancel }: Rule): string {
  const phrases: string[] = [];
  if (signal) {
    phrases.push(`shows ${describePattern(signal.pattern)}`);
    if (signal.lights) phrases.push(`on ${signal.lights.join(", ")}`);
    if (signal.ttlMs) phrases.push(`for ${signal.ttlMs / 1000} s`);
    if (cancel) phrases.push("and");
  }
  if (cancel) phrases.push(`cancels ${cancel}`);
  return phrases.join(" ");
}
