import type { RenderableProps, VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { isKeyCode, send } from "../../../core/panel/mod.ts";
import { Combination, directionOf } from "../input/combination.ts";
import type { CapturedInput } from "../api/routes.ts";
import { MAPPER_API } from "./edits.ts";

/** How long the page waits for the service to report the same input, with its device. */
const SERVICE_WAIT_MS = 150;
/** Replaces `SERVICE_WAIT_MS` if more keys follow immediately, because they may be a scan. */
const SCAN_WAIT_MS = 1000;
/** Input names by `MouseEvent.button`. The left button has none, because it operates the page. */
const MOUSE_BUTTONS = [undefined, "MouseMiddle", "MouseRight", "MouseBack", "MouseForward"];
/** Inputs that are used to operate the browser, which an automatic capture ignores. */
const BROWSER_INPUT = /^(Tab|Enter|Space|Escape|Arrow|Page|Wheel|Mouse|Control|Alt|Shift|Meta)/;
const TEXT_FIELD_SELECTOR = "input:not([type=radio]), textarea";
const FOCUS_CHECK_MS = 200;
const NOTHING_CAPTURED: CapturedInput = { input: null, device: null };

/** Receives a captured input, and its device if that is physical. Backspace is reported as "". */
type OnCapture = (input: string, device?: string) => void;

interface Props {
  label?: string;
  /** Whether to start capturing without a click. */
  startActive?: boolean;
  onCapture: OnCapture;
}

/** A button that, after a click, captures the next input from any device. Escape cancels. */
export function CaptureButton(
  { label, startActive, onCapture, children }: RenderableProps<Props>,
): VNode {
  const [active, setActive] = useState(Boolean(startActive));
  const latestOnCapture = useRef(onCapture);
  latestOnCapture.current = onCapture;

  useLayoutEffect(() => {
    if (!active) return;
    const controller = new AbortController();
    const { signal } = controller;
    const finish = (input?: string | null, device?: string | null): void => {
      if (signal.aborted) return;
      controller.abort();
      setActive(false);
      if (!input || input === "Escape") return;
      if (input === "Backspace") latestOnCapture.current("");
      else latestOnCapture.current(input, physicalDevice(device));
    };
    // Only the service knows the device, but it may not see the keyboard that the browser uses.
    captureInService(signal).then(({ input, device }) => finish(input, device), () => finish());
    captureInPage(signal, finish);
    return () => controller.abort();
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

/**
 * Captures a key automatically while `enabled` is true. The page still receives its keys as usual.
 * The capture pauses while the page does not have the focus, or a text field has it.
 */
export function useFirstKey(enabled: boolean, onCapture: OnCapture): void {
  const latestOnCapture = useRef(onCapture);
  latestOnCapture.current = onCapture;
  useEffect(() => {
    if (!enabled) return;
    let request: AbortController | undefined;
    const updateCapture = async (): Promise<void> => {
      if (!document.hasFocus() || document.activeElement?.matches(TEXT_FIELD_SELECTOR)) {
        request?.abort();
        return;
      }
      if (request) return;
      request = new AbortController();
      const { input, device } = await captureInService(request.signal).catch((error) => {
        // This token is not allowed to capture, so a retry would fail too.
        if (error.status === 403) clearInterval(timer);
        return NOTHING_CAPTURED;
      });
      request = undefined;
      if (input && !BROWSER_INPUT.test(input)) {
        latestOnCapture.current(input, physicalDevice(device));
      }
    };
    const timer = setInterval(updateCapture, FOCUS_CHECK_MS);
    return () => {
      clearInterval(timer);
      request?.abort();
    };
  }, [enabled]);
}

async function captureInService(signal: AbortSignal): Promise<CapturedInput> {
  const response = await send("POST", `${MAPPER_API}/capture`, {}, { signal });
  return await response.json();
}

/**
 * Captures an input from the browser's events, until `signal` is aborted. `finish` is called after
 * a short wait, so that the service can answer first. It gets no input if the user moves the focus.
 */
function captureInPage(signal: AbortSignal, finish: (input?: string) => void): void {
  const options = { signal, capture: true, passive: false };
  const combination = new Combination();
  let pending: { input: string; timer: ReturnType<typeof setTimeout> } | undefined;
  const finishAfterWait = (): void => {
    const input = pending?.input ?? combination.input;
    const waitMs = pending ? SCAN_WAIT_MS : SERVICE_WAIT_MS;
    clearTimeout(pending?.timer);
    pending = { input, timer: setTimeout(() => finish(input), waitMs) };
  };

  addEventListener("keydown", (event) => {
    const isFirstKey = combination.input === "";
    if (isFirstKey && event.code === "Tab") return finish();
    event.preventDefault();
    event.stopPropagation();
    if (event.repeat) return;
    if (pending) finishAfterWait();
    else if (isFirstKey && ["Escape", "Backspace"].includes(event.code)) finish(event.code);
    else if (isKeyCode(event.code)) combination.add(event.code);
  }, options);
  addEventListener("keyup", (event) => {
    if (!combination.has(event.code)) return;
    event.preventDefault();
    if (pending) return;
    if (combination.releaseWaitMs === 0) return finishAfterWait();
    // A numpad may follow Num Lock with a digit, which then replaces it in the combination.
    setTimeout(() => {
      if (combination.has(event.code)) finishAfterWait();
    }, combination.releaseWaitMs);
  }, options);
  addEventListener("mouseup", (event) => {
    const button = MOUSE_BUTTONS[event.button];
    if (!button) return;
    event.preventDefault();
    combination.add(button);
    finishAfterWait();
  }, options);
  addEventListener("wheel", (event) => {
    event.preventDefault();
    if (pending || (event.deltaX === 0 && event.deltaY === 0)) return;
    combination.add(`Wheel${directionOf(event.deltaX, event.deltaY)}`);
    finishAfterWait();
  }, options);
  addEventListener("focusin", ({ target }) => {
    if (target instanceof Element && target.matches("input, textarea, select")) finish();
  }, options);
  addEventListener("contextmenu", (event) => event.preventDefault(), options);
}

function physicalDevice(device?: string | null): string | undefined {
  return device && device !== "virtual" ? device : undefined;
}
