/**
 * A virtual copy is a uinput node with the same name, ids and keys as a real node. The desktop
 * gives the copy the same settings and the same lock state as the real node. The driver uses the
 * copy to:
 *
 * - pass input through while the real node is grabbed (see `grab/output.ts`), and
 * - learn the lock state while a claim hides it (see `lights/lock_tracker.ts`).
 *
 * @module
 */

import type { PluginContext } from "../../../core/mod.ts";
import { OWN_PHYS_PREFIX } from "../discovery/hardware.ts";
import type { Sender } from "../grab/output.ts";
import type { EventNode, Machine, NodeInfo } from "../machine.ts";
import type { Controls } from "./controls.ts";
import { isHatAxis } from "./hats.ts";
import { encodeReport, EV_ABS, EV_REP, type InputRecord } from "./records.ts";

/** How long the desktop gets to detect a new copy. Input that is sent earlier could be lost. */
export const DESKTOP_DETECTION_MS = 1000;

export interface VirtualCopyListener {
  copyCreated(): void;
  /** The wait that {@linkcode VirtualCopy.prepare} started is over. */
  copyReady(): void;
  /** The desktop has set a light on the copy. */
  copyLightChanged(light: number, on: boolean): void;
}

/** The real node that is copied. */
interface OriginalNode {
  info: NodeInfo;
  eventNode: EventNode;
  controls: Controls;
}

/**
 * Creates and destroys the virtual copy of one node. The copy does not exist until it is needed.
 */
export class VirtualCopy {
  /** The copy's uinput node, or undefined while the copy does not exist. */
  sender: Sender | undefined;
  #ctx: PluginContext;
  #machine: Machine;
  #original: OriginalNode;
  #listener: VirtualCopyListener;
  /**
   * The time by which the desktop should have detected the copy. It is 0 after `#readyTimer` has
   * run.
   */
  #readyAt = 0;
  #readyTimer: Disposable | undefined;

  constructor(
    ctx: PluginContext,
    machine: Machine,
    original: OriginalNode,
    listener: VirtualCopyListener,
  ) {
    this.#ctx = ctx;
    this.#machine = machine;
    this.#original = original;
    this.#listener = listener;
  }

  /**
   * The copy's `phys`, such as `blinkbus/twin/event3`. The desktop helper reads it from sysfs to
   * find the real node, so the format must not change.
   */
  get phys(): string {
    const nodeName = this.#original.info.path.split("/").at(-1);
    return `${OWN_PHYS_PREFIX}twin/${nodeName}`;
  }

  /** Creates the copy, unless it exists. If uinput is not available, `sender` stays undefined. */
  create(): void {
    if (this.sender) return;
    const { info, eventNode } = this.#original;
    const identity = { ...info, phys: this.phys };
    try {
      const ranges = identity.absolute.map((axis) => eventNode.axisRange(axis));
      const node = this.#machine.create(this.#listener.copyLightChanged, identity, ranges);
      this.sender = { identity, node, scanCodes: new Map() };
    } catch {
      // A plugin that wants to send input gets this error when it opens the output.
      return;
    }
    // Each index is also the kernel's code: 0 for the repeat delay, and 1 for the repeat interval.
    const repeatTimes = eventNode.repeatTimes().map((ms, code): InputRecord => [EV_REP, code, ms]);
    this.sender.node.write(encodeReport(...repeatTimes));
    this.syncControls();
    this.#readyAt = performance.now() + DESKTOP_DETECTION_MS;
    this.#listener.copyCreated();
  }

  /**
   * Creates the copy for a grab, and returns whether the grab can begin. If the desktop still needs
   * time to detect the copy, returns false and calls `copyReady` later.
   */
  prepare(): boolean {
    this.create();
    const remainingMs = this.#readyAt - performance.now();
    if (remainingMs <= 0) return true;
    this.#readyTimer ??= this.#ctx.after(remainingMs, () => {
      this.#readyAt = 0;
      this.#listener.copyReady();
    });
    return false;
  }

  /** Restarts the wait for the desktop to detect the copy, unless a grab has finished that wait. */
  restartWait(): void {
    if (this.#readyAt === 0) return;
    this.#readyAt = performance.now() + DESKTOP_DETECTION_MS;
    if (!this.#readyTimer) return;
    this.#readyTimer[Symbol.dispose]();
    this.#readyTimer = undefined;
    this.prepare();
  }

  /** Sets the copy's switches and axes to the positions that they have on the real node. */
  syncControls(): void {
    const records = this.#original.controls.readState().map(([type, code, value]): InputRecord => {
      // A hat (directional pad) is set to its centre. Its directions count as keys, and a release
      // is passed through only if the press was, so a hat that started pressed would stay pressed.
      const isHat = type === EV_ABS && isHatAxis(code);
      return [type, code, isHat ? 0 : value];
    });
    if (records.length > 0) this.sender?.node.write(encodeReport(...records));
  }

  /**
   * Destroys the copy if it would do harm without a grab. A copy that no longer receives the real
   * node's input could make the desktop believe that a lid is still closed, or could appear as a
   * second gamepad. A copy with lights is kept, because it reports the lock state.
   */
  destroyIfHarmful(): void {
    const { absolute, switches, lights } = this.#original.info;
    const hasPositions = absolute.length + switches.length > 0;
    if (hasPositions && lights.length === 0) this.destroy();
  }

  destroy(): void {
    this.#readyTimer?.[Symbol.dispose]();
    this.sender?.node[Symbol.dispose]();
    this.#readyTimer = undefined;
    this.sender = undefined;
  }
}
