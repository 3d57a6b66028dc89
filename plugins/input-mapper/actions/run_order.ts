import type { Clock } from "../effects/clock.ts";
import type { Effect } from "../effects/schema.ts";
import type { ActionRun } from "./action_run.ts";

/**
 * How long after its start the run of a key's press can delay the run of its release, and the other
 * way round. There is no such limit if either action is sequential.
 */
const PARTNER_TIMEOUT_MS = 1000;

interface ActiveRun {
  run: ActionRun;
  startedAt: number;
}

/**
 * Delays a run that must not overtake an earlier run. There are two cases:
 *
 * - A sequential action waits for its own previous run.
 * - The actions of a key's press and of its release are partners, and wait for each other. With
 *   push-to-talk, for example, "mute" must not finish before a slow "unmute". This applies if the
 *   later action starts a program or calls a webhook, or if either action is sequential.
 */
export class RunOrder {
  #clock: Clock;
  /** The latest run of each action, until that run ends. */
  #latestRuns = new Map<string, ActiveRun>();
  /** The latest unfinished run that each key release fired, by the action of that key's press. */
  #latestReleases = new Map<string, ActiveRun>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Whether there is no run to wait for, which is the usual case for a remapped key. */
  get isIdle(): boolean {
    return this.#latestRuns.size === 0;
  }

  /** Whether the latest run of `action` has not ended yet. */
  isRunning(action: string): boolean {
    return this.#latestRuns.has(action);
  }

  /** Remembers a run until it ends, so that later runs can wait for it. */
  track(run: ActionRun): void {
    const { action, pressAction } = run.firing;
    this.#trackIn(this.#latestRuns, action, run);
    if (pressAction) this.#trackIn(this.#latestReleases, pressAction, run);
  }

  /** Starts `run` now, or once the runs that it must not overtake have ended. */
  startInTurn(run: ActionRun): void {
    const { action, pressAction } = run.firing;
    const { sequential, do: effects = [] } = run.config;
    const partner = pressAction
      ? this.#latestRuns.get(pressAction)
      : this.#latestReleases.get(action);
    if (sequential || partner?.run.config.sequential) {
      const previous = sequential ? this.#latestRuns.get(action) : undefined;
      startAfterAll(run, [previous, partner].filter((earlier) => earlier !== undefined));
    } else if (partner && effects.some(startsProgramOrCallsWebhook)) {
      this.#startAfterPartnerOrTimeout(run, partner);
    } else {
      run.proceed();
    }
  }

  #trackIn(runs: Map<string, ActiveRun>, action: string, run: ActionRun): void {
    runs.set(action, { run, startedAt: this.#clock.now() });
    run.onEnd(() => {
      if (runs.get(action)?.run === run) runs.delete(action);
    });
  }

  #startAfterPartnerOrTimeout(run: ActionRun, partner: ActiveRun): void {
    const remainingMs = partner.startedAt + PARTNER_TIMEOUT_MS - this.#clock.now();
    if (remainingMs <= 0) return run.proceed();
    let hasStarted = false;
    const startOnce = (): void => {
      if (hasStarted) return;
      hasStarted = true;
      run.proceed();
    };
    this.#clock.after(remainingMs, startOnce);
    partner.run.onEnd(startOnce);
  }
}

function startsProgramOrCallsWebhook(effect: Effect): boolean {
  return "argv" in effect || "url" in effect;
}

function startAfterAll(run: ActionRun, earlierRuns: ActiveRun[]): void {
  let remaining = earlierRuns.length;
  if (remaining === 0) return run.proceed();
  for (const earlier of earlierRuns) {
    earlier.run.onEnd(() => {
      remaining--;
      if (remaining === 0) run.proceed();
    });
  }
}
