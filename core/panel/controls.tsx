import type { ComponentChildren, VNode } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import type { Light } from "../lights/light.ts";
import { Problem } from "../util/problem.ts";
import { formatWithLabels, type Labels } from "./field_errors.ts";
import { Icon } from "./icon.tsx";

interface ButtonProps {
  icon?: string;
  /** Shown on hover and focus. For a button with no text, it is also the accessible name. */
  tooltip?: string;
  primary?: boolean;
  disabled?: boolean;
  /** Whether a click leaves the keyboard focus where it is. */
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
      onMouseDown={(event) => {
        if (keepFocus) event.preventDefault();
      }}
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

/** A button that opens the browser's file picker. */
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
          // Clearing the input lets the user pick the same file again.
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

/** A labelled indicator that mirrors a light's current state. */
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

/** An error message, which screen readers announce. An edit conflict also gets a Reload button. */
export function ErrorText(
  { error, labels, onReload = () => location.reload() }: {
    error: Error | string | undefined;
    labels?: Labels;
    onReload?(): void;
  },
): VNode | null {
  if (!error) return null;
  const isEditConflict = error instanceof Problem && error.status === 412;
  return (
    <p class="error" role="alert">
      {errorMessage(error, labels)} {isEditConflict && <Button onClick={onReload}>Reload</Button>}
    </p>
  );
}

function errorMessage(error: Error | string, labels: Labels | undefined): string {
  if (typeof error === "string") return error;
  return labels && error instanceof Problem ? formatWithLabels(error, labels) : error.message;
}

/** A shell command, with a button that copies it. */
export function Command({ children: text }: { children: string }): VNode {
  const code = useRef<HTMLElement>(null);
  const [copiedText, setCopiedText] = useState<string>();
  const copy = (): void => {
    // The Clipboard API is absent over plain HTTP, which is how a Raspberry Pi is often reached.
    // This therefore uses the older `execCommand`.
    getSelection()!.selectAllChildren(code.current!);
    if (document.execCommand("copy")) setCopiedText(text);
  };
  return (
    <div class="command">
      <code ref={code}>{text}</code>
      <Button onClick={copy}>{copiedText === text ? "Copied" : "Copy"}</Button>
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

/** A scrollable box for wide tables and dumps. It takes focus, so the arrow keys scroll it too. */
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

/** A labelled single-line input. */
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
