import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { RevealButton } from "../../../core/panel/mod.ts";
import { Text, type TextProps } from "./fields.tsx";

interface Props extends TextProps {
  /** What the Show button calls the field. */
  name: string;
  /** `value` without its secrets. */
  masked: string;
  /** The `value` that a typed text becomes. */
  normalize?(text: string): string;
}

/** A text with secrets in it. It is masked and read-only until it is revealed or typed. */
export function SecretText({ name, masked, normalize, value = "", ...props }: Props): VNode {
  // A flag would also reveal the next effect, when that moves into this field.
  const [readable, setReadable] = useState<string>();
  const hasSecret = masked !== value;
  const isHidden = hasSecret && readable !== value;
  const onChange = (text: string): void => {
    setReadable(normalize?.(text) ?? text);
    props.onChange(text);
  };
  return (
    <Text {...props} value={isHidden ? masked : value} concealed={isHidden} onChange={onChange}>
      {hasSecret && (
        <RevealButton
          label={name}
          revealed={!isHidden}
          onChange={(revealed) => setReadable(revealed ? value : undefined)}
        />
      )}
    </Text>
  );
}
