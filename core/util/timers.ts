/** `setTimeout` fires at once when given more than this. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

/** Calls `callback` once after `delayMs`, unless disposed first. */
export function after(delayMs: number, callback: () => void): Disposable {
  const timer = setTimeout(callback, Math.min(delayMs, MAX_DELAY_MS));
  return { [Symbol.dispose]: () => clearTimeout(timer) };
}

/**
 * Calls `callback` with 1, 2, 3… at each multiple of `intervalMs` on the monotonic clock, so it
 * neither drifts nor follows the wall clock. Ticks missed during a stall are skipped.
 */
export function every(intervalMs: number, callback: (tick: number) => void): Disposable {
  const start = performance.now();
  let tick = 0;
  let timer = setTimeout(fire, intervalMs);

  function fire(): void {
    const elapsed = performance.now() - start;
    tick = Math.max(tick + 1, Math.floor(elapsed / intervalMs));
    timer = setTimeout(fire, Math.max(0, (tick + 1) * intervalMs - elapsed));
    callback(tick);
  }
  return { [Symbol.dispose]: () => clearTimeout(timer) };
}

/**
 * Settles as `work` does, or rejects after `timeoutMs` with `error`, which may be just a message.
 */
export async function withTimeout<T>(
  work: T | Promise<T>,
  timeoutMs: number,
  error: Error | string,
): Promise<T> {
  const { promise, reject } = Promise.withResolvers<never>();
  using _timer = after(
    timeoutMs,
    () => reject(typeof error === "string" ? new Error(error) : error),
  );
  return await Promise.race([work, promise]);
}
