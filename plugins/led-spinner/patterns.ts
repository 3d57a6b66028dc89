/** Returns whether the light at `index`, in a row of `count` lights, is on at `step`. */
type Pattern = (step: number, index: number, count: number) => boolean;

/** The spinner's patterns. At step 0, all lights are off in every pattern. */
export const PATTERNS = {
  /** The lights turn on one after another, then turn off in the same order. */
  flip: (step, index, count) => Math.floor((step + count - 1 - index) / count) % 2 === 1,
  /** One light moves along the row, then starts again from the beginning. */
  chase: (step, index, count) => step > 0 && (step - 1) % Math.max(2, count) === index,
  /** One light moves to the end of the row and back. */
  bounce: (step, index, count) => {
    const period = Math.max(2, 2 * count - 2);
    const phase = (step - 1) % period;
    return step > 0 && Math.min(phase, period - phase) === index;
  },
  /** The row counts in binary, with the last light as the lowest bit. */
  binary: (step, index, count) => Math.floor(step / 2 ** (count - 1 - index)) % 2 === 1,
} satisfies Record<string, Pattern>;
