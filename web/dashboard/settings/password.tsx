import type { VNode } from "preact";
import { Button } from "../../../core/panel/mod.ts";
import type { InputProps } from "./input.tsx";
import { SecretEdit } from "./secret_edit.ts";

interface Props extends InputProps {
  label: string;
  /** False for an item of a list, which has a button of its own for that. */
  removable: boolean;
}

/** A field that never holds the stored secret. Left empty, it keeps that secret. */
export function Password({ id, label, schema, value, invalid, removable, onChange }: Props): VNode {
  const edit = value instanceof SecretEdit ? value : undefined;
  const { stored, typed } = edit?.password ?? { stored: value, typed: "" };
  const isStored = (stored ?? "") !== "";
  const isRemoved = isStored && edit !== undefined && typed === "";
  const storedHint = isRemoved ? "Removed when you save" : "Stored. Type to replace it";
  const enter = (typed: string): void => {
    const isNumber = schema.type !== "string" && typed.trim() !== "" && !isNaN(Number(typed));
    const entered = new SecretEdit(isNumber ? Number(typed) : typed, { stored, typed });
    onChange(typed === "" ? stored : entered);
  };
  // Without the field a default would apply, and a default can be a secret too.
  const nothing = schema.type === "string" && schema.default ? "" : undefined;
  const remove = (): void => onChange(new SecretEdit(nothing, { stored, typed: "" }));
  return (
    <div class="secret">
      <input
        id={id}
        type="password"
        autocomplete="new-password"
        aria-invalid={invalid}
        aria-describedby={`${id}-help`}
        placeholder={isStored ? storedHint : "Not set"}
        value={typed}
        onInput={({ currentTarget }) => enter(currentTarget.value)}
      />
      {isStored && removable && (
        <Button onClick={isRemoved ? () => onChange(stored) : remove}>
          {isRemoved ? "Keep" : "Remove"} <span class="visually-hidden">{label}</span>
        </Button>
      )}
    </div>
  );
}
