/**
 * Encodes and parses the data that is read from and written to an event node.
 *
 * A "record" is one `struct input_event`, which has a type, a code and a value. A "report" is a
 * group of records that happened together, and ends with a `SYN_REPORT` record. For example, a
 * press of the A key is the report `[EV_MSC, MSC_SCAN, 0x70004]`, `[EV_KEY, 30, 1]`, `SYN_REPORT`.
 * Constants with a prefix such as `EV_` or `REL_` have the kernel's names.
 *
 * @module
 */

/** The size of a record on 64-bit Linux. Deno does not run on 32-bit systems. */
export const RECORD_BYTES = 24;
// A record starts with a timestamp of 16 bytes, which the driver does not use.
const TYPE_OFFSET = 16;
const CODE_OFFSET = 18;
const VALUE_OFFSET = 20;

export const EV_SYN = 0x00;
export const EV_KEY = 0x01;
export const EV_REL = 0x02;
export const EV_ABS = 0x03;
export const EV_MSC = 0x04;
export const EV_SW = 0x05;
export const EV_LED = 0x11;
export const EV_REP = 0x14;

const SYN_REPORT = 0;
/** Programs that read a node ignore this record. */
export const SYN_CONFIG = 1;
/**
 * The kernel's queue of unread records has overflowed. The records up to the next `SYN_REPORT` are
 * incomplete.
 */
const SYN_DROPPED = 3;

export const KEY_MAX = 0x2ff;
// The values of an `EV_KEY` record.
export const KEY_RELEASED = 0;
export const KEY_PRESSED = 1;
export const KEY_REPEATED = 2;

export const REL_X = 0;
export const REL_Y = 1;
export const REL_HWHEEL = 6;
export const REL_WHEEL = 8;
const REL_WHEEL_HI_RES = 11;
const REL_HWHEEL_HI_RES = 12;

export const ABS_HAT0X = 0x10;
export const ABS_HAT3Y = 0x17;
export const ABS_MISC = 0x28;

/** The hardware's own number for a key. This record comes just before the key's record. */
export const MSC_SCAN = 4;

/** Maps each high-resolution axis, which reports fractions of a notch, to its ordinary wheel. */
export const HI_RES_WHEELS: ReadonlyMap<number, number> = new Map([
  [REL_WHEEL_HI_RES, REL_WHEEL],
  [REL_HWHEEL_HI_RES, REL_HWHEEL],
]);

/** The relative axes that the parser reports through `move` and `wheel`. */
const MOTION_AXES: readonly number[] = [REL_X, REL_Y, REL_HWHEEL, REL_WHEEL];

/** The types of the records that the parser reports through `other`, unless they are motion. */
const OTHER_INPUT_TYPES: readonly number[] = [EV_REL, EV_ABS, EV_MSC, EV_SW];

/** The names of the lights in blinkbus, indexed by the kernel's `LED_*` numbers. */
export const LIGHT_NAMES: readonly string[] = ["num", "caps", "scroll", "compose", "kana"];

/** A record without its timestamp. */
export type InputRecord = readonly [type: number, code: number, value: number];

/** Receives the input that a {@linkcode RecordParser} finds. */
export interface RecordListener {
  /** `key` is the kernel's number. `value` is `KEY_RELEASED`, `KEY_PRESSED` or `KEY_REPEATED`. */
  key(key: number, value: number): void;
  /** The pointer has moved. Positive values mean right and down. */
  move(dx: number, dy: number): void;
  /** A wheel has turned by whole notches. Positive values mean right and down. */
  wheel(dx: number, dy: number): void;
  /** Receives any other input, such as a switch, an absolute axis or a scan code. */
  other?(record: InputRecord): void;
  /** Called at the end of each report, before the report's `move` and `wheel`. */
  reportEnded?(): void;
  /** This or another program has changed a light. */
  light(light: number, on: boolean): void;
  /** The kernel's queue has overflowed, so the device's state must be queried again. */
  lost(): void;
}

/** Encodes `records`, followed by the `SYN_REPORT` that makes the kernel deliver them. */
export function encodeReport(...records: InputRecord[]): Uint8Array<ArrayBuffer> {
  // The extra record is left as zeros, which is a SYN_REPORT.
  const view = new DataView(new ArrayBuffer((records.length + 1) * RECORD_BYTES));
  for (const [index, [type, code, value]] of records.entries()) {
    const offset = index * RECORD_BYTES;
    view.setUint16(offset + TYPE_OFFSET, type, true);
    view.setUint16(offset + CODE_OFFSET, code, true);
    view.setInt32(offset + VALUE_OFFSET, value, true);
  }
  return new Uint8Array(view.buffer);
}

/** Parses the records of one node. Motion is summed over a report, which may span several reads. */
export class RecordParser {
  #listener: RecordListener;
  /** The motion of the current report, indexed by axis. */
  #motion = new Float64Array(REL_WHEEL + 1);
  /** True from a `SYN_DROPPED` until the end of its report. */
  #discarding = false;

  constructor(listener: RecordListener) {
    this.#listener = listener;
  }

  /** Parses the first `length` bytes of `view`. The kernel never splits a record between reads. */
  push(view: DataView, length: number): void {
    for (let offset = 0; offset + RECORD_BYTES <= length; offset += RECORD_BYTES) {
      const type = view.getUint16(offset + TYPE_OFFSET, true);
      const code = view.getUint16(offset + CODE_OFFSET, true);
      const value = view.getInt32(offset + VALUE_OFFSET, true);
      if (type === EV_SYN && code === SYN_REPORT) this.#endReport();
      else if (type === EV_SYN && code === SYN_DROPPED) this.#discarding = true;
      else if (this.#discarding) continue;
      else if (type === EV_KEY && code > 0 && code <= KEY_MAX) this.#listener.key(code, value);
      else if (type === EV_LED) this.#listener.light(code, value !== 0);
      else if (type === EV_REL && MOTION_AXES.includes(code)) this.#motion[code] += value;
      else if (OTHER_INPUT_TYPES.includes(type)) this.#listener.other?.([type, code, value]);
    }
  }

  #endReport(): void {
    const motion = this.#motion;
    if (this.#discarding) {
      this.#discarding = false;
      this.#listener.lost();
    } else {
      this.#listener.reportEnded?.();
      if (motion[REL_X] || motion[REL_Y]) this.#listener.move(motion[REL_X], motion[REL_Y]);
      if (motion[REL_HWHEEL] || motion[REL_WHEEL]) {
        // The kernel counts a turn away from the user as positive, so the sign is inverted.
        // Subtracting from 0 avoids the -0 that a unary minus would produce.
        this.#listener.wheel(motion[REL_HWHEEL], 0 - motion[REL_WHEEL]);
      }
    }
    motion.fill(0);
  }
}
