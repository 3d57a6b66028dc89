import { type InputOutput, linuxKeyOf, Problem, quote } from "../../../core/mod.ts";
import { detailsOfOpenError } from "../advice.ts";
import { recordOfKey } from "../device/hats.ts";
import {
  encodeReport,
  EV_KEY,
  EV_REL,
  HI_RES_WHEELS,
  type InputRecord,
  KEY_MAX,
  REL_HWHEEL,
  REL_WHEEL,
  REL_X,
  REL_Y,
} from "../device/records.ts";
import { isKeyboardOrMouseKey } from "../discovery/capabilities.ts";
import { OWN_PHYS_PREFIX } from "../discovery/hardware.ts";
import type { Machine, NodeIdentity, UinputNode } from "../machine.ts";
import { reportOfKey } from "./key_reports.ts";
import type { Watchdog } from "./watchdog.ts";

const BUS_VIRTUAL = "0006";

/**
 * Describes the "fallback device", a combined keyboard and mouse. It is used for input that no
 * virtual copy can send.
 */
export const FALLBACK_IDENTITY: NodeIdentity = {
  name: "blinkbus",
  phys: `${OWN_PHYS_PREFIX}output`,
  bus: BUS_VIRTUAL,
  // keyd grabs every keyboard except those with this vendor id.
  vendorId: "0fac",
  productId: "b11b",
  version: "0001",
  keys: [...Array(KEY_MAX + 1).keys()].filter(isKeyboardOrMouseKey),
  axes: [REL_X, REL_Y, REL_HWHEEL, REL_WHEEL],
  absolute: [],
  switches: [],
  lights: [],
  misc: [],
  properties: [],
  repeats: true,
};

/** One notch of a wheel equals this many units on its high-resolution axis. */
const HI_RES_UNITS_PER_NOTCH = 120;

/** Stands for a key code that has no Linux number. No node has this key. */
const UNKNOWN_KEY = -1;

/** A uinput node through which input is sent: either a virtual copy or the fallback device. */
export interface Sender {
  identity: NodeIdentity;
  node: UinputNode;
  /** For a virtual copy, the scan code that the real node last reported with each key. */
  scanCodes?: Map<number, number>;
  /** Whether the real node's high-resolution scrolling is being passed through this copy. */
  passesHiResScroll?: boolean;
}

interface OutputListener {
  onFallbackCreated(): void;
  /** Called after each report, with the `phys` of the node that sent it. */
  onSent(phys: string): void;
}

/**
 * Sends keys and pointer motion to other programs.
 *
 * Among the grabbed nodes that have the key or axis, the most recently used is chosen, and the
 * input goes through its virtual copy. The desktop then applies that device's settings, such as its
 * layout, and the modifiers that are held on it. If no copy has the key or axis, the input goes
 * through the fallback device.
 */
export class Output implements Disposable {
  #machine: Machine;
  #watchdog: Watchdog;
  #listener: OutputListener;
  /**
   * Created on first use and then kept, because desktops cope badly with devices that come and go.
   */
  #fallback: Sender | undefined;
  /** The copies of the grabbed nodes, most recently used first. */
  #copies: Sender[] = [];
  /**
   * For each key that is down, the node that pressed it and how many handles from `open` hold it.
   */
  #keysDown = new Map<number, { sender: Sender; holders: number }>();

  constructor(machine: Machine, watchdog: Watchdog, listener: OutputListener) {
    this.#machine = machine;
    this.#watchdog = watchdog;
    this.#listener = listener;
  }

