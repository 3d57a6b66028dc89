/** Splits long work on the main thread into slices, so that keys are handled in between. @module */

import { setTimeout as sleep } from "node:timers/promises";

/** How long work goes on before it lets keys through. */
const SLICE_MS = 2;

let lastYieldAt = -Infinity;

/**
 * Lets the event loop handle the input that has arrived, unless it has only just done so. This
 * sleeps, because the thread that reads keys may be waiting for the same processor core.
 */
export async function yieldToInput(): Promise<void> {
  if (performance.now() - lastYieldAt < SLICE_MS) return;
  await sleep(1);
  lastYieldAt = performance.now();
}

/** Calls `visit` with each item, and yields to input every few milliseconds. */
export async function forEachInSlices<T>(
  items: Iterable<T>,
  visit: (item: T) => void,
): Promise<void> {
  let sliceEnd = performance.now() + SLICE_MS;
  for (const item of items) {
    visit(item);
    if (performance.now() < sliceEnd) continue;
    await yieldToInput();
    sliceEnd = performance.now() + SLICE_MS;
  }
}
