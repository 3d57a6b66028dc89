import type { PluginContext } from "../../../core/mod.ts";
import type { Output } from "../grab/output.ts";
import type { EventNode, Machine, NodeInfo } from "../machine.ts";
import { type ControlListener, Controls } from "./controls.ts";
import {
  encodeReport,
  EV_KEY,
  EV_MSC,
  EV_REL,
  HI_RES_WHEELS,
  type InputRecord,
  KEY_PRESSED,
  KEY_RELEASED,
  KEY_REPEATED,
  MSC_SCAN,
} from "./records.ts";
import { VirtualCopy, type VirtualCopyListener } from "./virtual_copy.ts";

/** A bit mask in which the bit of every light is set. */
const ALL_LIGHTS = ~0;

/** Receives the input and the status of an {@linkcode OpenNode}. */
export interface OpenNodeListener extends ControlListener, VirtualCopyListener {
  /** Called before any input is reported. The listener can still cancel it with `discardInput`. */
  beforeInput(node: OpenNode): void;
  /** `value` is `KEY_RELEASED`, `KEY_PRESSED` or `KEY_REPEATED`. */
  key(key: number, value: number): void;
  motion(type: "pointer.move" | "pointer.wheel", dx: number, dy: number): void;
  /** Some input was dropped, and will never be reported. */
  lost(): void;
  /**
   * All queued records have been read. Bit n of `changedLights` is set if light n may have changed.
   */
  drained(changedLights: number): void;
  unplugged(): void;
}

/**
 * One open event node. It reports the node's input, tracks which keys are down, and recovers that
 * state from the kernel after records have been lost. `records.ts` explains records, and the
 * reports that group them.
 */
export class OpenNode implements Disposable {
  readonly eventNode: EventNode;
  readonly virtualCopy: VirtualCopy;
  /** The keys that are down, including any that were pressed before the node was opened. */
  keysDown: Set<number>;
  #output: Output;
  #listener: OpenNodeListener;
  #controls: Controls;
  /** The records of the current report that are neither keys nor motion. */
  #otherRecords: InputRecord[] = [];
  /** The key that {@linkcode injectTap} is tapping, which must not be reported. */
  #injectedKey: number | undefined;
  // These three fields are reset each time that the queue has been drained.
  #changedLights = 0;
  #overflowed = false;
  #discarding = false;

