import type { PluginContext } from "../../../core/mod.ts";
import { scanRead } from "../api/events.ts";
import type { CapturedInput } from "../api/routes.ts";
import { MAX_INPUT_LENGTH, SCAN_PREFIX } from "../bindings/parse_input.ts";
import type { Config } from "../config.ts";
import { Combination, directionOf } from "./combination.ts";
import type { OpenDevices } from "./open_devices.ts";

/** `BTN_TOUCH`. Some dials hold this button while a hand rests on them, so a capture ignores it. */
const TOUCH_BUTTON = "Linux330";

/**
 * Waits for the user to make one input, in order to bind it. The input may come from a private
 * device, so it is returned only to the caller, and is never emitted or logged.
 */
export class Capture {
  #ctx: PluginContext<Config>;
  #openDevices: OpenDevices;
  /** Cancels the capture in progress. Undefined if there is none. */
  #cancel: (() => void) | undefined;

  constructor(ctx: PluginContext<Config>, openDevices: OpenDevices) {
    this.#ctx = ctx;
    this.#openDevices = openDevices;
  }

  /** Whether a capture is in progress and consumes this input, which must then fire no action. */
  consumes(input: string, device: string): boolean {
    if (!this.#cancel) return false;
    // The pointer must keep working, so that the user can click Cancel.
    if (input === "MouseLeft") return false;
    if (!input.startsWith("Move")) return true;
    // Some dials report a turn as motion.
    return this.#ctx.devices.get(device)?.kinds.includes("dial") ?? false;
  }

  /**
   * Resolves to the next key, combination, turn, switch, scan or gesture. Both fields are null if
   * the timeout passes, `signal` aborts, the plugin stops or another capture starts.
   */
  waitForInput(timeoutMs: number, signal: AbortSignal): Promise<CapturedInput> {
    this.#cancel?.();
    const { promise, resolve } = Promise.withResolvers<CapturedInput>();
    const resources = new DisposableStack();
    const end = (captured: CapturedInput): void => {
      resources.dispose();
      resolve(captured);
    };
    const cancel = (): void => end({ input: null, device: null });

    this.#cancel = cancel;
    this.#openDevices.setCapturing(true);
    resources.defer(() => {
      this.#cancel = undefined;
      this.#openDevices.setCapturing(false);
    });
    resources.use(this.#ctx.after(timeoutMs, cancel));
    for (const abortSignal of [signal, this.#ctx.signal]) {
      abortSignal.addEventListener("abort", cancel);
      resources.defer(() => abortSignal.removeEventListener("abort", cancel));
    }
    this.#listen(resources, end);
    return promise;
  }

  /**
   * Adds listeners to `resources`, and calls `onCaptured` when an input is complete. Keys collect
   * until one of them is released. Any other input is complete immediately.
   */
  #listen(resources: DisposableStack, onCaptured: (captured: CapturedInput) => void): void {
    const ctx = this.#ctx;
    const combination = new Combination();
    let lastDevice: string | null = null;
    const add = (input: string, device: string): void => {
      combination.add(input);
      lastDevice = device;
    };
    const finish = (): void => onCaptured({ input: combination.input, device: lastDevice });
    const addAndFinish = (input: string, device: string): void => {
      add(input, device);
      finish();
    };

    resources.use(ctx.on("key.down", ({ payload: { code, device, repeat } }) => {
      // The keys of a scanner arrive later, as one scan.
      if (code === null || repeat || Object.hasOwn(ctx.config.scanners, device)) return;
      if (code !== TOUCH_BUTTON && this.consumes(code, device)) add(code, device);
    }));
    resources.use(ctx.on("key.up", ({ payload: { code } }) => {
      if (code === null || !combination.has(code)) return;
      if (combination.releaseWaitMs === 0) return finish();
      resources.use(ctx.after(combination.releaseWaitMs, () => {
        if (combination.has(code)) finish();
      }));
    }));
    for (const [topic, kind] of [["pointer.move", "Move"], ["pointer.wheel", "Wheel"]] as const) {
      resources.use(ctx.on(topic, ({ payload: { dx, dy, device } }) => {
        const input = kind + directionOf(dx, dy);
        const hasMoved = Boolean(dx || dy);
        if (hasMoved && this.consumes(input, device)) addAndFinish(input, device);
      }));
    }
    resources.use(ctx.on(scanRead, ({ payload: { text, device } }) => {
      onCaptured({ input: shortenScanInput(SCAN_PREFIX + text), device });
    }));
    resources.use(ctx.on("input.tapped", ({ payload: { input, device } }) => {
      addAndFinish(input, device);
    }));
  }
}

/** Turns a scan that is too long for a binding into a pattern that matches its start. */
function shortenScanInput(input: string): string {
  return input.length <= MAX_INPUT_LENGTH ? input : `${input.slice(0, MAX_INPUT_LENGTH - 1)}*`;
}
