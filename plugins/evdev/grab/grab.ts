import {
  causeAndFix,
  codeOfLinuxKey,
  type DevicePort,
  ESCAPE_CHORDS,
  messageOf,
} from "../../../core/mod.ts";
import { GRABBED_ELSEWHERE } from "../advice.ts";
import type { OpenNode } from "../device/open_node.ts";
import type { Output } from "./output.ts";
import type { Watchdog } from "./watchdog.ts";

/**
 * - `off`: no plugin wants the grab.
 * - `pending`: a plugin wants the grab, but it cannot begin yet.
 * - `held`: all nodes are grabbed.
 * - `escaping`: the user has pressed an escape chord. The nodes stay grabbed until the chord is
 *   released, because otherwise the console would repeat the chord's keys.
 */
type GrabState = "off" | "pending" | "held" | "escaping";

interface GrabOptions {
  port: DevicePort;
  nodes: readonly OpenNode[];
  output: Output;
  watchdog: Watchdog;
  /** Called just before the nodes are released. */
  onUngrab(): void;
}

/**
 * Exclusive access to all event nodes of one device. A grab that goes wrong leaves the user without
 * a keyboard, so a requested grab stays pending until all of these conditions are met:
 *
 * - No remapper has grabbed the device, or would send its keys back in a loop.
 * - The watchdog is running, so that the grab ends if the service stalls.
 * - The desktop has had time to detect the virtual copies, which pass the input through.
 * - No key is down. The desktop would never see that key's release.
 *
 * The conditions are checked each time that a node is "drained": all of its queued input has been
 * read.
 */
export class Grab implements Disposable {
  #options: GrabOptions;
  #state: GrabState = "off";
  /** Why the device must not be grabbed. */
  #blocker: string | undefined;
  /** Set while the nodes are grabbed. Disposing it undoes every step of the grab. */
  #resources: DisposableStack | undefined;
  #reportedError: string | undefined;
  #reportedGrabbed = false;

  constructor(options: GrabOptions) {
    this.#options = options;
  }

  /** Whether the nodes are grabbed, so that no other program receives their input. */
  get held(): boolean {
    return this.#resources !== undefined;
  }

  /** Whether the grab is pending, or has begun and not yet ended. */
  get wanted(): boolean {
    return this.#state !== "off";
  }

