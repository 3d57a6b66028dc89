import type { ActionConfig } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import { UnsafeEffectError } from "../effects/values/fill.ts";
import type { Firing } from "./firing.ts";

/** An index that is beyond the end of every list of effects. */
const PAST_LAST_EFFECT = Infinity;

/** How a run ended: with a description of what its effects did, or with the first error. */
export type Outcome = { ok: true; message: string } | { ok: false; error: unknown };

/**
 * Performs one effect, and returns a sentence that says what it did. To delay the later effects, it
 * calls `run.pause()`.
 */
export type PerformEffect = (effect: Effect, run: ActionRun) => string | Promise<string>;

/**
 * A *run*: the execution of an action's effects for one firing.
 *
 * Effects start in order. A slow effect, such as a webhook, returns a promise, and the next effect
 * waits for it only if the action is sequential. A `wait` or `text` effect always pauses the run.
 * If no effect is slow or pauses, the whole run is synchronous and ends inside `proceed`.
 */
export class ActionRun {
  readonly firing: Firing;
  readonly config: ActionConfig;
  /** Undefined until the run has ended. */
  outcome: Outcome | undefined;
  #perform: PerformEffect;
  #nextIndex = 0;
  #isPaused = false;
  /** How many effects have returned a promise that has not settled yet. */
  #pendingCount = 0;
  /** What each effect did, by its index. */
  #messages: string[] = [];
  #firstFailure: Outcome | undefined;
  #endCallbacks: (() => void)[] = [];

  constructor(firing: Firing, config: ActionConfig, perform: PerformEffect) {
    this.firing = firing;
    this.config = config;
    this.#perform = perform;
  }

  /** Calls `callback` when the run ends, or immediately if it has already ended. */
  onEnd(callback: () => void): void {
    if (this.outcome) callback();
    else this.#endCallbacks.push(callback);
  }

  /**
   * Delays the remaining effects, and returns the function that resumes them. Pass an error to that
   * function if the current effect has failed.
   */
  pause(): (error?: unknown) => void {
    this.#isPaused = true;
    this.firing.releaseKeys();
    return (error) => {
      if (error !== undefined) this.#fail(error);
      this.proceed();
    };
  }

  /** Starts the remaining effects, until one of them pauses the run. */
  proceed(): void {
    const { do: effects = [] } = this.config;
    this.#isPaused = false;
    while (this.#nextIndex < effects.length && !this.#isPaused && !this.outcome) {
      const index = this.#nextIndex++;
      try {
        const result = this.#perform(effects[index], this);
        if (typeof result === "string") this.#messages[index] = result;
        else this.#trackPending(result, index);
      } catch (error) {
        // The effect may have paused the run before it threw.
        this.#isPaused = false;
        this.#fail(error);
      }
    }
    if (!this.firing.isHeld) this.firing.release();
    this.#endIfDone();
  }

  /**
   * Ends the run with `error`. A run that has started all of its effects, and only waits for their
   * results, is left to finish.
   */
  abort(error: unknown): void {
    if (this.#pendingCount > 0 && !this.#isPaused) return;
    this.firing.release();
    this.#end({ ok: false, error });
  }

  /** Records the result of a slow effect when it arrives. A sequential action pauses until then. */
  #trackPending(result: Promise<string>, index: number): void {
    const resume = this.config.sequential ? this.pause() : undefined;
    this.#pendingCount++;
    const recorded = result.then(
      (message) => {
        this.#messages[index] = message;
      },
      (error) => this.#fail(error),
    );
    recorded.then(() => {
      this.#pendingCount--;
      if (resume) resume();
      else this.#endIfDone();
    });
  }

  #fail(error: unknown): void {
    this.#firstFailure ??= { ok: false, error };
    // The later effects of a sequential action depend on the earlier ones, so they are skipped.
    const skipsRest = this.config.sequential && !(error instanceof UnsafeEffectError);
    if (skipsRest) this.#nextIndex = PAST_LAST_EFFECT;
  }

  #endIfDone(): void {
    if (this.#isPaused || this.#pendingCount > 0) return;
    if (this.#firstFailure) this.#end(this.#firstFailure);
    else this.#end({ ok: true, message: this.#messages.filter(Boolean).join(" ") });
  }

  #end(outcome: Outcome): void {
    if (this.outcome) return;
    this.outcome = outcome;
    for (const callback of this.#endCallbacks) callback();
  }
}
