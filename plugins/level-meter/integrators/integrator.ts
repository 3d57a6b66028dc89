/** A differential equation. It returns the derivative of each component of the state `y` at `x`. */
export type Equation = (x: number, y: readonly number[]) => readonly number[];

/** Solves the ordinary differential equation y′ = f(x, y) numerically, in steps of a fixed size. */
export abstract class Integrator {
  /** The equation to solve. */
  readonly equation: Equation;
  #stepSize: number;

  /** `stepSize` is how far each step advances x. */
  constructor(equation: Equation, stepSize: number) {
    this.equation = equation;
    this.#stepSize = validateStepSize(stepSize);
  }

  /** How far each step advances x. Changing it restarts the integrator. */
  get stepSize(): number {
    return this.#stepSize;
  }

  set stepSize(stepSize: number) {
    if (stepSize === this.#stepSize) return;
    this.#stepSize = validateStepSize(stepSize);
    this.restart();
  }

  /** Discards the earlier steps. Call this after a sudden change of the state or the equation. */
  restart(): void {}

  /** Returns the state at `x + stepSize`, given the state `y` at `x`. */
  abstract next(x: number, y: readonly number[]): number[];
}

/** Returns `y + scale × Σ weights[i] × slopes[i]`. */
export function addWeightedSlopes(
  y: readonly number[],
  scale: number,
  weights: readonly number[],
  slopes: readonly (readonly number[])[],
): number[] {
  return y.map((value, component) =>
    value +
    scale * weights.reduce((sum, weight, index) => sum + weight * slopes[index][component], 0)
  );
}

function validateStepSize(stepSize: number): number {
  if (Number.isFinite(stepSize) && stepSize !== 0) return stepSize;
  throw new RangeError(`Cannot take steps of ${stepSize}: the step size must be finite and not 0`);
}
