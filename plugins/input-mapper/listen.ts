import { type PluginContext, type PointerPayload, Problem } from "../../core/mod.ts";
import type { Capture } from "./capture.ts";
import type { Config } from "./config.ts";
import type { Runner } from "./effects/runner.ts";
import { Engine } from "./engine/engine.ts";
import { Keymap } from "./engine/keymap.ts";
import type { Layers } from "./engine/layers.ts";
import type { Exclusive } from "./exclusive.ts";
import type { MappedActions } from "./mapped_actions.ts";
import type { Output } from "./output.ts";

interface Parts {
  actions: MappedActions;
  capture: Capture;
  exclusive: Exclusive;
  layers: Layers;
  output: Output;
  runner: Runner;
}

/** The bindings that apply. */
export function keymapOf(config: Config): Keymap {
  return config.paused ? new Keymap() : Keymap.of(config);
}

/** Feeds an engine, with no bindings yet, with the bus's input and the clock. */
export function listen(
  ctx: PluginContext<Config>,
  { actions, capture, exclusive, layers, output, runner }: Parts,
): Engine {
  const engine = new Engine(new Keymap(), layers, ctx.config, {
    keyboard: runner.keyboard,
    oneShots: runner.oneShots,
    sink: {
      press: (action, cause) => actions.press(action, cause),
      tap: (action, amount, cause) => actions.tap(action, amount, cause),
      failed(error): void {
        if (error instanceof Problem && error.status === 409) throw error;
        // The driver's message would name a key that may be private.
        ctx.log("A key of a grabbed device could not be passed on.", "error");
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
  function tap(input: string, device: string, amount: number): boolean {
    return capture.takes(input) || engine.tap(input, device, amount, performance.now());
  }

  function point(kind: "Move" | "Wheel", { dx, dy, device }: PointerPayload): void {
    const x = dx && tap(kind + (dx < 0 ? "Left" : "Right"), device, Math.abs(dx)) ? 0 : dx;
    const y = dy && tap(kind + (dy < 0 ? "Up" : "Down"), device, Math.abs(dy)) ? 0 : dy;
    if (!x && !y || !exclusive.passes(device)) return;
    output.open()[kind === "Move" ? "move" : "wheel"](x, y);
  }

  /** Work that fails has passed nothing on, and may never again. */
  function guarded<T>(work: (argument: T) => unknown): (argument: T) => void {
    return (argument) => {
      try {
        work(argument);
        schedule();
      } catch (error) {
        exclusive.giveUp("Input could not be passed on, so every grabbed device was released.");
        throw error;
      }
    };
  }
  const on: PluginContext["on"] = (topic, listener) => ctx.on(topic, guarded(listener));
  const advance = guarded((time: number) => engine.advance(Math.max(time, performance.now())));
  runner.typist.onFree = () => advance(0);

  function followFocus(): void {
    const { app, instance } = ctx.desktop.state();
    // Wayland's `org.mozilla.firefox` is X11's `firefox`.
    const names = [app, app?.split(".").at(-1), instance];
    engine.apps = names.flatMap((name) => name?.toLowerCase() || []);
  }

  followFocus();
  ctx.desktop.watch(followFocus);
  on("key.down", ({ payload: { code, device, repeat } }) => {
    if (code === null || capture.takes(code)) return;
    if (repeat) engine.repeat(code, device, performance.now());
    else engine.down(code, device, performance.now(), exclusive.passes(device));
  });
  on("key.up", ({ payload: { code, device } }) => {
    // A device of another machine can turn private between a press and its release.
    if (code === null) engine.releaseAll(device);
    else engine.up(code, device, performance.now());
  });
  on("device.removed", ({ payload }) => engine.releaseAll(payload.id));
  on("pointer.move", ({ payload }) => point("Move", payload));
  on("pointer.wheel", ({ payload }) => point("Wheel", payload));
  on("input.tapped", ({ payload }) => tap(payload.input, payload.device, 1));
  return engine;
}
