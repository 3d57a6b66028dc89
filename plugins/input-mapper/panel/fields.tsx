import type { ComponentChildren, VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { SelectOrType } from "../../../core/panel/mod.ts";

/** The props that connect a form control to a value. */
export type Field<Value> = { value: Value; onChange(value: unknown): void };
/** Returns the `Field` for one property. Setting it to "" or to `defaultValue` unsets it. */
export type FieldOf<T> = <K extends keyof T>(
  key: K,
  defaultValue?: T[K] | "",
) => Field<NonNullable<T[K]>>;

/**
 * Connects form controls to the properties of `object`. Each edit calls `onChange` with a copy.
 *
 * @example
 * ```tsx
 * const field = fieldsOf(action, setAction);
 * <TextField label="Label" {...field("title")} />;
 * ```
 */
export function fieldsOf<T>(object: T, onChange: (changed: T) => unknown): FieldOf<T> {
  return (key, defaultValue) => ({
    value: (object[key] ?? defaultValue) as never,
    onChange: (value) =>
      onChange({ ...object, [key]: value === "" || value === defaultValue ? undefined : value }),
  });
}

/** A section of rarely used fields that the user can expand. `open` sets only its initial state. */
export function Collapsible(
  { title, open, children }: { title: string; open?: boolean; children: ComponentChildren },
): VNode {
  const [initiallyOpen] = useState(open);
  return (
    <details class="mapper-fold" open={initiallyOpen}>
      <summary>{title}</summary>
      <div class="mapper-fields">{children}</div>
    </details>
  );
}

export interface TextFieldProps {
  label: string;
  value: string | undefined;
  placeholder?: string;
  multiline?: boolean;
  suggestions?: readonly string[];
  /** Whether `value` is masked, which makes the field read-only. */
  concealed?: boolean;
  /** The Show button of a secret, which is placed beside the field. */
  children?: ComponentChildren;
  onChange(value: string): void;
}

/**
 * A text field with a label. While it has the focus, it shows exactly what was typed, even if the
 * parent parses that text and passes back a different `value`.
 */
export function TextField(
  { label, value = "", placeholder, multiline, suggestions, concealed, children, onChange }:
    TextFieldProps,
): VNode {
  const id = useId();
  const [typedText, setTypedText] = useState<string>();
  const props = {
    id,
    placeholder,
    value: concealed ? value : typedText ?? value,
    readOnly: concealed,
    title: concealed ? "Click Show to see or change it." : undefined,
    spellcheck: false,
    onBlur: () => setTypedText(undefined),
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => {
      setTypedText(currentTarget.value);
      onChange(currentTarget.value);
    },
  };
  const control = multiline
    ? <textarea rows={2} {...props} />
    : <input type="text" list={`${id}-list`} autocomplete="off" {...props} />;
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children === undefined ? control : <div class="secret">{control}{children}</div>}
      <datalist id={`${id}-list`}>
        {suggestions?.map((text) => <option key={text} value={text} />)}
      </datalist>
    </div>
  );
}

type LayerProps = Field<string> & { label: string; layers: string[]; blank?: string };

/** A menu of layers that also accepts a new name. */
export function LayerPicker({ layers, ...props }: LayerProps): VNode {
  return <SelectOrType kind="layer" options={layers.map((name) => [name, name])} {...props} />;
}

type DurationProps = Field<number | undefined> & { label: string; blank?: string };

/** A field for milliseconds. Text that is not a number is kept, so that the service reports it. */
export function DurationField({ label, value, blank = "default", onChange }: DurationProps): VNode {
  const parse = (text: string): unknown => {
    if (text.trim() === "") return undefined;
    const number = Number(text);
    return Number.isNaN(number) ? text : number;
  };
  return (
    <TextField
      label={`${label} (ms)`}
      value={value?.toString()}
      placeholder={blank}
      onChange={(text) => onChange(parse(text))}
    />
  );
}

/** A checkbox for a flag that is either true or undefined. */
export function Checkbox(
  { label, value, onChange }: { label: string; value: unknown; onChange(value?: true): void },
): VNode {
  return (
    <label>
      <input
        type="checkbox"
        checked={Boolean(value)}
        onChange={(event) => onChange(event.currentTarget.checked || undefined)}
      />{" "}
      {label}
    </label>
  );
}
