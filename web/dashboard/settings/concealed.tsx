import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { MASK, maskUrl, RevealButton } from "../../../core/panel/mod.ts";
import type { InputProps } from "./input.tsx";
import { SecretEdit } from "./secret_edit.ts";

interface Props extends InputProps {
  label: string;
  /** Draws the ordinary control. */
  children(props: Pick<InputProps, "value" | "onChange">): VNode;
}

/** A value with secrets in it. It is masked and read-only until it is revealed or typed. */
export function Concealed(props: Props): VNode {
  const { id, label, schema, value: draft, invalid, onChange, children: control } = props;
  // The choice is about one value, as a list can move another item into this field.
  const [choice, setChoice] = useState<{ about: unknown; revealed: boolean }>();
  const isEdited = draft instanceof SecretEdit;
  const value = isEdited ? draft.value : draft;
  const isAddress = schema.secret === "url" && typeof value === "string";
  const masked = isAddress ? maskUrl(value) : MASK;
  const isEmpty = ["null", '""', "[]", "{}"].includes(JSON.stringify(value ?? null));
  const hasSecret = !isEmpty && masked !== value;
  const revealed = choice && choice.about === draft ? choice.revealed : isEdited;
  const edit = (value: unknown): void => {
    setChoice(undefined);
    onChange(new SecretEdit(value));
  };
  return (
    <div class="secret">
      {revealed || !hasSecret ? control({ value, onChange: edit }) : (
        <input
          id={id}
          type="text"
          readOnly
          aria-invalid={invalid}
          aria-describedby={`${id}-help`}
          title="Click Show to see or change it."
          value={masked}
        />
      )}
      {hasSecret && (
        <RevealButton
          label={label}
          revealed={revealed}
          onChange={(revealed) => setChoice({ about: draft, revealed })}
        />
      )}
    </div>
  );
}
