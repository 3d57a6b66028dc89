import type { VNode } from "preact";

interface RevealButtonProps {
  /** The field's label, which completes the button's name for assistive technology. */
  label: string;
  revealed: boolean;
  onChange(revealed: boolean): void;
}

/** The button beside a field that shows or hides the field's secrets. */
export function RevealButton({ label, revealed, onChange }: RevealButtonProps): VNode {
  return (
    <button type="button" onClick={() => onChange(!revealed)}>
      {revealed ? "Hide" : "Show"} <span class="visually-hidden">{label}</span>
    </button>
  );
}
