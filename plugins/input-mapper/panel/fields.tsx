import type { ComponentChildren, VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { SelectOrType } from "../../../core/panel/mod.ts";

/** A value that is being edited. */
export type Field<Value> = { value: Value; onChange(value: unknown): void };
/** Gives the field of a key. A blank, or the `usual` value, is left out. */
export type FieldOf<T> = <K extends keyof T>(key: K, usual?: T[K] | "") => Field<NonNullable<T[K]>>;

/** Ties fields to the keys of `object`. */
export function fieldsOf<T>(object: T, onChange: (changed: T) => unknown): FieldOf<T> {
  return (key, usual) => ({
    value: (object[key] ?? usual) as never,
    onChange: (value) =>
      onChange({ ...object, [key]: value === "" || value === usual ? undefined : value }),
  });
}

/** Fields that few need, folded away. */
export function Fold(
  { title, open, children }: { title: string; open?: boolean; children: ComponentChildren },
): VNode {
  return (
    <details class="mapper-fold" open={useState(open)[0]}>
      <summary>{title}</summary>
      <div class="mapper-fields">{children}</div>
    </details>
  );
}

/** What a labelled text is given. */
export interface TextProps {
  label: string;
  value: string | undefined;
  placeholder?: string;
  lines?: boolean;
  suggestions?: readonly string[];
  /** `value` is masked, and cannot be edited. */
  concealed?: boolean;
  /** For a secret, the place of its Show button. */
  children?: ComponentChildren;
  onChange(value: string): void;
}

/** A labelled text. While it has the focus it shows what was typed, whatever that is read as. */
export function Text(
  { label, value = "", placeholder, lines, suggestions, concealed, children, onChange }: TextProps,
): VNode {
  const id = useId();
  const [typed, setTyped] = useState<string>();
  const props = {
    id,
    placeholder,
    value: concealed ? value : typed ?? value,
    readOnly: concealed,
    title: concealed ? "Click Show to see or change it." : undefined,
    spellcheck: false,
    onBlur: () => setTyped(undefined),
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => {
      setTyped(currentTarget.value);
      onChange(currentTarget.value);
    },
  };
  const control = lines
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

/** A labelled list of layers, which also takes a new name. */
export function LayerPicker({ layers, ...props }: LayerProps): VNode {
  return <SelectOrType kind="layer" options={layers.map((name) => [name, name])} {...props} />;
}

type DurationProps = Field<number | undefined> & { label: string; blank?: string };

/** A labelled time. Text that is no number goes to the service as it is, to be refused there. */
export function Duration({ label, value, blank = "default", onChange }: DurationProps): VNode {
  const read = (text: string): unknown =>
    text.trim() === "" ? undefined : isNaN(+text) ? text : +text;
  return (
    <Text
      label={`${label} (ms)`}
      value={value?.toString()}
      placeholder={blank}
      onChange={(text) => onChange(read(text))}
    />
  );
}

/** A labelled box for a flag that is true or absent. */
export function Check(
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
