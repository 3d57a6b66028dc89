import type { CachingIntegrator, PrimerOptions } from "./integrators/caching_integrator.ts";
import { Adams, Milne } from "./integrators/multistep.ts";

/**
 * The simulated time that the needle of a VU meter (an audio level meter, with a damping of 0.81)
 * takes to cover 99% of a sudden change. See `Needle` for the unit.
 */
const RISE_TIME = 4.05;
/**
 * The longest step, as a fraction of the shortest time constant. Even Euler's method is stable with
 * steps of this size.
 */
const MAX_STEP = 0.1;
/** The integrator restarts if one step's error exceeds this fraction of the remaining amplitude. */
const MAX_RELATIVE_ERROR = 1e-4;
/** An amplitude below this is too small to see. */
const REST_AMPLITUDE = 1e-3;

/** How a needle moves. */
export interface NeedleOptions extends PrimerOptions {
  method: "adams" | "milne";
  /** The time that the needle takes to reach a new value, if it has a VU meter's damping. */
  responseMs: number;
  /** The damping ratio. Below 1 the needle overshoots, and above 1 it approaches slowly. */
  damping: number;
  /** The time that one call of `advanceFrame` simulates. */
  frameMs: number;
}

/**
 * Simulates a meter's needle as a mass on a damped spring, pulled toward a target from 0 to 1:
 *
 *     acceleration = (target − position) − 2 × damping × speed
 *
 * Simulated time is scaled so that the undamped spring oscillates at one radian per unit of time.
 * Position and speed then have the same magnitude, and can be combined into one amplitude.
 */
export class Needle {
  #target = 0;
  /** The position and the speed. */
  #state = [0, 0];
  #integrator: CachingIntegrator;
  #stepsPerFrame: number;

  constructor({ method, responseMs, damping, frameMs, primer, subSteps }: NeedleOptions) {
    const frameTime = RISE_TIME * frameMs / responseMs;
    // This rate is the inverse of the shortest time constant. Damping above 1 increases it.
    const fastestRate = damping > 1 ? damping + Math.sqrt(damping ** 2 - 1) : 1;
    this.#stepsPerFrame = Math.ceil(frameTime * fastestRate / MAX_STEP);
    const Method = method === "milne" ? Milne : Adams;
    this.#integrator = new Method(
      (_time, [position, speed]) => [speed, this.#target - position - 2 * damping * speed],
      frameTime / this.#stepsPerFrame,
      { primer, subSteps },
    );
  }

  /** Usually from 0 to 1, but the needle can overshoot both ends. */
  get position(): number {
    return this.#state[0];
  }

  /** Whether the needle has settled on its target. */
  get isAtRest(): boolean {
    return this.#amplitude < REST_AMPLITUDE;
  }

  setTarget(target: number): void {
    if (target === this.#target) return;
    this.#target = target;
    this.#integrator.restart();
  }

  advanceFrame(): void {
    for (let step = 0; step < this.#stepsPerFrame; step++) {
      this.#state = this.#integrator.next(0, this.#state);
      // Milne's method has a spurious solution that grows while the true one decays. That solution
      // exists only in the integrator's cache, so a restart removes it.
      const error = Math.hypot(...(this.#integrator.error ?? []));
      if (error > MAX_RELATIVE_ERROR * this.#amplitude) this.#integrator.restart();
    }
    if (!this.isAtRest) return;
    this.#state = [this.#target, 0];
    this.#integrator.restart();
  }

  /** The size of the remaining motion around the target. */
  get #amplitude(): number {
    const [position, speed] = this.#state;
    return Math.hypot(position - this.#target, speed);
  }
}
