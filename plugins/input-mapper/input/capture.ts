import type { PluginContext } from "../../../core/mod.ts";
import { Combination, directionOf } from "./combination.ts";
import type { Config } from "../config.ts";
import type { OpenDevices } from "./open_devices.ts";
import { MAX_INPUT_LENGTH, SCAN } from "../bindings/parse_input.ts";
import { type Captured, scanRead } from "../api/routes.ts";

/** `BTN_TOUCH`, which some dials hold while a hand is on them. */
const TOUCH = "Linux330";

/** Learns one input from the user. The answer goes to whoever asked, and nowhere else. */
export class Capture {
  #ctx: PluginContext<Config>;
  #needs: OpenDevices;
  /** Ends the capture that is under way. */
  #giveUp: (() => void) | undefined;

  constructor(ctx: PluginContext<Config>, needs: OpenDevices) {
    this.#ctx = ctx;
    this.#needs = needs;
  }

  /** Whether an input is the capture's, and so must fire nothing. */
  takes(input: string, device: string): boolean {
    if (!this.#giveUp) return false;
    // The pointer must still work, if only to cancel.
    return input !== "MouseLeft" &&
      !(input.startsWith("Move") && !this.#ctx.devices.get(device)?.kinds.includes("dial"));
  }

  /** Answers with the next key, combination, turn, switch, scan or gesture. Ends an earlier one. */
  answer(timeoutMs: number): Response {
    // A stream hears of a caller that leaves; reading `request.signal` makes Deno print a warning.
    const left = new AbortController();
    const captured = this.#next(timeoutMs, left.signal);
    const body = new ReadableStream({
      async start(stream): Promise<void> {
        stream.enqueue(new TextEncoder().encode(JSON.stringify(await captured)));
        stream.close();
      },
      cancel: () => left.abort(),
    });
    return new Response(body, { headers: { "content-type": "application/json" } });
  }

  #next(timeoutMs: number, signal: AbortSignal): Promise<Captured> {
    this.#giveUp?.();
    const ctx = this.#ctx;
    const { promise, resolve } = Promise.withResolvers<Captured>();
    const held = new DisposableStack();
    const combination = new Combination();
    let source: string | undefined;
    const add = (input: string, device: string): void => {
      combination.add(input);
      source = device;
    };
    const end = (captured: Captured): void => {
      held.dispose();
      resolve(captured);
    };
    const finish = (): void => end({ input: combination.input, device: source! });
    const giveUp = (): void => end({ input: null, device: null });
    const tap = (input: string, device: string): void => {
      add(input, device);
      finish();
    };

    this.#giveUp = giveUp;
    this.#needs.capturing = true;
    held.defer(() => {
      this.#giveUp = undefined;
      this.#needs.capturing = false;
    });
    held.use(ctx.after(timeoutMs, giveUp));
    for (const cause of [signal, ctx.signal]) {
      cause.addEventListener("abort", giveUp);
      held.defer(() => cause.removeEventListener("abort", giveUp));
    }
    held.use(ctx.on("key.down", ({ payload: { code, device, repeat } }) => {
      if (code === null || repeat || Object.hasOwn(ctx.config.scanners, device)) return;
      if (code !== TOUCH && this.takes(code, device)) add(code, device);
    }));
    held.use(ctx.on("key.up", ({ payload: { code } }) => {
      if (code === null || !combination.has(code)) return;
      if (combination.graceMs === 0) finish();
      else held.use(ctx.after(combination.graceMs, () => combination.has(code) && finish()));
    }));
    for (const [topic, kind] of [["pointer.move", "Move"], ["pointer.wheel", "Wheel"]] as const) {
      held.use(ctx.on(topic, ({ payload: { dx, dy, device } }) => {
        const input = kind + directionOf(dx, dy);
        if ((dx || dy) && this.takes(input, device)) tap(input, device);
      }));
    }
    held.use(ctx.on(scanRead, ({ payload: { text, device } }) => {
      const input = SCAN + text;
      const fits = input.length <= MAX_INPUT_LENGTH;
      end({ input: fits ? input : `${input.slice(0, MAX_INPUT_LENGTH - 1)}*`, device });
    }));
    held.use(ctx.on("input.tapped", ({ payload }) => tap(payload.input, payload.device)));
    return promise;
  }
}
