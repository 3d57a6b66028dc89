import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";

interface SelectProps<T extends string> {
  label: string;
  /** The text of each value. */
  options: readonly (readonly [T, string])[];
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

interface TextProps {
  label: string;
  value: string | undefined;
  placeholder?: string;
  lines?: boolean;
  suggestions?: readonly string[];
  onChange(value: string): void;
}

/** A labelled text. While it has the focus it shows what was typed, whatever that is read as. */
export function Text(
  { label, value = "", placeholder, lines, suggestions, onChange }: TextProps,
): VNode {
  const id = useId();
  const [typed, setTyped] = useState<string>();
  const props = {
    id,
    placeholder,
    value: typed ?? value,
    spellcheck: false,
    onBlur: () => setTyped(undefined),
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => {
      setTyped(currentTarget.value);
      onChange(currentTarget.value);
    },
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {lines
        ? <textarea rows={2} {...props} />
        : <input type="text" list={`${id}-list`} autocomplete="off" {...props} />}
      <datalist id={`${id}-list`}>
        {suggestions?.map((text) => <option key={text} value={text} />)}
      </datalist>
    </div>
  );
}

interface DurationProps {
  label: string;
  value: number | undefined;
  /** What no value means. */
  blank?: string;
  onChange(value: number | undefined): void;
}

/** A labelled time. Text that is no number goes to the service as it is, to be refused there. */
export function Duration({ label, value, blank = "default", onChange }: DurationProps): VNode {
  const read = (text: string): unknown =>
    text.trim() === "" ? undefined : isNaN(+text) ? text : +text;
  return (
    <Text
      label={`${label} (ms)`}
      value={value?.toString()}
      placeholder={blank}
      onChange={(text) => onChange(read(text) as number | undefined)}
    />
  );
}

/** A labelled box for a flag that is true or absent. */
export function Check(
  { label, value, onChange }: { label: string; value: unknown; onChange(value?: true): void },
): VNode {
  return (
    <label class="row mapper-check">
      <input
        type="checkbox"
        checked={Boolean(value)}
        onChange={(event) => onChange(event.currentTarget.checked || undefined)}
      />
      {label}
    </label>
  );
}
