import { type Equation, Integrator } from "./integrator.ts";
import { RungeKutta, type RungeKuttaMethod } from "./runge_kutta.ts";

/** Options for the primer: the single-step method that fills the cache of a multistep method. */
export interface PrimerOptions {
  /** The method for the first steps. Defaults to `rk4`. */
  primer?: RungeKuttaMethod;
  /** How many smaller steps the primer splits each step into. Defaults to 10. */
  subSteps?: number;
}

/** The result of one step of a multistep method. */
export interface Step {
  /** The new state. */
  y: number[];
  /** The estimated error that the step has added to each component of the state. */
  error: number[];
}

/** A state and its derivative. */
interface CacheEntry {
  y: readonly number[];
  dy: readonly number[];
}

/**
 * The base class of multistep methods, which compute each step from a cache of the latest states
 * and derivatives. See `Adams` for an example.
 *
 * The cache is empty at first, so a Runge–Kutta method called the primer takes the first steps. If
 * the cache holds four states, the primer takes five steps. The primer runs again after `restart`
 * or a change of `stepSize`.
 */
export abstract class CachingIntegrator extends Integrator {
  #cacheSize: number;
  #primer: RungeKutta;
  #subSteps: number;
  /** Newest first. */
  #cache: CacheEntry[] = [];
  #stepCount = 0;
  #error: readonly number[] | undefined;

  /** `places` is the size of the cache: the number of earlier states that the method needs. */
  constructor(
    equation: Equation,
    stepSize: number,
    places: number,
    { primer, subSteps = 10 }: PrimerOptions = {},
  ) {
    super(equation, stepSize);
    validateCount("places", places);
    validateCount("subSteps", subSteps);
    this.#cacheSize = places;
    this.#primer = new RungeKutta(equation, stepSize, { method: primer });
    this.#subSteps = subSteps;
  }

  /** Whether the primer has finished, so that the cache can be read. */
  get primed(): boolean {
    return this.#stepCount > this.#cacheSize;
  }

  /**
   * The estimated error of the latest step, for each component. Undefined if the primer took that
   * step.
   */
  get error(): readonly number[] | undefined {
    return this.#error;
  }

  /** Empties the cache. The following call of `next` starts the primer from its `y` argument. */
  override restart(): void {
    this.#cache = [];
    this.#stepCount = 0;
    this.#error = undefined;
  }

  /**
   * Returns the state at `x + stepSize`. Once primed, the integrator uses its cache and ignores
   * `y`.
   */
  next(x: number, y: readonly number[]): number[] {
    const step = this.primed ? this.step(x) : { y: this.#stepWithPrimer(x, y), error: undefined };
    this.#cache.unshift({ y: step.y, dy: [...this.equation(x + this.stepSize, step.y)] });
    this.#cache.splice(this.#cacheSize);
    this.#stepCount++;
    this.#error = step.error;
    return [...step.y];
  }

  /**
   * Returns the state from `stepsBack` steps ago, where 0 is the latest. Throws if the integrator
   * is not primed, or if the cache does not reach that far back.
   */
  cachedY(stepsBack: number): readonly number[] {
    return this.#cacheEntry(stepsBack).y;
  }

  /** Returns the derivative from `stepsBack` steps ago. Throws in the same cases as `cachedY`. */
  cachedDy(stepsBack: number): readonly number[] {
    return this.#cacheEntry(stepsBack).dy;
  }

  /** Computes the state at `x + stepSize`, using only the cache. */
  protected abstract step(x: number): Step;

  #stepWithPrimer(x: number, y: readonly number[]): number[] {
    const subStepSize = this.stepSize / this.#subSteps;
    this.#primer.stepSize = subStepSize;
    let state = [...y];
    for (let index = 0; index < this.#subSteps; index++) {
      state = this.#primer.next(x + index * subStepSize, state);
    }
    return state;
  }

  #cacheEntry(stepsBack: number): CacheEntry {
    if (!this.primed) {
      throw new RangeError(`Cannot read the cache before ${this.#cacheSize + 1} steps are taken`);
    }
    const entry = this.#cache[stepsBack];
    if (entry) return entry;
    throw new RangeError(
      `Cannot look ${stepsBack} steps back: the cache has only 0 to ${this.#cacheSize - 1}`,
    );
  }
}

function validateCount(name: string, count: number): void {
  if (Number.isInteger(count) && count > 0) return;
  throw new RangeError(`Cannot set ${name} to ${count}: it must be a whole number above 0`);
}