  /** Makes `copy` the first choice for sending. */
  prefer(copy: Sender): void {
    if (this.#copies[0] === copy) return;
    this.#copies = [copy, ...this.#copies.filter((other) => other !== copy)];
  }

  /** Stops sending through `copy`, except for the releases of keys that it has pressed. */
  forget(copy: Sender): void {
    this.#copies = this.#copies.filter((other) => other !== copy);
  }

  /**
   * Returns a handle for sending input, or throws a `Problem` if uinput is not available. A key
   * stays down while any handle holds it. Disposing a handle releases its keys.
   */
  open(): InputOutput {
    this.#fallback ??= this.#createFallback();
    const heldKeys = new Set<number>();
    const release = (key: number): void => {
      if (heldKeys.delete(key)) this.#release(key);
    };
    return {
      key: (code, down) => {
        const key = linuxKeyOf(code) ?? UNKNOWN_KEY;
        if (!down) return release(key);
        if (heldKeys.has(key)) return;
        if (!this.#press(key)) throw keyNotSendable(code);
        heldKeys.add(key);
      },
      move: (dx, dy) => this.#sendMotion([EV_REL, REL_X, dx], [EV_REL, REL_Y, dy]),
      wheel: (dx, dy) => this.#sendMotion([EV_REL, REL_HWHEEL, dx], [EV_REL, REL_WHEEL, -dy]),
      [Symbol.dispose]: () => {
        for (const key of [...heldKeys].reverse()) release(key);
      },
    };
  }

  /** Sends one encoded report through a particular node. */
  send({ node, identity }: Sender, report: Uint8Array<ArrayBuffer>): void {
    node.write(report);
    this.#listener.onSent(identity.phys);
  }

  [Symbol.dispose](): void {
    this.#fallback?.node[Symbol.dispose]();
  }

  #createFallback(): Sender {
    try {
      const node = this.#machine.create(() => {}, FALLBACK_IDENTITY);
      this.#watchdog.protectOutput(node, () => this.#keysDown.size > 0);
      this.#listener.onFallbackCreated();
      return { identity: FALLBACK_IDENTITY, node };
    } catch (error) {
      const advice = detailsOfOpenError(error);
      throw new Problem(409, { ...advice, cause: `Cannot send keys. ${advice.cause}` });
    }
  }

  /** Returns the preferred node among those that have the record's key or axis. */
  #senderFor([type, code]: InputRecord): Sender | undefined {
    for (const copy of this.#copies) {
      if (declares(copy.identity, type, code)) return copy;
    }
    return declares(FALLBACK_IDENTITY, type, code) ? this.#fallback : undefined;
  }

  /** Presses a key, unless it is already down. Returns false if no node has the key. */
  #press(key: number): boolean {
    const pressed = this.#keysDown.get(key);
    if (pressed) {
      pressed.holders++;
      return true;
    }
    const sender = this.#senderFor(recordOfKey(key, true));
    if (!sender) return false;
    this.#keysDown.set(key, { sender, holders: 1 });
    this.#sendKey(sender, key, true);
    this.#watchdog.startHeartbeats();
    return true;
  }

  #release(key: number): void {
    const pressed = this.#keysDown.get(key)!;
    pressed.holders--;
    if (pressed.holders > 0) return;
    this.#keysDown.delete(key);
    this.#sendKey(pressed.sender, key, false);
  }

  #sendKey(sender: Sender, key: number, down: boolean): void {
    this.send(sender, reportOfKey(key, down, sender.scanCodes?.get(key)));
  }

  /**
   * Sends relative motion through a node that has the first moving axis. If the node lacks another
   * of the axes, the kernel drops that record.
   */
  #sendMotion(...records: InputRecord[]): void {
    const firstMoving = records.find(([, , amount]) => amount !== 0) ?? records[0];
    const sender = this.#senderFor(firstMoving)!;
    if (!sender.passesHiResScroll) addHiResScroll(records, sender.identity);
    this.send(sender, encodeReport(...records));
  }
}

/** Whether a node has the key, relative axis or absolute axis of a record. */
function declares(identity: NodeIdentity, type: number, code: number): boolean {
  if (type === EV_KEY) return identity.keys.includes(code);
  if (type === EV_REL) return identity.axes.includes(code);
  return identity.absolute.includes(code);
}

/**
 * Repeats each wheel record on the node's high-resolution axis. If a mouse has that axis, desktops
 * read it instead of the ordinary wheel.
 */
function addHiResScroll(records: InputRecord[], identity: NodeIdentity): void {
  for (const [hiResAxis, wheel] of HI_RES_WHEELS) {
    const wheelRecord = records.find(([, axis]) => axis === wheel);
    if (!wheelRecord) continue;
    const [, , notches] = wheelRecord;
    if (notches && identity.axes.includes(hiResAxis)) {
      records.push([EV_REL, hiResAxis, notches * HI_RES_UNITS_PER_NOTCH]);
    }
  }
}

function keyNotSendable(code: string): Problem {
  return new Problem(422, {
    code: "key-not-sendable",
    cause: `Cannot send ${quote(code)}, because no virtual device of blinkbus has this key.`,
    fix: "Choose another key, or grab a device that has this one.",
  });
}
