import type { ActionConfig } from "../config.ts";
import type { Firing } from "./firing.ts";
import type { Effect } from "../effects/schema.ts";
import { EffectOff } from "../effects/values/fill.ts";

/** What a run did, or the first thing that failed. */
export type Outcome = { ok: true; message: string } | { ok: false; error: unknown };

/** Carries out one effect and says what was done, or calls `later` to hold back those after it. */
export type Perform = (effect: Effect, run: ActionRun) => string | Promise<string>;

/** One firing's way through its effects. Without waits and promises, it ends within `proceed`. */
export class ActionRun {
  readonly firing: Firing;
  readonly config: ActionConfig;
  outcome: Outcome | undefined;
  #perform: Perform;
  #next = 0;
  #paused = false;
  #pending = 0;
  #said: string[] = [];
  #failure: Outcome | undefined;
  #onEnd: (() => void)[] = [];

  constructor(firing: Firing, config: ActionConfig, perform: Perform) {
    this.firing = firing;
    this.config = config;
    this.#perform = perform;
  }

  /** Calls `callback` once every effect has ended; at once if they have. */
  onEnd(callback: () => void): void {
    if (this.outcome) callback();
    else this.#onEnd.push(callback);
  }

  /** Holds back the next effects until the returned function is called, with any failure. */
  pause(): (error?: unknown) => void {
    this.#paused = true;
    this.firing.releaseKeys();
    return (error) => {
      if (error !== undefined) this.#fail(error);
      this.proceed();
    };
  }

  /** Starts the effects that need not wait. */
  proceed(): void {
    const { do: effects = [], sequential } = this.config;
    this.#paused = false;
    while (this.#next < effects.length && !this.#paused && !this.outcome) {
      const index = this.#next++;
      try {
        const result = this.#perform(effects[index], this);
        if (typeof result === "string") this.#said[index] = result;
        else this.#await(result, index, sequential ? this.pause() : undefined);
      } catch (error) {
        this.#paused = false;
        this.#fail(error);
      }
    }
    if (!this.firing.held) this.firing.release();
    this.#endIfDone();
  }

  /** Ends it, unless all that is left is to hear how its last effects go. */
  abort(error: unknown): void {
    if (this.#pending > 0 && !this.#paused) return;
    this.firing.release();
    this.#end({ ok: false, error });
  }

  #await(result: Promise<string>, index: number, resume?: () => void): void {
    this.#pending++;
    result.then((message) => this.#said[index] = message, (error) => this.#fail(error)).then(() => {
      this.#pending--;
      resume ? resume() : this.#endIfDone();
    });
  }

  /** In a sequential action, what follows a failure would build on it. */
  #fail(error: unknown): void {
    this.#failure ??= { ok: false, error };
    if (this.config.sequential && !(error instanceof EffectOff)) this.#next = Infinity;
  }

  #endIfDone(): void {
    if (this.#paused || this.#pending > 0) return;
    this.#end(this.#failure ?? { ok: true, message: this.#said.filter(Boolean).join(" ") });
  }

  #end(outcome: Outcome): void {
    if (this.outcome) return;
    this.outcome = outcome;
    for (const callback of this.#onEnd) callback();
  }
}
