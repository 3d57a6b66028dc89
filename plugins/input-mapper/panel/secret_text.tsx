import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { RevealButton } from "../../../core/panel/mod.ts";
import { TextField, type TextFieldProps } from "./fields.tsx";

interface Props extends TextFieldProps {
  /** The field's name in the label of the Show button. */
  name: string;
  /** `value` with its secrets masked. */
  masked: string;
  /**
   * Reformats typed text in the same way as the parent does before it passes the text back as
   * `value`. Without this, reformatted text would be masked while the user types.
   */
  normalize?(text: string): string;
}

/** A text field with secrets. It is masked and read-only, unless the user revealed or typed it. */
export function SecretText({ name, masked, normalize, value = "", ...props }: Props): VNode {
  // This stores the revealed text, and not a boolean. When the user removes one of an action's
  // effects, Preact reuses this component for the next effect, and a boolean would reveal that
  // effect's secret too.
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
