/**
 * Reads, writes and queries an event node through its descriptor.
 *
 * @module
 */

import {
  encodeReport,
  EV_SYN,
  KEY_MAX,
  RECORD_BYTES,
  RecordParser,
  SYN_CONFIG,
} from "../device/records.ts";
import type { AxisRange, EventNode, NodeListener } from "../machine.ts";
import { ioctlRequest, isReadable, lastError, libc } from "./libc.ts";
import type { Poller } from "./poller.ts";

const READ_BYTES = 256 * RECORD_BYTES;
/** The size of a bitmap with one bit for each key. */
const KEY_BITMAP_BYTES = (KEY_MAX + 1) / 8;
/** `struct input_absinfo` has six 32-bit fields. */
const ABSINFO_FIELDS = 6;

// The `ioctl` requests of `linux/input.h`. Each last argument is the size of the data in bytes.
const EVIOCGREP = ioctlRequest("read", "E", 0x03, 8);
const EVIOCGKEY = ioctlRequest("read", "E", 0x18, KEY_BITMAP_BYTES);
const EVIOCGLED = ioctlRequest("read", "E", 0x19, 8);
const EVIOCGSW = ioctlRequest("read", "E", 0x1b, 8);
/** The request for axis 0. The number of the axis is added to it. */
const EVIOCGABS = ioctlRequest("read", "E", 0x40, ABSINFO_FIELDS * 4);
const EVIOCGRAB = ioctlRequest("write", "E", 0x90, 4);

/** Starts or ends exclusive access to an open node. On failure, returns the error's name. */
export function setGrab(descriptor: number, wanted: boolean): string | undefined {
  const result = libc().ioctlNumber(descriptor, EVIOCGRAB, wanted ? 1n : 0n);
  return result < 0 ? lastError() : undefined;
}

/**
 * Returns whether a node is grabbed through a different descriptor. Any records that are queued on
 * `descriptor` are discarded.
 *
 * The test writes a harmless record and checks whether it comes back, because Linux drops writes to
 * a node that someone else has grabbed. Testing with a real grab could swallow a key, or make a
 * remapper's own grab fail.
 */
export function isGrabbed(descriptor: number): boolean {
  const { read, write } = libc();
  const discarded = new Uint8Array(READ_BYTES);
  const probe = encodeReport([EV_SYN, SYN_CONFIG, 0]);
  let length: number;
  // Empty the queue, so that any record that can be read afterwards is new.
  do {
    length = read(descriptor, discarded, BigInt(READ_BYTES));
  } while (length === READ_BYTES);
  const wasWritten = write(descriptor, probe, BigInt(probe.length)) > 0;
  return wasWritten && !isReadable(descriptor, 0);
}

/** Takes ownership of `descriptor`, and delivers the records that arrive on it to `listener`. */
export function createEventNode(
  poller: Poller,
  descriptor: number,
  listener: NodeListener,
): EventNode {
  const { read, write, ioctl } = libc();
  const parser = new RecordParser(listener);
  const buffer = new Uint8Array(READ_BYTES);
  const capacity = BigInt(READ_BYTES);
  const view = new DataView(buffer.buffer);

  // All queries share one buffer for their answer, which is usually a bitmap.
  const answer = new Uint8Array(KEY_BITMAP_BYTES);
  const query = (request: bigint): boolean => ioctl(descriptor, request, answer) >= 0;
  const isBitSet = (bit: number): boolean => {
    const byte = answer[Math.floor(bit / 8)];
    return (byte & (1 << (bit % 8))) !== 0;
  };

  const node: EventNode = {
    descriptor,
    // Each call reads only once, so that a flood from one device cannot delay the others.
    read(): void {
      const length = read(descriptor, buffer, capacity);
      if (length < 0 && lastError() !== "EAGAIN") {
        node[Symbol.dispose]();
        return listener.unplugged();
      }
      parser.push(view, length);
      if (length < READ_BYTES) listener.drained();
    },
    write(report): void {
      write(descriptor, report, BigInt(report.length));
    },
    keysDown: () => query(EVIOCGKEY) ? [...Array(KEY_MAX + 1).keys()].filter(isBitSet) : [],
    axisRange(axis): AxisRange {
      const absinfo = new Int32Array(ABSINFO_FIELDS);
      ioctl(descriptor, EVIOCGABS + BigInt(axis), absinfo);
      const [value, min, max, _fuzz, flat, resolution] = absinfo;
      return { axis, value, min, max, flat, resolution };
    },
    isSwitchOn: (switchNumber) => query(EVIOCGSW) && isBitSet(switchNumber),
    isLit: (light) => query(EVIOCGLED) ? isBitSet(light) : undefined,
    repeatTimes: () => query(EVIOCGREP) ? [...new Uint32Array(answer.buffer, 0, 2)] : [],
    grab: (wanted) => setGrab(descriptor, wanted),
    [Symbol.dispose](): void {
      // The kernel will reuse the descriptor's number, and a late write must not reach another
      // file.
      descriptor = -1;
      registration[Symbol.dispose]();
    },
  };
  const registration = poller.adopt(descriptor, node.read);
  return node;
}
