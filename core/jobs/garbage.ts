/** Heap bytes for each byte of a buffer. With 2, a minor collection comes at least every 16 MiB. */
const RATIO = 2;
/** The size of an array's element. */
const SLOT_BYTES = 8;
/** An array of this length still fits among V8's ordinary young objects. */
const MAX_SLOTS = 8192;

/** Holds the latest array, so that the compiler cannot remove its allocation. */
const latest: unknown[][] = [];

/**
 * Allocates short-lived garbage on the heap, in proportion to a buffer of `bytes`.
 *
 * Buffers lie outside the heap, so they do not bring the next minor collection closer. V8 lets
 * about 64 MiB of them pile up and then marks the whole heap, which delays keys by several
 * milliseconds. Matching them with heap garbage has them freed earlier, by minor collections that
 * take about a millisecond. Deno has no way to request one without a flag at start-up.
 */
export function matchWithGarbage(bytes: number): void {
  for (let slots = Math.floor(bytes * RATIO / SLOT_BYTES); slots > 0; slots -= MAX_SLOTS) {
    latest[0] = new Array(Math.min(slots, MAX_SLOTS));
  }
}
