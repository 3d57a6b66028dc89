import { after } from "./timers.ts";

/**
 * Timers do not count the time that the machine sleeps, so an expiry checks the clock this often.
 */
const CHECK_MS = 1000;
/** The system's uptime comes in whole seconds, so a shorter sleep cannot be told from rounding. */
const MIN_SLEEP_MS = 2000;

let sleptMs = 0;
/** The offsets of the wall clock and of the uptime from the monotonic clock, when last measured. */
let last: { wall: number; uptime: number } | undefined;

/**
 * Returns the current time in milliseconds, on a clock that counts the machine's sleep but ignores
 * changes of the date. It is the monotonic clock plus the time slept. A sleep and a change of the
 * date both move the wall clock ahead, but only a sleep also moves the system's uptime.
 */
export function elapsedTime(): number {
  const now = performance.now();
  const wall = Date.now() - now;
  if (!last || Math.abs(wall - last.wall) >= MIN_SLEEP_MS) {
    const uptime = Deno.osUptime() * 1000 - now;
    const slept = last ? Math.min(wall - last.wall, uptime - last.uptime + 1000) : 0;
    if (slept >= MIN_SLEEP_MS) sleptMs += slept;
    last = { wall, uptime };
  }
  return now + sleptMs;
}

/** Calls `callback` once {@linkcode elapsedTime} reaches `time`. `wait` creates the timers. */
export function expireAt(time: number, callback: () => void, wait = after): Disposable {
  let timer = next();

  function next(): Disposable {
    const remainingMs = time - elapsedTime();
    if (remainingMs <= CHECK_MS) return wait(remainingMs, callback);
    return wait(CHECK_MS, () => {
      timer = next();
    });
  }
  return { [Symbol.dispose]: () => timer[Symbol.dispose]() };
}
