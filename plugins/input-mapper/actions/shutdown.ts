import { type PluginContext, withTimeout } from "../../../core/mod.ts";
import type { ExternalEffects } from "../effects/external/external_effects.ts";
import type { Engine } from "../engine/engine.ts";
import type { ActionRunner } from "./action_runner.ts";
import type { MappedActions } from "./mapped_actions.ts";

/** How long a stopping mapper waits for the effects that its last key releases have fired. */
const LAST_EFFECTS_TIMEOUT_MS = 1000;
const ABORT_REASON = "Cancelled, because the input mapper stopped.";

/**
 * Ends the running actions when the mapper stops. This has two phases:
 *
 * 1. `begin` aborts all effects and releases the held keys. A release can fire one last action,
 *    such as the one that mutes the microphone after push-to-talk.
 * 2. After the input listeners and the grabs are gone, a cleanup waits briefly for those last
 *    actions. It aborts them if they take too long.
 */
export class Shutdown {
  #actions: MappedActions;
  #runner: ActionRunner;
  #externalEffects: ExternalEffects;
  #lastEffects: Promise<void> | undefined;

  /** Registers phase 2 as a cleanup. Cleanups run in reverse order, so later ones run before it. */
  constructor(
    ctx: PluginContext,
    actions: MappedActions,
    runner: ActionRunner,
    externalEffects: ExternalEffects,
  ) {
    this.#actions = actions;
    this.#runner = runner;
    this.#externalEffects = externalEffects;
    ctx.onStop(() => this.#waitForLastEffects());
  }

  /** Runs phase 1. It never throws, because phase 2 handles any error. */
  begin(engine: Engine | undefined): void {
    this.#lastEffects = this.#actions.waitForEffectsOf(() => {
      this.#abortAll();
      engine?.releaseAll();
    });
  }

  async #waitForLastEffects(): Promise<void> {
    try {
      await withTimeout(this.#lastEffects, LAST_EFFECTS_TIMEOUT_MS, ABORT_REASON);
    } catch {
      this.#abortAll();
    }
  }

  #abortAll(): void {
    this.#externalEffects.abortAll(ABORT_REASON);
    this.#runner.abortAll(ABORT_REASON);
  }
}
