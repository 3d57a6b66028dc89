import type { ComponentChildren, VNode } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import type { Light } from "../lights/light.ts";
import { Problem } from "../util/problem.ts";
import { type Labels, underLabels } from "./field_errors.ts";
import { Icon } from "./icon.tsx";

interface ButtonProps {
  icon?: string;
  /** Shown on hover and focus. It names a button that has no text. */
  tooltip?: string;
  primary?: boolean;
  disabled?: boolean;
  /** Leave the keyboard's focus where it is when clicked. */
  keepFocus?: boolean;
  onClick(): unknown;
  children?: ComponentChildren;
}

/** A button with an icon, a text, or both. */
export function Button(
  { icon, tooltip, primary, disabled, keepFocus, onClick, children }: ButtonProps,
): VNode {
  const id = useId();
  const button = (
    <button
      type="button"
      class={`${primary ? "primary" : ""} ${children ? "" : "square"}`}
      disabled={disabled}
      aria-label={children ? undefined : tooltip}
      aria-describedby={children && tooltip ? id : undefined}
      onMouseDown={(event) => keepFocus && event.preventDefault()}
      onClick={() => onClick()}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
  if (!tooltip) return button;
  return (
    <span class="with-tooltip">
      {button}
      <span id={id} role="tooltip">{tooltip}</span>
    </span>
  );
}

/** A button that asks for a file. */
export function FileButton(
  { onFile, children }: { onFile(file: File): unknown; children: string },
): VNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button icon="upload" onClick={() => input.current?.click()}>{children}</Button>
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ currentTarget }) => {
          const [file] = currentTarget.files ?? [];
          currentTarget.value = "";
          if (file) onFile(file);
        }}
      />
    </>
  );
}

/** An on/off switch. `label` is its name for assistive technology. */
export function Switch(
  { label, on, onChange }: { label: string; on: boolean; onChange(on: boolean): unknown },
): VNode {
  return (
    <button
      type="button"
      class="switch"
      role="switch"
      aria-label={label}
      aria-checked={on}
      onClick={() => onChange(!on)}
    />
  );
}

interface ChoiceProps<T extends string> {
  label: string;
  options: readonly T[];
  value: T | undefined;
  onChange(value: NoInfer<T>): void;
}

/** A radio group drawn as a row of segments. */
export function Choice<T extends string>(
  { label, options, value, onChange }: ChoiceProps<T>,
): VNode {
  const name = useId();
  return (
    <div class="choice" role="radiogroup" aria-label={label}>
      {options.map((option) => (
        <label key={option}>
          <input
            type="radio"
            name={name}
            value={option}
            checked={option === value}
            onChange={() => onChange(option)}
          />
          {option}
        </label>
      ))}
    </div>
  );
}

/** A light, glowing as it does on its device, with its name. */
export function Led({ light, label }: { light: Light; label: string }): VNode {
  const state = light.on ? "on" : "off";
  return (
    <span
      class="led"
      role="img"
      aria-label={`${light.id} is ${state}`}
      title={light.owner ? `${light.id}, shown by ${light.owner}` : light.id}
      data-light={light.id}
      data-state={state}
      style={{ "--glow": light.color ?? "", "--level": light.level ?? 1 }}
    >
      <i />
      {label}
    </span>
  );
}

/** A failure's message, announced when it appears. A save that was stale offers to reload. */
export function ErrorText(
  { error, labels, onReload = () => location.reload() }: {
    error: Error | string | undefined;
    labels?: Labels;
    onReload?(): void;
  },
): VNode | null {
  if (!error) return null;
  const isStale = error instanceof Problem && error.status === 412;
  const text = typeof error === "string" ? error : error.message;
  return (
    <p class="error" role="alert">
      {labels && error instanceof Problem ? underLabels(error, labels) : text}{" "}
      {isStale && <Button onClick={onReload}>Reload</Button>}
    </p>
  );
}

/** A line for a terminal, with a button that copies it. */
export function Command({ children: text }: { children: string }): VNode {
  const code = useRef<HTMLElement>(null);
  const [copied, setCopied] = useState<string>();
  const copy = (): void => {
    // The Clipboard API is absent over plain HTTP, which is how a Raspberry Pi is often reached.
    getSelection()!.selectAllChildren(code.current!);
    if (document.execCommand("copy")) setCopied(text);
  };
  return (
    <div class="command">
      <code ref={code}>{text}</code>
      <Button onClick={copy}>{copied === text ? "Copied" : "Copy"}</Button>
    </div>
  );
}

/** A titled box, with room for buttons beside the title. */
export function Card(
  { title, tools, children }: {
    title: string;
    tools?: ComponentChildren;
    children: ComponentChildren;
  },
): VNode {
  return (
    <section class="card stack">
      <div class="row spread">
        <h2>{title}</h2>
        {tools && <div class="row">{tools}</div>}
      </div>
      {children}
    </section>
  );
}

/** A box that scrolls, by keyboard too. Wide tables and dumps go in one. */
export function Scroller(
  { label, children }: { label: string; children: ComponentChildren },
): VNode {
  return <div class="scroller" role="group" aria-label={label} tabIndex={0}>{children}</div>;
}

interface TextFieldProps {
  label: string;
  value: string;
  type?: "text" | "number" | "color" | "password";
  placeholder?: string;
  onInput(value: string): void;
}

/** A labelled line of input. */
export function TextField({ label, onInput, ...input }: TextFieldProps): VNode {
  return (
    <label class="field">
      {label}
      <input
        {...input as { type: "text" }}
        spellcheck={false}
        onInput={({ currentTarget }) => onInput(currentTarget.value)}
      />
    </label>
  );
}
