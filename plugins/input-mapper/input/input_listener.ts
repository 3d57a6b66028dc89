import {
  type KeyPayload,
  type PluginContext,
  type PointerPayload,
  Problem,
} from "../../../core/mod.ts";
import type { BoundInputs } from "../bindings/bound_inputs.ts";
import { MAX_INPUT_LENGTH, SCAN_PREFIX } from "../bindings/parse_input.ts";
import type { Config } from "../config.ts";
import { Engine } from "../engine/engine.ts";
import { Keymap } from "../engine/keymap.ts";
import { pressOf } from "../layout/layout.ts";
import type { Parts } from "../parts.ts";
import { type Scan, Scanners } from "./scanners.ts";

/** This is logged instead of the driver's message, which would name a key that may be private. */
const KEY_NOT_PASSED = "A key of a grabbed device could not be passed through.";
const ESCAPED_BY_ERROR = "Input could not be passed through, so every grabbed device was released.";

/** A tap of this amount fires nothing, so it only asks whether the input is bound. */
const NO_AMOUNT = 0;

/**
 * Connects the engine to the bus and to the real clock. Each input is offered first to the
 * scanners, then to the capture, and then to the engine.
 */
export class InputListener {
  /** The engine starts with no bindings. */
  readonly engine: Engine;
  #ctx: PluginContext<Config>;
  #parts: Parts;
  #boundInputs: () => BoundInputs;
  #scanners: Scanners;
  /** The timer that advances the engine, and the deadline for which it was set. */
  #timer: Disposable | undefined;
  #timerDeadline = Infinity;
  #wasLastScanConsumed = false;