  /** Requests the grab, or ends it. */
  setWanted(wanted: boolean): void {
    const wasRequested = this.#state === "pending" || this.#state === "held";
    if (wanted === wasRequested) return;
    if (wanted) return this.#becomePending();
    if (this.held && this.#isEscapeChordDown()) this.#state = "escaping";
    else this.#turnOff();
    this.#reportStatus();
  }

  /** Sets the reason why the device must not be grabbed. Undefined allows the grab again. */
  setBlocker(blocker: string | undefined): void {
    if (blocker === this.#blocker) return;
    this.#blocker = blocker;
    if (this.#state === "held") this.#interrupt();
    else this.retry();
  }

  /** Retries a pending grab. Reading a node drains its queue, which calls `handleDrained`. */
  retry(): void {
    for (const { eventNode } of this.#options.nodes) {
      if (this.#state === "pending") eventNode.read();
    }
  }

  /**
   * Begins a pending grab or completes an escape, if possible. Call it only after a node has been
   * drained.
   */
  handleDrained(): void {
    if (this.#state === "pending") this.#tryToGrab();
    if (this.#state === "escaping" && !this.#areOnlyEscapeKeysDown()) this.#turnOff();
  }

  [Symbol.dispose](): void {
    this.#turnOff();
  }

  #turnOff(): void {
    this.#state = "off";
    this.#release();
  }

  #becomePending(): void {
    this.#release();
    this.#state = "pending";
    // The request may come from a key's listener, and a node must not be read during another read.
    queueMicrotask(() => this.retry());
  }

  #tryToGrab(): void {
    const { nodes, watchdog } = this.#options;
    watchdog.start();
    const blocker = this.#blocker ?? watchdog.error;
    if (blocker) return this.#reportStatus(blocker);
    // Every copy is prepared, even if an earlier one is not ready, so that their waits overlap.
    const copiesReady = nodes.map(({ virtualCopy }) => virtualCopy.prepare());
    if (copiesReady.includes(false) || !watchdog.ready) return;
    if (nodes.some(({ keysDown }) => keysDown.size > 0)) return;
    this.#grabNodes();
  }

  /** Grabs all nodes or none. Any early return undoes the steps before it. */
  #grabNodes(): void {
    const { nodes, output, watchdog } = this.#options;
    using resources = new DisposableStack();

    // The watchdog gets the nodes first, so that they are never grabbed without its protection.
    try {
      resources.use(watchdog.protectGrab({
        nodes: nodes.map(({ eventNode, virtualCopy }) => ({
          grabbed: eventNode,
          uinput: virtualCopy.sender?.node,
        })),
        onInterrupted: () => this.#interrupt(),
      }));
    } catch (error) {
      return this.#reportStatus(`${messageOf(error)}. Grab fewer devices.`);
    }

    for (const { eventNode } of nodes) {
      const errorName = eventNode.grab(true);
      if (errorName === "EBUSY") return this.#reportStatus(causeAndFix(GRABBED_ELSEWHERE));
      if (errorName) return this.#reportStatus(`Linux refused the grab with ${errorName}.`);
      resources.defer(() => {
        eventNode.grab(false);
      });
    }

    // A key may have gone down since the last read. If so, undo the grab and wait for its release.
    const keysDownByNode = nodes.map(({ eventNode }) => eventNode.keysDown());
    if (keysDownByNode.some((keys) => keys.length > 0)) {
      resources.dispose();
      // `keysDown()` has made the kernel drop the queued key records, so those keys are reported
      // here.
      nodes.forEach((node, index) => node.syncKeys(keysDownByNode[index]));
      return;
    }

    // The order is reversed so that the output prefers the virtual copy of the first node.
    for (const { virtualCopy: { sender } } of nodes.toReversed()) {
      if (!sender) continue;
      resources.defer(() => output.forget(sender));
      output.prefer(sender);
    }
    for (const { virtualCopy } of nodes) virtualCopy.syncControls();
    this.#resources = resources.move();
    this.#state = "held";
    this.#reportStatus();
  }

  /** Gives up a grab because of the watchdog or a remapper. It is retried if it is still wanted. */
  #interrupt(): void {
    if (this.#state === "escaping") this.#turnOff();
    else this.#becomePending();
    for (const node of this.#options.nodes) node.discardInput();
    this.#reportStatus();
  }

  #release(): void {
    const resources = this.#resources;
    this.#resources = undefined;
    if (resources) {
      this.#options.onUngrab();
      resources.dispose();
    } else if (this.wanted) {
      // A pending grab keeps the copies that it is waiting for.
      return;
    }
    for (const { virtualCopy } of this.#options.nodes) virtualCopy.destroyIfHarmful();
  }

  #isEscapeChordDown(): boolean {
    const codesDown = this.#codesDown();
    return ESCAPE_CHORDS.some((chord) => {
      const chordKeysDown = codesDown.filter((code) => chord.includes(code));
      return chordKeysDown.length === chord.length;
    });
  }

  /** Returns false once the user has released the chord, or has pressed any other key. */
  #areOnlyEscapeKeysDown(): boolean {
    const codesDown = this.#codesDown();
    const escapeKeys = ESCAPE_CHORDS.flat();
    return codesDown.length > 0 && codesDown.every((code) => escapeKeys.includes(code));
  }

  #codesDown(): string[] {
    return this.#options.nodes.flatMap(({ keysDown }) => [...keysDown].map(codeOfLinuxKey));
  }

  /** Tells the core whether the device is grabbed. `failure` is the reason why it cannot be. */
  #reportStatus(failure?: string): void {
    const error = failure && `Cannot grab this device. ${failure}`;
    const grabbed = this.#state === "held";
    if (error === this.#reportedError && grabbed === this.#reportedGrabbed) return;
    this.#reportedError = error;
    this.#reportedGrabbed = grabbed;
    this.#options.port.update({ grabbed, error });
  }
}
