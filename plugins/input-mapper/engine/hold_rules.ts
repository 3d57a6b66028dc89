/**
 * The hold rules, which decide whether a tap-hold key was meant as a tap or as a hold.
 *
 * In the examples, F types "f" when tapped and acts as Control when held. `+F` is a press, `-F` is
 * a release, and a number is a wait in milliseconds. `holdMs` is 300.
 *
 * With no other key, every rule except `instant` goes by time:
 *
 * ```text
 * +F 100 -F          f
 * +F 300 +C -C -F    Control+C
 * ```
 *
 * The rules differ in what happens when another key goes down before `holdMs` has passed.
 *
 * **`roll`** is called *permissive hold* in the keyboard firmware QMK. The other key is queued, and
 * the first release decides:
 *
 * ```text
 * +F +C -C -F        Control+C    C was tapped while F was down.
 * +F +C -F -C        f c          The fingers rolled from F to C, as in fast typing.
 * ```
 *
 * **`time`** also queues the other key, but only `holdMs` can make a hold:
 *
 * ```text
 * +F +C -C -F        f c
 * +F +C -C 300 -F    Control+C
 * ```
 *
 * **`eager`** is QMK's "hold on other key press":
 *
 * ```text
 * +F +C -F -C        Control+C
 * ```
 *
 * **`alone`** is the opposite. Another key on the same device makes a tap:
 *
 * ```text
 * +F +C 300 -C -F    f c
 * ```
 *
 * **`instant`** is called `overload` in the remapper keyd. The hold fires as soon as the key goes
 * down. If the key comes up before any other key is pressed, the tap fires as well. Only the
 * binding's own `holdMs`, if it has one, limits how long that tap may take.
 *
 * ```text
 * +F +C -F -C        Control+C
 * +F 900 -F          f            Control is held for the 900 ms.
 * ```
 *
 * @module
 */

import type { TapHoldOptions } from "./keymap.ts";
import { providedBits } from "./modifiers.ts";
import { isSameKey, type KeyEvent, type Resolution, type Stroke, type Timing } from "./types.ts";

/** A pause in typing is short if it lasts less than this many times `typingMs`. */
const SHORT_PAUSE_FACTOR = 2;
/** After a short pause, permissive hold is delayed by this fraction of `holdMs`. */
const PERMISSIVE_HOLD_FRACTION = 0.6;

/** Whether later key presses must be queued until this pending stroke is resolved. */
export function queuesLaterKeys(stroke: Stroke): boolean {
  const rule = stroke.entry.actions.tapHold?.rule;
  return stroke.down && (rule === "roll" || rule === "time");
}

/**
 * Decides between tap and hold from the queued events, under the rules `roll` and `time`. Returns
 * undefined if the events do not decide it yet. `deadline` is when the stroke's `holdMs` ends.
 */
export function resolutionFromQueue(
  stroke: Stroke,
  deadline: number,
  queue: readonly KeyEvent[],
): Resolution | undefined {
  for (const [index, event] of queue.entries()) {
    if (event.time >= deadline) return "hold";
    if (event.down) continue;
    if (stroke.keys.some((key) => isSameKey(key, event))) return "press";

    // Permissive hold: another key went both down and up. A modifier key does not count.
    const canCauseHold = event.time >= stroke.permissiveHoldFrom && providedBits(event.code) === 0;
    if (canCauseHold && isPressQueued(queue, index)) return "hold";
  }
  return undefined;
}

/** Whether the release at `index` belongs to a press that is earlier in the same queue. */
export function isPressQueued(queue: readonly KeyEvent[], index: number): boolean {
  const release = queue[index];
  return queue.findIndex((event) => isSameKey(event, release)) < index;
}

/**
 * Decides how a pending stroke is resolved when the input `code` is about to act. Returns
 * undefined if the stroke can stay pending.
 */
export function resolutionOnInterrupt(
  stroke: Stroke,
  code: string,
  device: string,
): Resolution | undefined {
  const { keys, down, entry: { actions } } = stroke;
  // The input has already left the queue, as happens to keys that were waiting for a chord.
  if (queuesLaterKeys(stroke)) return "press";
  if (down && actions.tapHold?.rule === "eager") return "hold";
  if (keys.at(-1)!.device !== device) return undefined;

  if (down) {
    // The tap must come before the new input. If a tap would do nothing, the hold may still come.
    const tapHasEffect = actions.press !== undefined || keys[0].passThrough;
    return tapHasEffect ? "press" : undefined;
  }
  // The stroke has been released, and is waiting for the second half of a double tap.
  const mayBeSecondTap = keys.some((key) => key.code === code);
  return mayBeSecondTap ? undefined : "press";
}

/**
 * Whether a tap-hold key follows a typed character so closely that it is a tap immediately. This
 * prevents a letter that is also a modifier from acting as one during fast typing. It applies to
 * the rule `roll`, and to any binding that sets its own `typingMs`.
 */
export function isTypingStreak(
  tapHold: TapHoldOptions | undefined,
  msSinceTyping: number,
  timing: Timing,
): boolean {
  const defaultMs = tapHold?.rule === "roll" ? timing.typingMs : 0;
  const typingMs = tapHold?.typingMs ?? defaultMs;
  return typingMs > 0 && msSinceTyping < typingMs;
}

/**
 * Returns how long a key must be down before permissive hold applies: `-Infinity` if it applies
 * from the start, and `Infinity` if it never does.
 *
 * After only a short pause in typing, a quick tap while another key is down is probably still
 * typing. With the default times, `+F 100 +C -C -F` types "f c" if it starts 250 ms after the last
 * character, and sends Control+C if it starts after 400 ms. A binding with its own `typingMs` has
 * no delay.
 */
export function permissiveHoldDelay(
  tapHold: TapHoldOptions | undefined,
  msSinceTyping: number,
  timing: Timing,
): number {
  if (tapHold?.rule !== "roll") return Infinity;
  const isShortPause = msSinceTyping < SHORT_PAUSE_FACTOR * timing.typingMs;
  if (!isShortPause || tapHold.typingMs !== undefined) return -Infinity;
  return (tapHold.holdMs ?? timing.holdMs) * PERMISSIVE_HOLD_FRACTION;
}
