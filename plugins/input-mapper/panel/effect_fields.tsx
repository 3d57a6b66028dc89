import type { VNode } from "preact";
import { Button, useLive } from "../../../core/panel/mod.ts";
import type { Effect, EffectOf } from "../effects/schema.ts";
import { Select, Text } from "./fields.tsx";

/** Each kind of effect: its name for people, and a new one. */
export const KINDS: { [Type in Effect["type"]]: [string, EffectOf<Type>] } = {
  webhook: ["Call a webhook", { type: "webhook", url: "" }],
  launch: ["Open a program", { type: "launch", argv: [""] }],
  command: ["Run a command", { type: "command", argv: [""] }],
  keys: ["Send keys", { type: "keys", keys: "" }],
  run: ["Run an action", { type: "run", action: "" }],
  emit: ["Emit an event", { type: "emit", event: "user." }],
  layer: ["Turn on a layer", { type: "layer", layer: "" }],
};

const METHODS = (["POST", "GET", "PUT", "PATCH", "DELETE"] as const).map((m) => [m, m] as const);
const PLACES = [["service", "As the service"], ["desktop", "On the desktop, as you"]] as const;
const MODES = [
  ["hold", "While held"],
  ["toggle", "Until pressed again"],
  ["switch", "In place of the others"],
] as const;

interface Props<Kind extends Effect = Effect> {
  effect: Kind;
  layers: string[];
  onChange(effect: Effect): void;
}

/** One effect of the action that is being edited. */
export function EffectFields({ onRemove, ...props }: Props & { onRemove(): void }): VNode {
  return (
    <div class="mapper-part">
      <div class="mapper-fields">
        <Select
          label="Do"
          options={Object.values(KINDS).map(([text, { type }]) => [type, text])}
          value={props.effect.type}
          onChange={(type) => props.onChange(KINDS[type][1])}
        />
        <Details key={props.effect.type} {...props} />
      </div>
      <Button icon="close" tooltip="Remove this effect" onClick={onRemove} />
    </div>
  );
}

function Details({ effect, layers, onChange }: Props): VNode {
  const actions = useLive("actions").map(({ name }) => name);
  const set = (change: object): void => onChange({ ...effect, ...change });
  switch (effect.type) {
    case "webhook":
      return <Webhook effect={effect} set={set} />;
    case "launch":
      return <Argv argv={effect.argv} example="firefox" set={set} />;
    case "command":
      return (
        <>
          <Argv argv={effect.argv} example="mpc" set={set} />
          <Select
            label="Runs"
            options={PLACES}
            value={effect.desktop ? "desktop" : "service"}
            onChange={(place) => set({ desktop: place === "desktop" || undefined })}
          />
          <Timeout value={effect.timeoutMs} set={set} />
        </>
      );
    case "keys":
      return (
        <Text
          label="Keys"
          value={effect.keys}
          placeholder="ctrl+c"
          onChange={(keys) => set({ keys })}
        />
      );
    case "run":
      return (
        <Select
          label="Action"
          options={[["", "Choose…"], ...actions.map((name) => [name, name] as const)]}
          value={effect.action}
          onChange={(action) => set({ action })}
        />
      );
    case "emit":
      return (
        <>
          <Text label="Event" value={effect.event} onChange={(event) => set({ event })} />
          <Json label="Payload" value={effect.payload} onChange={(payload) => set({ payload })} />
        </>
      );
    case "layer":
      return (
        <>
          <Text
            label="Layer name"
            value={effect.layer}
            suggestions={layers}
            onChange={(layer) => set({ layer })}
          />
          <Select
            label="For how long"
            options={MODES}
            value={effect.mode ?? "hold"}
            onChange={(mode) => set({ mode })}
          />
        </>
      );
  }
}

interface PartProps<Type extends Effect["type"]> {
  effect: EffectOf<Type>;
  set(change: Partial<EffectOf<Type>>): void;
}

function Webhook({ effect, set }: PartProps<"webhook">): VNode {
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

function Argv(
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

function Timeout({ value, set }: { value?: number; set(change: object): void }): VNode {
  // Text that is no number goes to the service as it is, to be refused there.
  const onChange = (text: string): void => set({ timeoutMs: Number(text) || text || undefined });
  return (
    <Text
      label="Timeout (ms)"
      value={value?.toString()}
      placeholder="default"
      onChange={onChange}
    />
  );
}

function Json(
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