  /** `boundInputs` returns the index of the current config's bindings. */
  constructor(ctx: PluginContext<Config>, parts: Parts, boundInputs: () => BoundInputs) {
    const { actions, grabs, layers, layouts, runner } = parts;
    this.#ctx = ctx;
    this.#parts = parts;
    this.#boundInputs = boundInputs;
    this.engine = new Engine(new Keymap(), layers, ctx.config, {
      keyboard: runner.keyboard,
      oneShots: runner.oneShots,
      sink: {
        press: (action, trigger) => actions.press(action, trigger),
        tap: (action, amount, trigger) => actions.tap(action, amount, trigger),
        passThroughFailed(error): void {
          // A 409 means that the whole output is unavailable. Rethrowing it ends all grabs.
          if (error instanceof Problem && error.status === 409) throw error;
          ctx.log(KEY_NOT_PASSED, "error");
        },
      },
    });
    runner.typist.onIdle = () => this.#advance(0);
    grabs.isConsumed = this.#wrap((input, device) => this.#tap(input, device, NO_AMOUNT));
    this.#scanners = new Scanners(ctx, layouts, this.#wrap((scan) => this.#handleScan(scan)));
    this.#updateFocusedApp();
    ctx.desktop.watch(() => this.#updateFocusedApp());
    this.#subscribe();
  }

  #subscribe(): void {
    // These listeners come first, so that the journal and other plugins do not delay a key.
    const on: PluginContext["on"] = (topic, listener) =>
      this.#ctx.on(topic, this.#wrap(listener), { position: "first" });
    on("key.down", this.#handleKeyDown);
    on("key.up", this.#handleKeyUp);
    on("device.removed", ({ payload }) => this.engine.releaseAll(payload.id));
    on("pointer.move", ({ payload }) => this.#handlePointer("Move", payload));
    on("pointer.wheel", ({ payload }) => this.#handlePointer("Wheel", payload));
    on("input.tapped", ({ payload: { input, device, amount } }) => {
      this.#tap(input, device, amount ?? 1);
    });
  }

  /**
   * Wraps a function that calls the engine. After each call, the timer is set to the engine's new
   * deadline. If the call throws, all grabs end, because later input may not get through either.
   */
  #wrap<Args extends unknown[], T>(work: (...args: Args) => T): (...args: Args) => T {
    return (...args) => {
      try {
        const result = work(...args);
        this.#updateTimer();
        return result;
      } catch (error) {
        this.#parts.grabs.escape(ESCAPED_BY_ERROR);
        throw error;
      }
    };
  }

  #updateTimer(): void {
    const { deadline } = this.engine;
    if (deadline === this.#timerDeadline) return;
    this.#timer?.[Symbol.dispose]();
    this.#timerDeadline = deadline;
    if (deadline === Infinity) return;
    this.#timer = this.#ctx.after(Math.ceil(deadline - performance.now()), () => {
      this.#timerDeadline = Infinity;
      this.#advance(deadline);
    });
  }

  /** Advances the engine to the current time, or to `earliest` if a timer has fired early. */
  #advance = this.#wrap((earliest: number) => {
    this.engine.advance(Math.max(earliest, performance.now()));
  });

  #handleKeyDown = ({ payload: { code, device, repeat } }: { payload: KeyPayload }): void => {
    if (code === null || this.#scanners.handleKeyDown(code, device, repeat)) return;
    if (this.#parts.capture.consumes(code, device) && !this.#isUnboundNumLock(code, device)) return;
    if (repeat) this.engine.repeat(code, device, performance.now());
    else this.engine.down(code, device, performance.now(), this.#parts.grabs.passesThrough(device));
  };

  #handleKeyUp = ({ payload: { code, device } }: { payload: KeyPayload }): void => {
    // The code is missing if a device on another machine became private while the key was down.
    if (code === null) return this.engine.releaseAll(device);
    this.#scanners.handleKeyUp(code, device);
    this.engine.up(code, device, performance.now());
  };

  /**
   * Some numpads tap Num Lock before and after each digit. A capture ends at the digit, so blocking
   * the first tap would leave the lock changed. An unbound Num Lock therefore always gets through.
   */
  #isUnboundNumLock(code: string, device: string): boolean {
    return code === "NumLock" && !this.engine.tap(code, device, NO_AMOUNT, performance.now());
  }

  /** Offers an input that cannot be held. Returns whether the capture or a binding consumed it. */
  #tap(input: string, device: string, amount: number, text?: string): boolean {
    return this.#parts.capture.consumes(input, device) ||
      this.engine.tap(input, device, amount, performance.now(), text);
  }

  /** Offers each axis of a motion separately, and passes the unconsumed part through. */
  #handlePointer(kind: "Move" | "Wheel", { dx, dy, device }: PointerPayload): void {
    const { grabs, output } = this.#parts;
    if (dx && this.#tap(kind + (dx < 0 ? "Left" : "Right"), device, Math.abs(dx))) dx = 0;
    if (dy && this.#tap(kind + (dy < 0 ? "Up" : "Down"), device, Math.abs(dy))) dy = 0;
    const hasMotionLeft = Boolean(dx || dy);
    if (!hasMotionLeft || !grabs.passesThrough(device)) return;
    if (kind === "Move") output.open().move(dx, dy);
    else output.open().wheel(dx, dy);
  }

  /** Offers a scan. If nothing consumes it and its device passes input through, types it again. */
  #handleScan(scan: Scan): void {
    const { grabs, runner } = this.#parts;
    // An empty scan is the rest of the last scan's line ending. It is consumed if that scan was.
    if (scan.text !== "") this.#wasLastScanConsumed = this.#offerScan(scan);
    if (this.#wasLastScanConsumed || !grabs.passesThrough(scan.device)) return;
    runner.typist.typeKeystrokes(scan.steps.map(pressOf), (error) => {
      if (error) this.#ctx.log(KEY_NOT_PASSED, "error");
    });
  }

  /** Returns whether the capture or a binding consumed the scan. */
  #offerScan({ device, text, steps }: Scan): boolean {
    if (this.#parts.capture.consumes(SCAN_PREFIX, device)) return true;
    // A card can be bound as a sequence of keys, such as `4 2 Enter`. It must match the whole scan.
    const keys = steps.map((step) => step.at(-1)!);
    if (this.#boundInputs().hasSequence(device, keys)) {
      this.engine.scan(keys, device, performance.now(), text);
      return true;
    }
    return inputsMatchingScan(text).some((input) => this.#tap(input, device, 1, text));
  }

  #updateFocusedApp(): void {
    const { app, instance } = this.#ctx.desktop.state();
    // Wayland's `org.mozilla.firefox` is `firefox` on X11, so the last part also counts as a name.
    const names = [app, app?.split(".").at(-1), instance];
    this.engine.apps = names.flatMap((name) => name ? name.toLowerCase() : []);
  }
}

/**
 * The inputs that match a scan, most specific first. For the text `42`, they are `Scan:42`,
 * `Scan:42*`, `Scan:4*` and `Scan:*`.
 */
function inputsMatchingScan(text: string): string[] {
  const inputs = [SCAN_PREFIX + text];
  for (let length = Math.min(text.length, MAX_INPUT_LENGTH); length >= 0; length--) {
    inputs.push(`${SCAN_PREFIX}${text.slice(0, length)}*`);
  }
  return inputs;
}
