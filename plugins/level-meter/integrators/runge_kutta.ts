import { addWeightedSlopes, type Equation, Integrator } from "./integrator.ts";

/**
 * A single-step method. `euler` has order 1, `heun` 2, `rk3` 3, `rk4` and `gill` 4, and `fehlberg`
 * and `cash-karp` 5.
 */
export type RungeKuttaMethod = "euler" | "heun" | "rk3" | "rk4" | "gill" | "fehlberg" | "cash-karp";

/** The constant 1/√2, which appears in Gill's coefficients. */
const R = Math.SQRT1_2;

/**
 * The coefficients of each method, known as its Butcher tableau. There is one row for each stage
 * after the first, and a last row with the weights of the result.
 */
const TABLEAUX: Record<RungeKuttaMethod, number[][]> = {
  "euler": [[1]],
  "heun": [[1], [1 / 2, 1 / 2]],
  "rk3": [[1 / 2], [-1, 2], [1 / 6, 2 / 3, 1 / 6]],
  "rk4": [[1 / 2], [0, 1 / 2], [0, 0, 1], [1 / 6, 1 / 3, 1 / 3, 1 / 6]],
  "gill": [[1 / 2], [R - 1 / 2, 1 - R], [0, -R, 1 + R], [1 / 6, (1 - R) / 3, (1 + R) / 3, 1 / 6]],
  "fehlberg": [
    [1 / 4],
    [3 / 32, 9 / 32],
    [1932 / 2197, -7200 / 2197, 7296 / 2197],
    [439 / 216, -8, 3680 / 513, -845 / 4104],
    [-8 / 27, 2, -3544 / 2565, 1859 / 4104, -11 / 40],
    [16 / 135, 0, 6656 / 12825, 28561 / 56430, -9 / 50, 2 / 55],
  ],
  "cash-karp": [
    [1 / 5],
    [3 / 40, 9 / 40],
    [3 / 10, -9 / 10, 6 / 5],
    [-11 / 54, 5 / 2, -70 / 27, 35 / 27],
    [1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096],
    [37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771],
  ],
};

/**
 * An explicit Runge–Kutta method. It needs no earlier steps, so it can take the first steps for a
 * `CachingIntegrator`.
 *
 * @example
 * ```ts
 * const growth = new RungeKutta((_x, y) => y, 0.1, { method: "heun" });
 * growth.next(0, [1]); // [1.105]
 * ```
 */
export class RungeKutta extends Integrator {
  #tableau: number[][];

  /** `method` defaults to `rk4`, the classical Runge–Kutta method. */
  constructor(
    equation: Equation,
    stepSize: number,
    { method = "rk4" }: { method?: RungeKuttaMethod } = {},
  ) {
    super(equation, stepSize);
    if (!Object.hasOwn(TABLEAUX, method)) {
      const known = Object.keys(TABLEAUX).join(", ");
      throw new RangeError(`Cannot integrate with "${method}": the methods are ${known}`);
    }
    this.#tableau = TABLEAUX[method];
  }

  /** Returns the state at `x + stepSize`, given the state `y` at `x`. */
  next(x: number, y: readonly number[]): number[] {
    const slopes: (readonly number[])[] = [];
    let stage = [...y];
    let fraction = 0;
    for (const row of this.#tableau) {
      slopes.push(this.equation(x + fraction * this.stepSize, stage));
      stage = addWeightedSlopes(y, this.stepSize, row, slopes);
      // The sum of a row says where in the step the next slope is evaluated.
      fraction = row.reduce((sum, weight) => sum + weight);
    }
    return stage;
  }
}
