/** The size of `struct input_event` on 64-bit Linux, which is all that Deno runs on. */
export const RECORD_BYTES = 24;

export const EV_SYN = 0x00;
export const EV_KEY = 0x01;
export const EV_REL = 0x02;
export const EV_ABS = 0x03;
export const EV_MSC = 0x04;
export const EV_SW = 0x05;
export const EV_LED = 0x11;
export const EV_REP = 0x14;
export const REL_X = 0;
export const REL_Y = 1;
export const REL_HWHEEL = 6;
export const REL_WHEEL = 8;
/** `REL_WHEEL_HI_RES` and `REL_HWHEEL_HI_RES`, each with the wheel whose fractions it reports. */
export const FINE_AXES: ReadonlyMap<number, number> = new Map([[11, REL_WHEEL], [12, REL_HWHEEL]]);
/** The relative axes that come as `move` and `wheel`. */
const MOTION_AXES: readonly number[] = [REL_X, REL_Y, REL_HWHEEL, REL_WHEEL];
export const ABS_MISC = 0x28;
const [ABS_HAT0X, ABS_HAT3Y] = [0x10, 0x17];
export const MSC_SCAN = 4;
export const KEY_MAX = 0x2ff;
const SYN_REPORT = 0;
/** A record that readers ignore. */
export const SYN_CONFIG = 1;
const SYN_DROPPED = 3;

/** Our names of the lights, in the order of the kernel's `LED_*` numbers. */
export const LIGHT_NAMES: readonly string[] = ["num", "caps", "scroll", "compose", "kana"];

/** One `input_event`, less its time. */
export type InputRecord = readonly [type: number, code: number, value: number];

/** Whether an absolute axis is one of a hat's. */
export function isHatAxis(axis: number): boolean {
  return axis >= ABS_HAT0X && axis <= ABS_HAT3Y;
}

/** Whether it is, and has no steps between its middle and its ends. */
export function isHat({ axis, min, max }: { axis: number; min: number; max: number }): boolean {
  return isHatAxis(axis) && min >= -1 && max <= 1;
}

/** The number as a key of one way of a hat's axis. */
export function hatKeyOf(axis: number, value: number): number {
  return KEY_MAX + 1 + (axis - ABS_HAT0X) * 2 + Number(value > 0);
}

/** The record of a key, or of a hat's direction. */
export function recordOfKey(number: number, down: boolean): InputRecord {
  const way = number - KEY_MAX - 1;
  if (way < 0) return [EV_KEY, number, Number(down)];
  return [EV_ABS, ABS_HAT0X + (way >> 1), !down ? 0 : way & 1 ? 1 : -1];
}

/** What a stream of records tells. */
export interface RecordListener {
  /** A key, by its Linux number, came up (0), went down (1) or repeats (2). */
  key(number: number, value: number): void;
  /** Positive is right and down. */
  move(dx: number, dy: number): void;
  /** Positive is right and down. */
  wheel(dx: number, dy: number): void;
  /** Input that is neither a key nor motion. */
  other?(record: InputRecord): void;
  /** A report has ended. Its motion follows. */
  reported?(): void;
  /** A light changed, by our hand or another's. */
  light(number: number, on: boolean): void;
  /** The kernel's queue overflowed, so only the device knows its state. */
  lost(): void;
}

/** `records` and the `SYN_REPORT` that makes them count. */
export function encodeReport(...records: InputRecord[]): Uint8Array<ArrayBuffer> {
  const view = new DataView(new ArrayBuffer((records.length + 1) * RECORD_BYTES));
  for (const [index, [type, code, value]] of records.entries()) {
    view.setUint16(index * RECORD_BYTES + 16, type, true);
    view.setUint16(index * RECORD_BYTES + 18, code, true);
    view.setInt32(index * RECORD_BYTES + 20, value, true);
  }
  return new Uint8Array(view.buffer);
}

/** A new buffer would be a seventh of the time that a key spends here. */
const keyReports = new Map<number, { scan?: number; report: Uint8Array<ArrayBuffer> }>();

/** The report of a key, after its `MSC_SCAN` if it has one. It must not be changed. */
export function reportOfKey(number: number, down: boolean, scan?: number): Uint8Array<ArrayBuffer> {
  const known = keyReports.get(down ? number : -number);
  if (known && known.scan === scan) return known.report;
  const key = recordOfKey(number, down);
  const report = scan === undefined
    ? encodeReport(key)
    : encodeReport([EV_MSC, MSC_SCAN, scan], key);
  keyReports.set(down ? number : -number, { scan, report });
  return report;
}

/** Reads one node's records. Motion is summed over a report, which may span several reads. */
export class RecordParser {
  #listener: RecordListener;
  #motion = new Float64Array(REL_WHEEL + 1);
  #discarding = false;

  constructor(listener: RecordListener) {
    this.#listener = listener;
  }

  /** Takes the first `length` bytes of `view`. The kernel never splits a record. */
  push(view: DataView, length: number): void {
    for (let at = 0; at + RECORD_BYTES <= length; at += RECORD_BYTES) {
      const type = view.getUint16(at + 16, true);
      const code = view.getUint16(at + 18, true);
      const value = view.getInt32(at + 20, true);
      if (type === EV_SYN && code === SYN_REPORT) this.#endReport();
      else if (type === EV_SYN && code === SYN_DROPPED) this.#discarding = true;
      else if (this.#discarding) continue;
      else if (type === EV_KEY && code > 0 && code <= KEY_MAX) this.#listener.key(code, value);
      else if (type === EV_LED) this.#listener.light(code, value !== 0);
      else if (type === EV_REL && MOTION_AXES.includes(code)) this.#motion[code] += value;
      else if (type >= EV_REL && type <= EV_SW) this.#listener.other?.([type, code, value]);
    }
  }

  #endReport(): void {
    const motion = this.#motion;
    if (this.#discarding) {
      this.#discarding = false;
      this.#listener.lost();
    } else {
      this.#listener.reported?.();
      if (motion[REL_X] || motion[REL_Y]) this.#listener.move(motion[REL_X], motion[REL_Y]);
      // The kernel counts a turn away from the user as positive.
      if (motion[REL_HWHEEL] || motion[REL_WHEEL]) {
        this.#listener.wheel(motion[REL_HWHEEL], 0 - motion[REL_WHEEL]);
      }
    }
    motion.fill(0);
  }
}
