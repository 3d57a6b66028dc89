import type { RenderableProps, VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { isKeyCode, send } from "../../../core/panel/mod.ts";
import { Combination, directionOf } from "../input/combination.ts";
import type { Captured } from "../api/routes.ts";
import { BASE } from "./edits.ts";

/** How long the page waits for the service's word on the same keystroke, which names the device. */
const ECHO_MS = 150;
/** How long it waits when further keys follow at once, as they do from a scanner. */
const SCAN_MS = 1000;
const BUTTONS = [undefined, "MouseMiddle", "MouseRight", "MouseBack", "MouseForward"];
/** What someone presses to work the browser. */
const BROWSING = /^(Tab|Enter|Space|Escape|Arrow|Page|Wheel|Mouse|Control|Alt|Shift|Meta)/;
const TYPED_IN = "input:not([type=radio]), textarea";
const FOLLOW_MS = 200;
const NOTHING: Captured = { input: null, device: null };

/** Hears of a captured input, with its device if that is a physical one; of "" for Backspace. */
type OnCapture = (input: string, device?: string) => void;

interface Props {
  label?: string;
  /** Capture from the moment that it appears. */
  atOnce?: boolean;
  onCapture: OnCapture;
}

/** A button that, once clicked, takes the next key or button of any device as its input. */
export function InputButton({ label, atOnce, onCapture, children }: RenderableProps<Props>): VNode {
  const [active, setActive] = useState(!!atOnce);
  const latest = useRef(onCapture);
  latest.current = onCapture;

  useLayoutEffect(() => {
    if (!active) return;
    const listening = new AbortController();
    const { signal } = listening;
    const options = { signal, capture: true, passive: false };
    const combination = new Combination();
    const end = (input?: string | null, device?: string | null): void => {
      if (signal.aborted) return;
      listening.abort();
      setActive(false);
      if (!input || input === "Escape") return;
      if (input === "Backspace") latest.current("");
      else latest.current(input, physical(device));
    };
    let own: { input: string; timer: ReturnType<typeof setTimeout> } | undefined;
    const endUnlessEchoed = (): void => {
      const { input } = own ?? combination;
      clearTimeout(own?.timer);
      own = { input, timer: setTimeout(() => end(input), own ? SCAN_MS : ECHO_MS) };
    };

    capture(signal).then(({ input, device }) => end(input, device), () => end());

    addEventListener("keydown", (event) => {
      const alone = combination.input === "";
      if (alone && event.code === "Tab") return end();
      event.preventDefault();
      event.stopPropagation();
      if (event.repeat) return;
      if (own) endUnlessEchoed();
      else if (alone && ["Escape", "Backspace"].includes(event.code)) end(event.code);
      else if (isKeyCode(event.code)) combination.add(event.code);
    }, options);
    addEventListener("keyup", (event) => {
      if (!combination.has(event.code)) return;
      event.preventDefault();
      if (own) return;
      if (combination.graceMs === 0) endUnlessEchoed();
      else setTimeout(() => combination.has(event.code) && endUnlessEchoed(), combination.graceMs);
    }, options);
    addEventListener("mouseup", (event) => {
      const button = BUTTONS[event.button];
      if (!button) return;
      event.preventDefault();
      combination.add(button);
      endUnlessEchoed();
    }, options);
    addEventListener("wheel", (event) => {
      event.preventDefault();
      if (own || event.deltaX === 0 && event.deltaY === 0) return;
      combination.add(`Wheel${directionOf(event.deltaX, event.deltaY)}`);
      endUnlessEchoed();
    }, options);
    addEventListener("focusin", ({ target }) => {
      if (target instanceof Element && target.matches("input, textarea, select")) end();
    }, options);
    addEventListener("contextmenu", (event) => event.preventDefault(), options);
    return () => listening.abort();
  }, [active]);
  return (
    <>
      <button
        type="button"
        class="mapper-input"
        aria-label={active ? undefined : label}
        aria-pressed={active}
        onClick={() => setActive(!active)}
      >
        {active ? "Press a key…" : children}
      </button>
      {active && (
        <p class="mapper-hint" role="status">
          A left click is not captured. To use it, type MouseLeft in the editor's Input or Shortcut
          field.
        </p>
      )}
    </>
  );
}

/** Waits for a key unasked. It takes none from the page, and stops while you type elsewhere. */
export function useFirstKey(wanted: boolean, onCapture: OnCapture): void {
  const latest = useRef(onCapture);
  latest.current = onCapture;
  useEffect(() => {
    if (!wanted) return;
    let listening: AbortController | undefined;
    const follow = async (): Promise<void> => {
      if (!document.hasFocus() || document.activeElement?.matches(TYPED_IN)) listening?.abort();
      else if (!listening) {
        listening = new AbortController();
        const { input, device } = await capture(listening.signal).catch((error) => {
          if (error.status === 403) clearInterval(timer);
          return NOTHING;
        });
        listening = undefined;
        if (input && !BROWSING.test(input)) latest.current(input, physical(device));
      }
    };
    const timer = setInterval(follow, FOLLOW_MS);
    return () => (clearInterval(timer), listening?.abort());
  }, [wanted]);
}

async function capture(signal: AbortSignal): Promise<Captured> {
  return await (await send("POST", `${BASE}/capture`, {}, { signal })).json();
}

function physical(device?: string | null): string | undefined {
  return device && device !== "virtual" ? device : undefined;
}
