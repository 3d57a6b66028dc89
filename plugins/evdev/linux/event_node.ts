import type { EventNode, NodeListener, Range } from "../machine.ts";
import {
  encodeReport,
  EV_SYN,
  KEY_MAX,
  RECORD_BYTES,
  RecordParser,
  SYN_CONFIG,
} from "../device/records.ts";
import { isReadable, lastError, libc, request } from "./libc.ts";
import type { Poller } from "./poller.ts";

const KEY_BYTES = (KEY_MAX + 1) / 8;
const READ_BYTES = 256 * RECORD_BYTES;
const EVIOCGREP = request("R", "E", 0x03, 8);
const EVIOCGKEY = request("R", "E", 0x18, KEY_BYTES);
const EVIOCGLED = request("R", "E", 0x19, 8);
const EVIOCGSW = request("R", "E", 0x1b, 8);
const EVIOCGABS = request("R", "E", 0x40, 24);
const EVIOCGRAB = request("W", "E", 0x90, 4);

/** Starts or ends exclusive access to an open node, and gives the error's name if it cannot. */
export function grab(descriptor: number, wanted: boolean): string | undefined {
  return libc().ioctlNumber(descriptor, EVIOCGRAB, wanted ? 1n : 0n) < 0 ? lastError() : undefined;
}

/**
 * Whether a node is grabbed through another descriptor than this, whose waiting records are lost.
 * Linux then drops what we write. Trying a grab instead could swallow a key, or foil a remapper.
 */
export function isGrabbed(descriptor: number): boolean {
  const { read, write } = libc();
  const waiting = new Uint8Array(READ_BYTES);
  const probe = encodeReport([EV_SYN, SYN_CONFIG, 0]);
  while (read(descriptor, waiting, BigInt(READ_BYTES)) === READ_BYTES);
  return write(descriptor, probe, BigInt(probe.length)) > 0 && !isReadable(descriptor, 0);
}

/** Takes over `descriptor`, and tells `listener` of the records that arrive on it. */
export function readNode(poller: Poller, descriptor: number, listener: NodeListener): EventNode {
  const { read, write, ioctl } = libc();
  const parser = new RecordParser(listener);
  const buffer = new Uint8Array(READ_BYTES);
  const capacity = BigInt(READ_BYTES);
  const view = new DataView(buffer.buffer);
  const bits = new Uint8Array(KEY_BYTES);
  const isSet = (bit: number): boolean => (bits[bit >> 3] >> (bit & 7) & 1) === 1;

  const node: EventNode = {
    descriptor,
    // One read a turn, so that a flood from one device holds up no other.
    read(): void {
      const length = read(descriptor, buffer, capacity);
      if (length < 0 && lastError() !== "EAGAIN") {
        node[Symbol.dispose]();
        return listener.gone();
      }
      parser.push(view, length);
      if (length < READ_BYTES) listener.drained();
    },
    write: (report) => void write(descriptor, report, BigInt(report.length)),
    keysDown: () =>
      ioctl(descriptor, EVIOCGKEY, bits) < 0 ? [] : [...Array(KEY_MAX + 1).keys()].filter(isSet),
    range(axis): Range {
      const info = new Int32Array(6);
      ioctl(descriptor, EVIOCGABS + BigInt(axis), info);
      const [value, min, max, _fuzz, flat, resolution] = info;
      return { axis, value, min, max, flat, resolution };
    },
    isOn: (number) => ioctl(descriptor, EVIOCGSW, bits) >= 0 && isSet(number),
    isLit: (light) => ioctl(descriptor, EVIOCGLED, bits) < 0 ? undefined : isSet(light),
    repeatTimes: () =>
      ioctl(descriptor, EVIOCGREP, bits) < 0 ? [] : [...new Uint32Array(bits.buffer, 0, 2)],
    grab: (wanted) => grab(descriptor, wanted),
    [Symbol.dispose](): void {
      // The number will soon be another file's, which a late write must not reach.
      descriptor = -1;
      polled[Symbol.dispose]();
    },
  };
  const polled = poller.adopt(descriptor, node.read);
  return node;
}
