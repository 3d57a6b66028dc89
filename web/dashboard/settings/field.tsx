import type { VNode } from "preact";
import { useId } from "preact/hooks";
import { inPlainWords } from "../../../core/panel/field_errors.ts";
import { Button, Choice, Picker, PICKER_FORMATS, Switch } from "../../../core/panel/mod.ts";
import type { FieldError } from "../../../core/util/problem.ts";
import { blankValue, hasSecrets, type Schema } from "../json_schema.ts";
import { Concealed } from "./concealed.tsx";
import { Input } from "./input.tsx";
import { Password } from "./password.tsx";

const MAX_RADIO_BUTTONS = 5;
const PASSWORD_TYPES: readonly Schema["type"][] = ["string", "number", "integer"];

interface FieldProps {
  name: string;
  /** As the service's errors name it. */
  path: string;
  schema: Schema;
  value: unknown;
  errors: readonly FieldError[];
  onChange(value: unknown): void;
  /** Keep the label for assistive technology alone, as in a list. */
  bare?: boolean;
}

/** The control for one value of any shape, with its label, its help and its errors. */
export function Field(props: FieldProps): VNode {
  const { name, path, schema, value, errors, onChange, bare } = props;
  const id = useId();
  const label = schema.title ?? humanise(name);
  const isGroup = schema.properties !== undefined || schema.items !== undefined;
  // The members of a secret group may be hidden, and their errors with them.
  const membersShowErrors = isGroup && schema.secret !== true;
  const messages = errors.filter((error) =>
    error.path === path || !membersShowErrors && /^[.[]/.test(error.path.replace(path, "")) &&
      error.path.startsWith(path)
  ).map((error) =>
    inPlainWords(error.path === path ? error.message : `${error.path}: ${error.message}`)
  );
  const caption = <span class={bare ? "visually-hidden" : ""}>{label}</span>;
  const isChoice = schema.type === "string" &&
    (schema.enum?.length ?? Infinity) <= MAX_RADIO_BUTTONS;
  const kind = PICKER_FORMATS.find((kind) => kind === schema.format);
  const captioned = (control: VNode): VNode => <>{caption}{control}</>;
  const input = { id, schema, value, invalid: messages.length > 0, onChange };
  const labelled = (control: VNode): VNode => (
    <>
      <label for={id}>{caption}</label>
      {control}
    </>
  );
  const secretControl = (): VNode => {
    if (schema.secret === true && !schema.enum && PASSWORD_TYPES.includes(schema.type)) {
      return <Password {...input} label={label} removable={!bare} />;
    }
    return (
      <Concealed {...input} label={label}>
        {(revealed) => {
          if (schema.properties) return <Members {...props} {...revealed} />;
          if (schema.items) return <Items {...props} {...revealed} name={label} />;
          return <Input {...input} {...revealed} />;
        }}
      </Concealed>
    );
  };
  const control = (): VNode => {
    // In a group that is not secret as a whole, each member hides its own secrets.
    if (isGroup ? schema.secret === true : hasSecrets(schema)) return labelled(secretControl());
    if (schema.properties) return captioned(<Members {...props} />);
    if (schema.items) return captioned(<Items {...props} name={label} />);
    if (schema.type === "boolean") {
      return captioned(<Switch label={label} on={value === true} onChange={onChange} />);
    }
    const shared = { label, value: value as string, onChange };
    if (isChoice) return captioned(<Choice {...shared} options={schema.enum as string[]} />);
    if (kind) return <Picker {...shared} kind={kind} bare={bare} />;
    return labelled(<Input {...input} />);
  };

  return (
    <div
      class={`field ${isGroup ? "group" : ""}`}
      role={isGroup ? "group" : undefined}
      aria-label={isGroup ? label : undefined}
    >
      {control()}
      <div id={`${id}-help`}>
        {messages.map((message) => <p key={message} class="error" role="alert">{message}</p>)}
        {schema.description && <small class="muted">{schema.description}</small>}
      </div>
    </div>
  );
}

function Members({ path, schema, value, errors, onChange }: FieldProps): VNode {
  const object = (value ?? {}) as Record<string, unknown>;
  return (
    <div class="fields nested">
      {Object.entries(schema.properties!).map(([name, member]) => (
        <Field
          key={name}
          name={name}
          path={`${path}.${name}`}
          schema={member}
          value={object[name]}
          errors={errors}
          onChange={(value) => onChange({ ...object, [name]: value })}
        />
      ))}
    </div>
  );
}

function Items({ name, path, schema, value, errors, onChange }: FieldProps): VNode {
  const items: unknown[] = Array.isArray(value) ? value : [];
  const raise = (index: number): void =>
    onChange(items.toSpliced(index - 1, 2, items[index], items[index - 1]));
  return (
    <div class="items">
      {items.map((item, index) => (
        <div key={index} class="item">
          <Field
            bare
            name={name}
            path={`${path}[${index}]`}
            schema={{ ...schema.items, title: `${name} ${index + 1}` }}
            value={item}
            errors={errors}
            onChange={(value) => onChange(items.with(index, value))}
          />
          <Button icon="up" tooltip="Move up" disabled={index === 0} onClick={() => raise(index)} />
          <Button
            icon="close"
            tooltip="Remove"
            onClick={() => onChange(items.toSpliced(index, 1))}
          />
        </div>
      ))}
      <div>
        <Button
          icon="plus"
          disabled={items.length >= (schema.maxItems ?? Infinity)}
          onClick={() => onChange([...items, blankValue(schema.items!)])}
        >
          Add<span class="visually-hidden">to {name}</span>
        </Button>
      </div>
    </div>
  );
}

/** `intervalMs` becomes "Interval (ms)". */
export function humanise(name: string): string {
  const words = name.replace(/[A-Z]/g, " $&").toLowerCase().replace(/ ms$/, " (ms)");
  return words[0].toUpperCase() + words.slice(1);
}
