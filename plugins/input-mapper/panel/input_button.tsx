import type { ComponentChildren, VNode } from "preact";
import { type OnCapture, useCapture } from "./use_capture.ts";

interface Props {
  label?: string;
  /** Capture from the moment that it appears. */
  atOnce?: boolean;
  onCapture: OnCapture;
  children: ComponentChildren;
}

/** A button that, once clicked, takes the next key or button as its input. */
export function InputButton({ label, atOnce, onCapture, children }: Props): VNode {
  const [active, setActive] = useCapture(onCapture, atOnce);
  return (
    <button
      type="button"
      class="mapper-input"
      aria-label={active ? undefined : label}
      aria-pressed={active}
      onClick={() => setActive(!active)}
    >
      {active ? "Press a key…" : children}
    </button>
  );
}
