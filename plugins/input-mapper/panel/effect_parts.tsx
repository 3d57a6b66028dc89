import type { VNode } from "preact";
import type { EffectOf } from "../effects/schema.ts";
import { Duration, Select, Text } from "./fields.tsx";

const METHODS = (["POST", "GET", "PUT", "PATCH", "DELETE"] as const).map((m) => [m, m] as const);

export function Webhook(
  { effect, set }: { effect: EffectOf<"webhook">; set(change: object): void },
): VNode {
  const setHeaders = (text: string): void => {
    const pairs = text.split("\n").filter((line) => line.trim())
      .map((line) => line.split(/:(.*)/)).map(([name, value = ""]) => [name.trim(), value.trim()]);
    set({ headers: pairs.length > 0 ? Object.fromEntries(pairs) : undefined });
  };
  return (
    <>
      <Text
        label="Address"
        value={effect.url}
        placeholder="https://…"
        onChange={(url) => set({ url })}
      />
      <details>
        <summary>Method, headers, body and timeout</summary>
        <div class="mapper-fields">
          <Select
            label="Method"
            options={METHODS}
            value={effect.method ?? "POST"}
            onChange={(method) => set({ method })}
          />
          <Text
            lines
            label="Headers, one a line"
            value={Object.entries(effect.headers ?? {}).map((pair) => pair.join(": ")).join("\n")}
            placeholder="Authorization: Bearer …"
            onChange={setHeaders}
          />
          <Json label="Body" value={effect.body} onChange={(body) => set({ body })} />
          <Timeout value={effect.timeoutMs} set={set} />
        </div>
      </details>
    </>
  );
}

export function Argv(
  { argv, example, set }: { argv: string[]; example: string; set(change: object): void },
): VNode {
  const [program, ...args] = argv;
  return (
    <>
      <Text
        label="Program"
        value={program}
        placeholder={example}
        onChange={(program) => set({ argv: [program, ...args] })}
      />
      <Text
        lines
        label="Arguments, one a line"
        value={args.join("\n")}
        onChange={(text) => set({ argv: [program, ...text.split("\n").filter(Boolean)] })}
      />
    </>
  );
}

export function Timeout({ value, set }: { value?: number; set(change: object): void }): VNode {
  return <Duration label="Timeout" value={value} onChange={(timeoutMs) => set({ timeoutMs })} />;
}

export function Json(
  { label, value, onChange }: { label: string; value: unknown; onChange(value: unknown): void },
): VNode {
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
