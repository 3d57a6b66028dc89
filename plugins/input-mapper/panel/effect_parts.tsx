import type { RenderableProps, VNode } from "preact";
import { MASK, maskUrl, Select } from "../../../core/panel/mod.ts";
import type { EffectOf } from "../effects/schema.ts";
import { Duration, type Field, type FieldOf, Fold, Text } from "./fields.tsx";
import { SecretText } from "./secret_text.tsx";

const METHODS = (["POST", "GET", "PUT", "PATCH", "DELETE"] as const).map((m) => [m, m] as const);

/** A webhook's fields. `children` are folded away with the rare ones. */
export function Webhook(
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
      <Fold title="Method, headers, body and timeout">
        <Select label="Method" options={METHODS} {...field("method", "POST")} />
        <Duration label="Timeout" {...field("timeoutMs")} />
        <SecretText
          lines
          name="Headers"
          label="Headers, one a line"
          value={formatHeaders(headers.value)}
          masked={formatHeaders(headers.value, MASK)}
          normalize={(text) => formatHeaders(parseHeaders(text))}
          placeholder="Authorization: Bearer …"
          onChange={(text) => headers.onChange(parseHeaders(text))}
        />
        <Json label="Body" {...field("body")} />
        {children}
      </Fold>
    </>
  );
}

function parseHeaders(text: string): Record<string, string> | undefined {
  const pairs = text.split("\n").filter((line) => line.trim())
    .map((line) => line.split(/:(.*)/)).map(([name, value = ""]) => [name.trim(), value.trim()]);
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

function formatHeaders(headers: Record<string, string> = {}, mask?: string): string {
  return Object.entries(headers).map(([name, value]) => `${name}: ${value && (mask ?? value)}`)
    .join("\n");
}

export function Argv({ value: [program, ...args], onChange }: Field<string[]>): VNode {
  const setProgram = (text: string): void => onChange([text, ...args]);
  const setArgs = (text: string): void => onChange([program, ...text.split("\n").filter(Boolean)]);
  return (
    <>
      <Text label="Program" value={program} placeholder="firefox" onChange={setProgram} />
      <Text lines label="Arguments, one a line" value={args.join("\n")} onChange={setArgs} />
    </>
  );
}

export function Json({ label, value, onChange }: Field<unknown> & { label: string }): VNode {
  const read = (text: string): unknown => {
    try {
      return JSON.parse(text);
    } catch {
      return text || undefined;
    }
  };
  return (
    <Text
      lines
      label={`${label}, JSON or text`}
      value={typeof value === "string" ? value : JSON.stringify(value)}
      placeholder="the action and its amount"
      onChange={(text) => onChange(read(text))}
    />
  );
}
