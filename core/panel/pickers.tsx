import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { useLive, useResource } from "./hooks.ts";
import { actionTitle, deviceName, lightTitle } from "./names.ts";

/** The formats of a schema's strings whose values are picked from a list. */
export const PICKED = ["light", "device", "action", "event", "plugin"] as const;
type Kind = typeof PICKED[number];
type Option<T = string> = readonly [value: T, text: string];

const OTHER = "\0";
const BARE_LIGHTS = ["num", "caps", "scroll", "rgb"];

interface SelectProps<T extends string> {
  label: string;
  options: readonly Option<T>[];
  value: T;
  /** Show the label only to assistive technology. */
  bare?: boolean;
  onChange(value: T): unknown;
}

/** A labelled list to choose from. A value that is not among the options is added to them. */
export function Select<T extends string>(
  { label, options, value, bare, onChange }: SelectProps<T>,
): VNode {
  const id = useId();
  const all = options.some(([option]) => option === value) ? options : [...options, [value, value]];
  return (
    <div class="field">
      <label for={id} class={bare ? "visually-hidden" : undefined}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
        {all.map(([option, text]) => <option key={option} value={option}>{text}</option>)}
      </select>
    </div>
  );
}

interface PickerProps {
  kind: Kind;
  label: string;
  value: string | undefined;
  /** What no value means. */
  blank?: string;
  bare?: boolean;
  onChange(value: string | undefined): unknown;
}

/** Picks one of the service's lights, devices, actions, events or plugins. "Other…" takes any. */
export function Picker(props: PickerProps): VNode {
  return props.kind === "event" ? <EventPicker {...props} /> : <LivePicker {...props} />;
}

function LivePicker(props: PickerProps): VNode {
  const [lights, devices] = [useLights(), useLive("devices")];
  const [actions, plugins] = [useLive("actions"), useLive("plugins")];
  const options: Partial<Record<Kind, Option[]>> = {
    light: lights,
    device: devices.map(({ id }) => [id, deviceName(id)]),
    action: actions.map(({ name, title }) => {
      const shown = actionTitle(name);
      return [name, shown === title ? title : `${shown} (${name})`];
    }),
    plugin: plugins.map(({ id, title }) => [id, title]),
  };
  return <SelectOrType {...props} options={options[props.kind]!} />;
}

function EventPicker(props: PickerProps): VNode {
  const { data } = useResource<{ "x-events": { name: string }[] }>("/api/openapi.json");
  const names = new Set([...useLive("heard"), ...data?.["x-events"].map(({ name }) => name) ?? []]);
  return <SelectOrType {...props} options={[...names].sort().map((name) => [name, name])} />;
}

type SelectOrTypeProps = Omit<PickerProps, "kind"> & { kind: string; options: Option[] };

/** Picks one of `options`. "Other…" takes any text. */
export function SelectOrType(
  { options, blank = "Choose…", value = "", onChange, ...shown }: SelectOrTypeProps,
): VNode {
  const [typing, setTyping] = useState(false);
  return (
    <div class="field">
      <Select
        {...shown}
        options={[["", blank], ...options, [OTHER, "Other…"]]}
        value={typing ? OTHER : value}
        onChange={(value) => {
          setTyping(value === OTHER);
          if (value !== OTHER) onChange(value || undefined);
        }}
      />
      {typing && (
        <input
          aria-label={`Other ${shown.kind}`}
          value={value}
          spellcheck={false}
          onInput={({ currentTarget }) => onChange(currentTarget.value || undefined)}
        />
      )}
    </div>
  );
}

interface LightsPickerProps {
  label: string;
  /** In the order in which they were picked. */
  value: readonly string[] | undefined;
  onChange(value: string[] | undefined): unknown;
}

/** Picks the lights of a signal. None means the lock lights and every colour light. */
export function LightsPicker({ label, value = [], onChange }: LightsPickerProps): VNode {
  const others = useLights().filter(([id]) => !value.includes(id));
  const drop = (id: string): unknown =>
    onChange(value.length > 1 ? value.filter((other) => other !== id) : undefined);
  return (
    <div class="field">
      <Select
        label={label}
        options={[["", value.length > 0 ? "Add a light…" : "Lock and colour lights"], ...others]}
        value=""
        onChange={(id) => id && onChange([...value, id])}
      />
      <div class="row chips">
        {value.map((id) => (
          <button
            key={id}
            type="button"
            aria-label={`Remove ${lightTitle(id)}`}
            onClick={() => drop(id)}
          >
            {lightTitle(id)} ×
          </button>
        ))}
      </div>
    </div>
  );
}

function useLights(): Option[] {
  return [...BARE_LIGHTS, ...useLive("lights").map(({ id }) => id)].map((
    id,
  ) => [id, lightTitle(id)]);
}
