import type { RenderableProps, VNode } from "preact";
import { MASK, maskUrl, Select } from "../../../core/panel/mod.ts";
import type { EffectOf } from "../effects/schema.ts";
import { Collapsible, DurationField, type Field, type FieldOf, TextField } from "./fields.tsx";
import { SecretText } from "./secret_text.tsx";

const METHODS = (["POST", "GET", "PUT", "PATCH", "DELETE"] as const)
  .map((method) => [method, method] as const);

/** The fields of a webhook. `children` go in the collapsed section, with the rarely used fields. */
export function WebhookFields(
  { field, children }: RenderableProps<{ field: FieldOf<EffectOf<"webhook">> }>,
): VNode {
  const url = field("url", "");
  const headers = field("headers");
  return (
    <>
      <SecretText
        name="Address"
        label="Address"
        placeholder="http://…:8123/api/webhook/…"
        masked={maskUrl(url.value)}
        {...url}
      />
      <p class="muted">For Home Assistant, paste the address of an automation's Webhook trigger.</p>
      <Collapsible title="Method, headers, body and timeout">
        <Select label="Method" options={METHODS} {...field("method", "POST")} />
        <DurationField label="Timeout" {...field("timeoutMs")} />
        <SecretText
          multiline
          name="Headers"
          label="Headers, one a line"
          value={formatHeaders(headers.value)}
          masked={formatHeaders(headers.value, MASK)}
          normalize={(text) => formatHeaders(parseHeaders(text))}
          placeholder="Authorization: Bearer …"
          onChange={(text) => headers.onChange(parseHeaders(text))}
        />
        <JsonField label="Body" {...field("body")} />
        {children}
      </Collapsible>
    </>
  );
}

/** Parses lines of the form `Name: value`. Returns undefined if there are none. */
function parseHeaders(text: string): Record<string, string> | undefined {
  const pairs = text.split("\n").filter((line) => line.trim())
    .map((line) => {
      // The line is split at its first colon only.
      const [name, value = ""] = line.split(/:(.*)/);
      return [name.trim(), value.trim()];
    });
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

/** Formats one header per line. If `mask` is given, it replaces every value that is not empty. */
function formatHeaders(headers: Record<string, string> = {}, mask?: string): string {
  return Object.entries(headers).map(([name, value]) => `${name}: ${value && (mask ?? value)}`)
    .join("\n");
}

/** Edits a command as its program and a list of arguments. */
export function ArgvFields({ value: [program, ...args], onChange }: Field<string[]>): VNode {
  const setProgram = (text: string): void => onChange([text, ...args]);
  const setArgs = (text: string): void => onChange([program, ...text.split("\n").filter(Boolean)]);
  return (
    <>
      <TextField label="Program" value={program} placeholder="firefox" onChange={setProgram} />
      <TextField
        multiline
        label="Arguments, one a line"
        value={args.join("\n")}
        onChange={setArgs}
      />
    </>
  );
}

/** Edits any JSON value. Text that is not valid JSON is kept as a string. */
export function JsonField({ label, value, onChange }: Field<unknown> & { label: string }): VNode {
  const parse = (text: string): unknown => {
    try {
      return JSON.parse(text);
    } catch {
      return text || undefined;
    }
  };
  return (
    <TextField
      multiline
      label={`${label}, JSON or text`}
      value={typeof value === "string" ? value : JSON.stringify(value)}
      placeholder="the action and its amount"
      onChange={(text) => onChange(parse(text))}
    />
  );
}