  /** Opens the node, or throws a `SystemError`. `controlAxes` comes from `controlAxesOf`. */
  constructor(
    { ctx, machine, output }: { ctx: PluginContext; machine: Machine; output: Output },
    readonly info: NodeInfo,
    controlAxes: number[],
    listener: OpenNodeListener,
  ) {
    this.#output = output;
    this.#listener = listener;
    const eventNode = machine.open(info, {
      key: (key, value) => {
        this.#saveScanCode(key);
        if (this.#beginInput()) this.#handleKey(key, value);
      },
      other: (record) => this.#otherRecords.push(record),
      reportEnded: () => {
        if (this.#otherRecords.length > 0) this.#handleOtherRecords(this.#otherRecords.splice(0));
      },
      move: (dx, dy) => {
        if (this.#beginInput()) listener.motion("pointer.move", dx, dy);
      },
      wheel: (dx, dy) => {
        if (this.#beginInput()) listener.motion("pointer.wheel", dx, dy);
      },
      light: (light) => {
        this.#changedLights |= 1 << light;
      },
      lost: () => {
        this.#overflowed = true;
        listener.lost();
      },
      drained: () => this.#handleDrained(),
      unplugged: listener.unplugged,
    });
    this.eventNode = eventNode;
    this.keysDown = new Set(eventNode.keysDown());
    const controls = new Controls(info, eventNode, controlAxes, listener);
    this.#controls = controls;
    this.virtualCopy = new VirtualCopy(ctx, machine, { info, eventNode, controls }, listener);
  }

  /**
   * Taps a key on the real node, unless it is down. Other programs see the tap, but blinkbus emits
   * no event for it.
   */
  injectTap(key: number): void {
    this.eventNode.read();
    if (this.keysDown.has(key)) return;
    this.eventNode.write(encodeReport([EV_KEY, key, KEY_PRESSED]));
    this.eventNode.write(encodeReport([EV_KEY, key, KEY_RELEASED]));
    // The kernel delivers the tap to our own descriptor too, so read it now and drop it.
    this.#injectedKey = key;
    this.eventNode.read();
    this.#injectedKey = undefined;
  }

  /** Reports releases and presses, so that afterwards only the keys in `keysDown` are down. */
  syncKeys(keysDown: number[]): void {
    for (const key of this.keysDown) {
      if (!keysDown.includes(key)) this.#handleKey(key, KEY_RELEASED);
    }
    for (const key of keysDown) this.#handleKey(key, KEY_PRESSED);
  }

  /**
   * Reports all keys as released, and ignores the records that are queued. This is for a grab that
   * was interrupted, when the desktop may already have received those records.
   */
  discardInput(): void {
    this.#discarding = true;
    this.#listener.lost();
    this.releaseAll();
  }

  /** Reports the release of every key and hat that is held. */
  releaseAll(): void {
    this.syncKeys([]);
    this.#controls.releaseHats();
  }

  [Symbol.dispose](): void {
    this.virtualCopy.destroy();
    this.eventNode[Symbol.dispose]();
  }

  /**
   * Tells the listener that input has arrived, and returns whether the input should be reported.
   */
  #beginInput(): boolean {
    this.#listener.beforeInput(this);
    return !this.#discarding;
  }

  #handleKey(key: number, value: number): void {
    if (key === this.#injectedKey) return;
    if (value !== KEY_REPEATED) {
      const isDown = value !== KEY_RELEASED;
      if (isDown === this.keysDown.has(key)) return;
      if (isDown) this.keysDown.add(key);
      else this.keysDown.delete(key);
    }
    this.#listener.key(key, value);
  }

  /**
   * Takes the scan code that precedes a key out of the current report, and saves it. The key may
   * be passed through later or never, and the scan code must be sent together with the key.
   */
  #saveScanCode(key: number): void {
    const previous = this.#otherRecords.at(-1);
    // The record of a scan code is `[EV_MSC, MSC_SCAN, scanCode]`.
    const isScanCode = previous?.[0] === EV_MSC && previous[1] === MSC_SCAN;
    if (!isScanCode) return;
    const scanCode = previous[2];
    this.#otherRecords.pop();
    this.virtualCopy.sender?.scanCodes?.set(key, scanCode);
  }

  /**
   * Reports the inputs among `records`, and passes the permitted records through the virtual copy.
   */
  #handleOtherRecords(records: InputRecord[]): void {
    if (!this.#beginInput()) return;
    const toPassThrough = records.filter((record) => this.#controls.handleRecord(record));
    const { sender } = this.virtualCopy;
    if (toPassThrough.length === 0 || !sender) return;
    sender.passesHiResScroll ||= toPassThrough.some(isHiResScroll);
    this.#output.send(sender, encodeReport(...toPassThrough));
  }

  /**
   * Recovers from lost or discarded records by querying the kernel. The kernel's state is newer
   * than any queued record, so it can be applied only after the queue has been drained.
   */
  #handleDrained(): void {
    if (this.#overflowed) {
      if (this.#beginInput()) this.syncKeys(this.eventNode.keysDown());
      this.#handleOtherRecords(this.#controls.readState());
    }
    if (this.#discarding) this.keysDown = new Set(this.eventNode.keysDown());
    const changedLights = this.#overflowed ? ALL_LIGHTS : this.#changedLights;
    this.#changedLights = 0;
    this.#overflowed = false;
    this.#discarding = false;
    this.#listener.drained(changedLights);
  }
}

function isHiResScroll([type, code]: InputRecord): boolean {
  return type === EV_REL && HI_RES_WHEELS.has(code);
}
