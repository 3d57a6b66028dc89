import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Schema } from "../json_schema.ts";

/** What a control of the form is given. Its help text has the id `<id>-help`. */
export interface InputProps {
  id: string;
  schema: Schema;
  value: unknown;
  invalid: boolean;
  onChange(value: unknown): void;
}

/** A menu for an enum, a line for a string or a number, and a JSON box for anything else. */
export function Input({ id, schema, value, invalid, onChange }: InputProps): VNode {
  const [typed, setTyped] = useState<{ text: string; value: unknown }>();
  const shared = { id, "aria-invalid": invalid, "aria-describedby": `${id}-help` };
  if (schema.enum) {
    const options = schema.enum;
    return (
      <select
        {...shared}
        onChange={(event) => onChange(options[event.currentTarget.selectedIndex - 1])}
      >
        <option selected={value === undefined} hidden={"default" in schema}>(default)</option>
        {options.map((option, index) => (
          <option key={index} selected={option === value}>{String(option)}</option>
        ))}
      </select>
    );
  }

  const isText = schema.type === "string";
  const isNumber = schema.type === "number" || schema.type === "integer";
  // What is half typed, such as "0.", stays as it is while it still stands for the value.
  const text = typed && typed.value === value
    ? typed.text
    : isText
    ? String(value ?? "")
    : JSON.stringify(value, null, 2) ?? "";
  const onInput = ({ currentTarget }: { currentTarget: { value: string } }): void => {
    const text = currentTarget.value;
    const value = text === "" ? undefined : isText ? text : isNumber ? Number(text) : parse(text);
    setTyped({ text, value });
    onChange(value);
  };
  const editable = { ...shared, value: text, onInput, spellcheck: false };
  if (isNumber) {
    const step = schema.type === "integer" ? 1 : "any";
    return (
      <input {...editable} type="number" step={step} min={schema.minimum} max={schema.maximum} />
    );
  }
  if (!isText) return <textarea {...editable} rows={Math.min(12, text.split("\n").length)} />;
  return <input {...editable} type="text" />;
}

/** Text that is no JSON is sent as a string, so that the service says what it expects there. */
function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
