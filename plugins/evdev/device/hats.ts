/**
 * A hat is the directional pad of a gamepad or joystick. Linux reports it as two absolute axes with
 * the values -1, 0 and 1, but blinkbus treats each direction as a key. These keys are numbered from
 * `KEY_MAX + 1`, two for each axis, with the negative direction first.
 *
 * @module
 */

import type { AxisRange } from "../machine.ts";
import { ABS_HAT0X, ABS_HAT3Y, EV_ABS, EV_KEY, type InputRecord, KEY_MAX } from "./records.ts";

const FIRST_HAT_KEY = KEY_MAX + 1;

export function isHatAxis(axis: number): boolean {
  return axis >= ABS_HAT0X && axis <= ABS_HAT3Y;
}

/** Whether an axis belongs to a hat, and has no positions between its centre and its ends. */
export function isDigitalHat({ axis, min, max }: AxisRange): boolean {
  return isHatAxis(axis) && min >= -1 && max <= 1;
}

/**
 * Returns the key number for one direction of a hat's axis. The sign of `value` is the direction.
 */
export function hatKeyOf(axis: number, value: number): number {
  return FIRST_HAT_KEY + (axis - ABS_HAT0X) * 2 + (value > 0 ? 1 : 0);
}

/** Returns the record that presses or releases a key, which may be a direction of a hat. */
export function recordOfKey(key: number, down: boolean): InputRecord {
  if (key < FIRST_HAT_KEY) return [EV_KEY, key, down ? 1 : 0];
  const index = key - FIRST_HAT_KEY;
  const axis = ABS_HAT0X + Math.floor(index / 2);
  const direction = index % 2 === 0 ? -1 : 1;
  return [EV_ABS, axis, down ? direction : 0];
}
