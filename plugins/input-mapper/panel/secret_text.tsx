import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { RevealButton } from "../../../core/panel/mod.ts";
import { TextField, type TextFieldProps } from "./fields.tsx";

interface Props extends TextFieldProps {
  /** The field's name in the label of the Show button. */
  name: string;
  /** `value` with its secrets masked. */
  masked: string;
  /** Returns the `value` that the parent will pass back after `text` is typed. */
  normalize?(text: string): string;
}

/** A text field with secrets. It is masked and read-only, unless the user revealed or typed it. */
export function SecretText({ name, masked, normalize, value = "", ...props }: Props): VNode {
  // This stores the revealed text, and not a boolean. When an effect is removed, the next effect
  // reuses this component, and a boolean would reveal that effect's secret too.
  const [revealedValue, setRevealedValue] = useState<string>();
  const hasSecret = masked !== value;
  const isHidden = hasSecret && revealedValue !== value;
  const onChange = (text: string): void => {
    setRevealedValue(normalize?.(text) ?? text);
    props.onChange(text);
  };
  return (
    <TextField
      {...props}
      value={isHidden ? masked : value}
      concealed={isHidden}
      onChange={onChange}
    >
      {hasSecret && (
        <RevealButton
          label={name}
          revealed={!isHidden}
          onChange={(revealed) => setRevealedValue(revealed ? value : undefined)}
        />
      )}
    </TextField>
  );
}
