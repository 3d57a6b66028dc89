import { CachingIntegrator, type PrimerOptions, type Step } from "./caching_integrator.ts";
import { addWeightedSlopes, type Equation } from "./integrator.ts";

// The weights and error factors in this file are the standard coefficients of each method.

/**
 * The Adams–Bashforth–Moulton predictor-corrector method, of order 4.
 *
 * @example
 * ```ts
 * const growth = new Adams((_x, y) => y, 0.1);
 * let y = [1];
 * for (let step = 0; step < 10; step++) y = growth.next(step / 10, y);
 * console.log(y, growth.error, growth.cachedY(1)); // y is about [2.71828]
 * ```
 */
export class Adams extends CachingIntegrator {
  /** Creates an integrator that caches the last four states. */
  constructor(equation: Equation, stepSize: number, options?: PrimerOptions) {
    super(equation, stepSize, 4, options);
  }

  /** Predicts the next state from the cache, then corrects it once using the predicted slope. */
  protected step(x: number): Step {
    const h = this.stepSize;
    const slopes = [0, 1, 2, 3].map((stepsBack) => this.cachedDy(stepsBack));
    const predicted = addWeightedSlopes(this.cachedY(0), h / 24, [55, -59, 37, -9], slopes);
    slopes.unshift(this.equation(x + h, predicted));
    const y = addWeightedSlopes(this.cachedY(0), h / 24, [9, 19, -5, 1], slopes);
    return { y, error: estimateError(predicted, y, 19 / 270) };
  }
}

/**
 * Milne's predictor with Simpson's rule as the corrector, of order 4. It is only weakly stable:
 * if the solution decays, an error that alternates in sign can grow larger than the solution. Check
 * `error` after each step, and call `restart` when it becomes too large.
 *
 * @example
 * ```ts
 * const decay = new Milne((_x, [y]) => [-y], 0.1);
 * let y = [1];
 * for (let step = 0; step < 1000; step++) {
 *   y = decay.next(step / 10, y);
 *   if (decay.error && decay.error[0] > 1e-5 * y[0]) decay.restart();
 * }
 * ```
 */
export class Milne extends CachingIntegrator {
  /** Creates an integrator that caches the last four states. */
  constructor(equation: Equation, stepSize: number, options?: PrimerOptions) {
    super(equation, stepSize, 4, options);
  }

  /** Predicts the next state from the cache, then corrects it once using the predicted slope. */
  protected step(x: number): Step {
    const h = this.stepSize;
    const slopes = [0, 1, 2].map((stepsBack) => this.cachedDy(stepsBack));
    const predicted = addWeightedSlopes(this.cachedY(3), 4 * h / 3, [2, -1, 2], slopes);
    slopes.unshift(this.equation(x + h, predicted));
    const y = addWeightedSlopes(this.cachedY(1), h / 3, [1, 4, 1], slopes);
    return { y, error: estimateError(predicted, y, 1 / 29) };
  }
}

/**
 * Estimates the error of a corrected state. If the predictor and the corrector have the same order,
 * the error is a known `factor` times the difference between their results.
 */
function estimateError(predicted: number[], corrected: number[], factor: number): number[] {
  return corrected.map((value, component) => factor * Math.abs(value - predicted[component]));
}
