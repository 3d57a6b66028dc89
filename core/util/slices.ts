import { setImmediate } from "node:timers/promises";

/** How long {@linkcode forEachInSlices} works before it lets keys through. */
const SLICE_MS = 2;

/** Lets the event loop handle the keys and other input that have arrived. */
export function yieldToInput(): Promise<void> {
  return setImmediate();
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
