import { type PluginContext, type PointerPayload, Problem } from "../../../core/mod.ts";
import type { BoundInputs } from "../bindings/bound_inputs.ts";
import type { Capture } from "./capture.ts";
import type { Config } from "../config.ts";
import type { ActionRunner } from "../actions/action_runner.ts";
import { Engine } from "../engine/engine.ts";
import { Keymap } from "../engine/keymap.ts";
import type { Layers } from "../engine/layers.ts";
import type { DeviceGrabs } from "./grabs.ts";
import type { LayoutChoice } from "../layout/choice.ts";
import { pressOf } from "../layout/layout.ts";
import type { MappedActions } from "../actions/mapped_actions.ts";
import type { Output } from "../effects/output.ts";
import { MAX_INPUT_LENGTH, SCAN } from "../bindings/parse_input.ts";
import { type Scan, Scanners } from "./scanners.ts";

/** The driver's own message would name a key that may be private. */
const NOT_PASSED = "A key of a grabbed device could not be passed on.";

interface Parts {
  actions: MappedActions;
  boundInputs(): BoundInputs;
  capture: Capture;
  exclusive: DeviceGrabs;
  layers: Layers;
  layout: LayoutChoice;
  output: Output;
  runner: ActionRunner;
}

/** Feeds an engine, with no bindings yet, with the bus's input and the clock. */
export function listen(
  ctx: PluginContext<Config>,
  { actions, boundInputs, capture, exclusive, layers, layout, output, runner }: Parts,
): Engine {
  const engine = new Engine(new Keymap(), layers, ctx.config, {
    keyboard: runner.keyboard,
    oneShots: runner.oneShots,
    sink: {
      press: (action, cause) => actions.press(action, cause),
      tap: (action, amount, cause) => actions.tap(action, amount, cause),
      failed(error): void {
        if (error instanceof Problem && error.status === 409) throw error;
        ctx.log(NOT_PASSED, "error");
      },
    },
  });
  let timer: Disposable | undefined;
  let timerFor = Infinity;

  function schedule(): void {
    const { deadline } = engine;
    if (deadline === timerFor) return;
    timer?.[Symbol.dispose]();
    timerFor = deadline;
    if (deadline === Infinity) return;
    timer = ctx.after(Math.ceil(deadline - performance.now()), () => {
      timerFor = Infinity;
      advance(deadline);
    });
  }

  /** Whether a binding, or the capture, took the input. */
  function tap(input: string, device: string, amount: number, text?: string): boolean {
    return capture.takes(input, device) ||
      engine.tap(input, device, amount, performance.now(), text);
  }

  /** Whether a binding, or the capture, took the scan. */
  function offer({ device, text, steps }: Scan): boolean {
    if (capture.takes(SCAN, device)) return true;
    const keys = steps.map((step) => step.at(-1)!);
    // A card may be bound as the sequence of its keys, which must then be all of the scan.
    if (!boundInputs().hasSequence(device, keys)) {
      return inputsOfScan(text).some((input) => tap(input, device, 1, text));
    }
    engine.scan(keys, device, performance.now(), text);
    return true;
  }

  let scanTaken = false;
  function scan(scan: Scan): void {
    // An empty one is the rest of the last one's line ending.
    if (scan.text !== "") scanTaken = offer(scan);
    if (scanTaken || !exclusive.passes(scan.device)) return;
    runner.typist.type(scan.steps.map(pressOf), (error) => error && ctx.log(NOT_PASSED, "error"));
  }

  function point(kind: "Move" | "Wheel", { dx, dy, device }: PointerPayload): void {
    const x = dx && tap(kind + (dx < 0 ? "Left" : "Right"), device, Math.abs(dx)) ? 0 : dx;
    const y = dy && tap(kind + (dy < 0 ? "Up" : "Down"), device, Math.abs(dy)) ? 0 : dy;
    if (!x && !y || !exclusive.passes(device)) return;
    output.open()[kind === "Move" ? "move" : "wheel"](x, y);
  }

  /** Work that fails has passed nothing on, and may never again. */
  function guarded<Args extends unknown[], T>(work: (...args: Args) => T): (...args: Args) => T {
    return (...args) => {
      try {
        const result = work(...args);
        schedule();
        return result;
      } catch (error) {
        exclusive.giveUp("Input could not be passed on, so every grabbed device was released.");
        throw error;
      }
    };
  }
  // First, so that a key is on its way before it is journalled and counted.
  const on: PluginContext["on"] = (topic, listener) =>
    ctx.on(topic, guarded(listener), { position: "first" });
  const advance = guarded((time: number) => engine.advance(Math.max(time, performance.now())));
  runner.typist.onFree = () => advance(0);
  exclusive.isTaken = guarded((input, device) => tap(input, device, 0));
  const scanners = new Scanners(ctx, layout, guarded(scan));

  function followFocus(): void {
    const { app, instance } = ctx.desktop.state();
    // Wayland's `org.mozilla.firefox` is X11's `firefox`.
    const names = [app, app?.split(".").at(-1), instance];
    engine.apps = names.flatMap((name) => name?.toLowerCase() || []);
  }

  followFocus();
  ctx.desktop.watch(followFocus);
  on("key.down", ({ payload: { code, device, repeat } }) => {
    if (code === null || scanners.down(code, device, repeat)) return;
    // Half of a numpad's taps of Num Lock would leave the lock changed.
    const isPadding = code === "NumLock" && capture.takes(code, device) &&
      !engine.tap(code, device, 0, performance.now());
    if (!isPadding && capture.takes(code, device)) return;
    if (repeat) engine.repeat(code, device, performance.now());
    else engine.down(code, device, performance.now(), exclusive.passes(device));
  });
  on("key.up", ({ payload: { code, device } }) => {
    // A device of another machine can turn private between a press and its release.
    if (code === null) return engine.releaseAll(device);
    scanners.up(code, device);
    engine.up(code, device, performance.now());
  });
  on("device.removed", ({ payload }) => engine.releaseAll(payload.id));
  on("pointer.move", ({ payload }) => point("Move", payload));
  on("pointer.wheel", ({ payload }) => point("Wheel", payload));
  on("input.tapped", ({ payload }) => tap(payload.input, payload.device, payload.amount ?? 1));
  return engine;
}

/** The inputs that a scan can be bound as, the most specific first. */
function inputsOfScan(text: string): string[] {
  const length = Math.min(text.length, MAX_INPUT_LENGTH);
  const starts = Array.from({ length: length + 1 }, (_, cut) => `${text.slice(0, length - cut)}*`);
  return [text, ...starts].map((pattern) => SCAN + pattern);
}
