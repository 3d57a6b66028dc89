import { after } from "./timers.ts";

/** No timer fires because the machine has woken, so an expiry looks at the clock this often. */
const CHECK_MS = 1000;
/** The system's uptime comes in whole seconds, so a shorter sleep cannot be told from rounding. */
const MIN_SLEEP_MS = 2000;

let sleptMs = 0;
let last: { wall: number; uptime: number } | undefined;

/**
 * The monotonic clock, plus the time that the machine has slept. A sleep and a change of the date
 * both move the wall clock ahead, but only a sleep moves the system's uptime with it.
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

/** Calls `callback` once {@linkcode elapsedTime} reaches `time`, on timers that `wait` makes. */
export function expireAt(time: number, callback: () => void, wait = after): Disposable {
  let timer = next();

  function next(): Disposable {
    const remainingMs = time - elapsedTime();
    if (remainingMs <= CHECK_MS) return wait(remainingMs, callback);
    return wait(CHECK_MS, () => timer = next());
  }
  return { [Symbol.dispose]: () => timer[Symbol.dispose]() };
}
