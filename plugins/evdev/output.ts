import { type InputOutput, linuxKeyOf, Problem, quote } from "../../core/mod.ts";
import { adviseOn, sentence } from "./advice.ts";
import { canSend, OWN_PHYS } from "./hardware.ts";
import type { Identity, Machine, OwnNode } from "./machine.ts";
import {
  encodeReport,
  EV_KEY,
  EV_REL,
  type InputRecord,
  KEY_MAX,
  REL_HWHEEL,
  REL_HWHEEL_HI_RES,
  REL_WHEEL,
  REL_WHEEL_HI_RES,
  REL_X,
  REL_Y,
} from "./records.ts";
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
      wheel: (dx, dy) =>
        this.#turn(
          [EV_REL, REL_HWHEEL, dx],
          [EV_REL, REL_WHEEL, -dy],
          [EV_REL, REL_HWHEEL_HI_RES, dx * HI_RES_NOTCH],
          [EV_REL, REL_WHEEL_HI_RES, -dy * HI_RES_NOTCH],
        ),
      [Symbol.dispose]: () => [...held].reverse().forEach(release),
    };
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
      throw new Problem(409, `Cannot send keys. ${sentence(adviseOn(error))}`);
    }
  }

  #senderOf(kind: "keys" | "axes", number: number): Sender | undefined {
    const can = ({ identity }: Sender): boolean => identity[kind].includes(number);
    return this.#twins.find(can) ?? (can(this.#general!) ? this.#general : undefined);
  }

  #press(number: number): boolean {
    const down = this.#down.get(number);
    if (down) return ++down.holders > 0;
    const sender = this.#senderOf("keys", number);
    if (!sender) return false;
    this.#down.set(number, { sender, holders: 1 });
    this.#send(sender, [EV_KEY, number, 1]);
    this.#watchdog.arm();
    return true;
  }

  #release(number: number): void {
    const down = this.#down.get(number)!;
    if (--down.holders > 0) return;
    this.#down.delete(number);
    this.#send(down.sender, [EV_KEY, number, 0]);
  }

  /** The kernel drops the records of axes that the sender lacks. */
  #turn(...records: InputRecord[]): void {
    const [, axis] = records.find(([, , value]) => value !== 0) ?? records[0];
    this.#send(this.#senderOf("axes", axis)!, ...records);
  }

  #send({ node, identity }: Sender, ...records: InputRecord[]): void {
    node.write(encodeReport(...records));
    this.#listener.onSent(identity.phys);
  }
}
