import { type InputOutput, linuxKeyOf, Problem, quote } from "../../../core/mod.ts";
import { adviseOn } from "../advice.ts";
import { canSend, OWN_PHYS } from "../discovery/hardware.ts";
import type { Identity, Machine, OwnNode } from "../machine.ts";
import {
  encodeReport,
  EV_KEY,
  EV_REL,
  FINE_AXES,
  type InputRecord,
  KEY_MAX,
  recordOfKey,
  REL_HWHEEL,
  REL_WHEEL,
  REL_X,
  REL_Y,
  reportOfKey,
} from "../device/records.ts";
import type { Watchdog } from "./watchdog.ts";

/** The keyboard and mouse for what no twin can send. */
export const GENERAL: Identity = {
  name: "blinkbus",
  phys: `${OWN_PHYS}output`,
  bus: "0006",
  // keyd grabs every keyboard but those of this vendor.
  vendorId: "0fac",
  productId: "b11b",
  version: "0001",
  keys: [...Array(KEY_MAX + 1).keys()].filter(canSend),
  axes: [REL_X, REL_Y, REL_HWHEEL, REL_WHEEL],
  absolute: [],
  switches: [],
  lights: [],
  misc: [],
  properties: [],
  repeats: true,
};

/** A notch of a wheel, on the finer axis that a desktop prefers where a mouse has it. */
const HI_RES_NOTCH = 120;

/** A node of our own, and what it can send. */
export interface Sender {
  identity: Identity;
  node: OwnNode;
  /** The `MSC_SCAN` that has come with each key of the node whose twin it is. */
  scans?: Map<number, number>;
  /** Whether that node's fine scrolling is being passed on, so that a notch must not add its own. */
  scrollsFinely?: boolean;
}

interface OutputListener {
  /** The general node has been made. */
  onMade(): void;
  onSent(phys: string): void;
}

/**
 * The way to other programs. Input goes through the twin of the grabbed node that was used last
 * and can send it, so that the desktop's settings for that device apply, and its held modifiers.
 */
export class Output implements Disposable {
  #machine: Machine;
  #watchdog: Watchdog;
  #listener: OutputListener;
  /** Made on first need and kept, as desktops dislike churn. */
  #general: Sender | undefined;
  /** The latest first. */
  #twins: Sender[] = [];
  /** The keys that are down, where they went, and how many users hold each. */
  #down = new Map<number, { sender: Sender; holders: number }>();

  constructor(machine: Machine, watchdog: Watchdog, listener: OutputListener) {
    this.#machine = machine;
    this.#watchdog = watchdog;
    this.#listener = listener;
  }

  /** Makes `twin` the first choice. */
  prefer(twin: Sender): void {
    if (this.#twins[0] !== twin) this.#twins = [twin, ...this.#twins.filter((t) => t !== twin)];
  }

  /** Sends nothing more through `twin`, but the releases of its keys. */
  forget(twin: Sender): void {
    this.#twins = this.#twins.filter((other) => other !== twin);
  }

  /** A way for one user to send input. Throws the cause and the fix if there can be none. */
  open(): InputOutput {
    this.#general ??= this.#createGeneral();
    const held = new Set<number>();
    const release = (number: number): void => void (held.delete(number) && this.#release(number));
    return {
      key: (code, down) => {
        const number = linuxKeyOf(code) ?? -1;
        if (!down) return release(number);
        if (held.has(number)) return;
        if (!this.#press(number)) {
          throw new Problem(422, `Cannot send ${quote(code)}: no keyboard has it.`);
        }
        held.add(number);
      },
      move: (dx, dy) => this.#turn([EV_REL, REL_X, dx], [EV_REL, REL_Y, dy]),
      wheel: (dx, dy) => this.#turn([EV_REL, REL_HWHEEL, dx], [EV_REL, REL_WHEEL, -dy]),
      [Symbol.dispose]: () => [...held].reverse().forEach(release),
    };
  }

  /** Sends one report. */
  send({ node, identity }: Sender, report: Uint8Array<ArrayBuffer>): void {
    node.write(report);
    this.#listener.onSent(identity.phys);
  }

  [Symbol.dispose](): void {
    this.#general?.node[Symbol.dispose]();
  }

  #createGeneral(): Sender {
    try {
      const node = this.#machine.create(() => {}, GENERAL);
      this.#watchdog.protectOutput(node, () => this.#down.size > 0);
      this.#listener.onMade();
      return { identity: GENERAL, node };
    } catch (error) {
      const advice = adviseOn(error);
      throw new Problem(409, { ...advice, cause: `Cannot send keys. ${advice.cause}` });
    }
  }

  #senderOf([type, code]: InputRecord): Sender | undefined {
    const kind = type === EV_KEY ? "keys" : type === EV_REL ? "axes" : "absolute";
    const can = ({ identity }: Sender): boolean => identity[kind].includes(code);
    return this.#twins.find(can) ?? (can(this.#general!) ? this.#general : undefined);
  }

  #press(number: number): boolean {
    const down = this.#down.get(number);
    if (down) return ++down.holders > 0;
    const sender = this.#senderOf(recordOfKey(number, true));
    if (!sender) return false;
    this.#down.set(number, { sender, holders: 1 });
    this.#sendKey(sender, number, true);
    this.#watchdog.arm();
    return true;
  }

  #release(number: number): void {
    const down = this.#down.get(number)!;
    if (--down.holders > 0) return;
    this.#down.delete(number);
    this.#sendKey(down.sender, number, false);
  }

  #sendKey(sender: Sender, number: number, down: boolean): void {
    this.send(sender, reportOfKey(number, down, sender.scans?.get(number)));
  }

  /** The kernel drops the records of axes that the sender lacks. */
  #turn(...records: InputRecord[]): void {
    const sender = this.#senderOf(records.find(([, , value]) => value !== 0) ?? records[0])!;
    for (const [fine, axis] of sender.scrollsFinely ? [] : FINE_AXES) {
      const notches = records.find((record) => record[1] === axis)?.[2];
      if (notches && sender.identity.axes.includes(fine)) {
        records.push([EV_REL, fine, notches * HI_RES_NOTCH]);
      }
    }
    this.send(sender, encodeReport(...records));
  }
}
