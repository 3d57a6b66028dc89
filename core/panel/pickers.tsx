import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { useLive, useResource } from "./hooks.ts";
import { actionTitle, deviceName, lightTitle } from "./names.ts";

/** The values of a string schema's `format` for which the settings form shows a picker. */
export const PICKER_FORMATS = ["light", "device", "action", "event", "plugin"] as const;
type PickerKind = typeof PICKER_FORMATS[number];
type Option<T = string> = readonly [value: T, text: string];

/** The value of the option "Other…". No real option can contain this NUL character. */
const OTHER = "\0";
/** Light names without a device. Each means that light on every device. */
const COMMON_LIGHT_NAMES = ["num", "caps", "scroll", "rgb"];

interface SelectProps<T extends string> {
  label: string;
  options: readonly Option<T>[];
  value: T;
  /** Whether to show the label only to assistive technology. */
  bare?: boolean;
  onChange(value: T): unknown;
}

/** A labelled drop-down list. A value that is not among the options is added to them. */
export function Select<T extends string>(
  { label, options, value, bare, onChange }: SelectProps<T>,
): VNode {
  const id = useId();
  const isListed = options.some(([option]) => option === value);
  const allOptions = isListed ? options : [...options, [value, value]];
  return (
    <div class="field">
      <label for={id} class={bare ? "visually-hidden" : undefined}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
        {allOptions.map(([option, text]) => <option key={option} value={option}>{text}</option>)}
      </select>
    </div>
  );
}

interface PickerProps {
  kind: PickerKind;
  label: string;
  value: string | undefined;
  /** The text of the option that leaves the value unset. */
  blank?: string;
  bare?: boolean;
  onChange(value: string | undefined): unknown;
}

/** Picks a light, device, action, event type or plugin. "Other…" lets the user type any name. */
export function Picker(props: PickerProps): VNode {
  return props.kind === "event" ? <EventPicker {...props} /> : <LivePicker {...props} />;
}

/** Picks from one of the lists that `live.ts` keeps up to date. */
function LivePicker(props: PickerProps): VNode {
  const lights = useLightOptions();
  const devices = useLive("devices");
  const actions = useLive("actions");
  const plugins = useLive("plugins");
  const optionsByKind: Partial<Record<PickerKind, Option[]>> = {
    light: lights,
    device: devices.map(({ id }) => [id, deviceName(id)]),
    action: actions.map(({ name, title }) => {
      const displayed = actionTitle(name);
      return [name, displayed === title ? title : `${displayed} (${name})`];
    }),
    plugin: plugins.map(({ id, title }) => [id, title]),
  };
  return <SelectOrType {...props} options={optionsByKind[props.kind]!} />;
}

/** Picks from the event types that the API declares or that this page has received. */
function EventPicker(props: PickerProps): VNode {
  const { data } = useResource<{ "x-events": { name: string }[] }>("/api/openapi.json");
  const seenEventTypes = useLive("seenEventTypes");
  const declaredEventTypes = data?.["x-events"].map(({ name }) => name) ?? [];
  const names = new Set([...seenEventTypes, ...declaredEventTypes]);
  return <SelectOrType {...props} options={[...names].sort().map((name) => [name, name])} />;
}

type SelectOrTypeProps = Omit<PickerProps, "kind"> & { kind: string; options: Option[] };

/** Picks one of `options`. "Other…" lets the user type any text. */
export function SelectOrType(
  { options, blank = "Choose…", value = "", onChange, ...selectProps }: SelectOrTypeProps,
): VNode {
  const [typing, setTyping] = useState(false);
  return (
    <div class="field">
      <Select
        {...selectProps}
        options={[["", blank], ...options, [OTHER, "Other…"]]}
        value={typing ? OTHER : value}
        onChange={(value) => {
          setTyping(value === OTHER);
          if (value !== OTHER) onChange(value || undefined);
        }}
      />
      {typing && (
        <input
          aria-label={`Other ${selectProps.kind}`}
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
  /** The picked lights, in the order in which they were picked. */
  value: readonly string[] | undefined;
  onChange(value: string[] | undefined): unknown;
}

/** Picks the lights of a signal. Picking none means the lock lights and every colour light. */
export function LightsPicker({ label, value = [], onChange }: LightsPickerProps): VNode {
  const remainingOptions = useLightOptions().filter(([id]) => !value.includes(id));
  const remove = (id: string): unknown =>
    onChange(value.length > 1 ? value.filter((other) => other !== id) : undefined);
  return (
    <div class="field">
      <Select
        label={label}
        options={[
          ["", value.length > 0 ? "Add a light…" : "Lock and colour lights"],
          ...remainingOptions,
        ]}
        value=""
        onChange={(id) => {
          if (id !== "") onChange([...value, id]);
        }}
      />
      <div class="row chips">
        {value.map((id) => (
          <button
            key={id}
            type="button"
            aria-label={`Remove ${lightTitle(id)}`}
            onClick={() => remove(id)}
          >
            {lightTitle(id)} ×
          </button>
        ))}
      </div>
    </div>
  );
}

function useLightOptions(): Option[] {
  const lightIds = useLive("lights").map(({ id }) => id);
  return [...COMMON_LIGHT_NAMES, ...lightIds].map((id) => [id, lightTitle(id)]);
}
