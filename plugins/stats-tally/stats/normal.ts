const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;
const NEWTON_STEPS = 10;
/** The power series has a term for each odd number up to this one. */
const LAST_ODD_DIVISOR = 81;
const CONTINUED_FRACTION_TERMS = 120;

/** Returns the z for which P(Z > z) = `tail`, where Z has the standard normal distribution. */
export function criticalValue(tail: number): number {
  if (tail > 0.5) return -criticalValue(1 - tail);
  if (tail === 0.5) return 0;
  if (tail === 0) return Infinity;
  // The tail's logarithm is concave, so Newton's method converges from above and never overshoots.
  let z = Math.sqrt(-2 * Math.log(tail));
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const ratio = millsRatio(z);
    z += (Math.log(ratio) - z * z / 2 - LOG_ROOT_TWO_PI - Math.log(tail)) * ratio;
  }
  return z;
}

/**
 * Returns P(Z > z) divided by the density at `z`. It uses a power series for small `z`, and a
 * continued fraction otherwise. Both are evaluated from the innermost term outwards.
 */
function millsRatio(z: number): number {
  let rest = 0;
  if (z < 2) {
    for (let odd = LAST_ODD_DIVISOR; odd > 1; odd -= 2) rest = z * z / odd * (1 + rest);
    return Math.exp(z * z / 2 + LOG_ROOT_TWO_PI) / 2 - z * (1 + rest);
  }
  for (let term = CONTINUED_FRACTION_TERMS; term > 0; term--) rest = term / (z + rest);
  return 1 / (z + rest);
}
