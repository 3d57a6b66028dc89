import {
  causeAndFix,
  codeOfLinuxKey,
  type DevicePort,
  ESCAPE_CHORDS,
  messageOf,
} from "../../../core/mod.ts";
import { GRABBED_ELSEWHERE } from "../advice.ts";
import type { EventNode } from "../machine.ts";
import type { Output, Sender } from "./output.ts";
import type { Watchdog } from "./watchdog.ts";

/** One node of a device that can be grabbed. */
export interface Grabbable {
  readonly node: EventNode;
  /** By the kernel's account, which includes keys held since before we opened the node. */
  readonly down: ReadonlySet<number>;
  readonly twin: Sender | undefined;
  /** Makes the twin if that can be done, and tells whether there is no more to wait for. */
  prepareTwin(): boolean;
  /** Gives the twin the state of the node's switches and axes. */
  alignTwin(): void;
  /** Removes the twin, if it would do harm with no grab. */
  retireTwin(): void;
  /** Reports the presses and releases that lead to `down`. */
  reconcile(down: number[]): void;
  /** Releases the keys that are down, and ignores the records that wait. */
  abandon(): void;
}

interface GrabParts {
  port: DevicePort;
  sources: readonly Grabbable[];
  output: Output;
  watchdog: Watchdog;
  onUngrab(): void;
}

/** Exclusive access to one device. It is held only while a guard stands ready to end it. */
export class Grab implements Disposable {
  #parts: GrabParts;
  /** It is `leaving` from an escape chord until that is let go, or the console would repeat it. */
  #state: "unwanted" | "waiting" | "held" | "leaving" = "unwanted";
  #obstacle: string | undefined;
  #error: string | undefined;
  #shownGrabbed = false;
  #taken: DisposableStack | undefined;

  constructor(parts: GrabParts) {
    this.#parts = parts;
  }

  /** Whether the device's input reaches nothing but us. */
  get held(): boolean {
    return this.#taken !== undefined;
  }

  /** Whether it is held, or is to be. */
  get wanted(): boolean {
    return this.#state !== "unwanted";
  }

  /** Asks for the grab, or ends it. */
  want(wanted: boolean): void {
    if (wanted === (this.#state === "waiting" || this.#state === "held")) return;
    if (wanted) return this.#wait();
    const escaping = this.held &&
      ESCAPE_CHORDS.some((chord) => this.#downOf(chord) === chord.length);
    this.#state = escaping ? "leaving" : "unwanted";
    if (!escaping) this.#release();
    this.#report(undefined);
  }

  /** Says why the device must not be grabbed, or with undefined that it may be. */
  obstruct(obstacle: string | undefined): void {
    if (obstacle === this.#obstacle) return;
    this.#obstacle = obstacle;
    if (this.#state === "held") this.#lose();
    else this.retry();
  }

  /** Tries again for a grab that is wanted and not yet held. */
  retry(): void {
    for (const { node } of this.#parts.sources) if (this.#state === "waiting") node.read();
  }

  /** Moves on if it can. All records must have been read. */
  advance(): void {
    if (this.#state === "waiting") this.#take();
    if (this.#state !== "leaving") return;
    const down = this.#parts.sources.reduce((count, { down }) => count + down.size, 0);
    if (down > 0 && down === this.#downOf(ESCAPE_CHORDS.flat())) return;
    this.#state = "unwanted";
    this.#release();
  }

  [Symbol.dispose](): void {
    this.#state = "unwanted";
    this.#release();
  }

  #downOf(codes: readonly string[]): number {
    return this.#parts.sources.flatMap(({ down }) => [...down])
      .filter((number) => codes.includes(codeOfLinuxKey(number))).length;
  }

  #wait(): void {
    this.#release();
    this.#state = "waiting";
    // The wish may come from a key's listener, in the middle of a read.
    queueMicrotask(() => this.retry());
  }

  #take(): void {
    const { sources, output, watchdog } = this.#parts;
    watchdog.start();
    const obstacle = this.#obstacle ?? watchdog.error;
    if (obstacle) return this.#report(obstacle);
    const prepared = sources.map((source) => source.prepareTwin()).every(Boolean);
    // A key that is down when the grab begins would stay down for the desktop.
    if (!prepared || !watchdog.ready || sources.some(({ down }) => down.size > 0)) return;

    using taken = new DisposableStack();
    try {
      const nodes = sources.map(({ node, twin }) => ({ grabbed: node, own: twin?.node }));
      taken.use(watchdog.protect({ nodes, onLost: () => this.#lose() }));
    } catch (error) {
      return this.#report(`${messageOf(error)}. Grab fewer devices.`);
    }
    for (const { node } of sources) {
      const refusal = node.grab(true);
      if (refusal === "EBUSY") return this.#report(causeAndFix(GRABBED_ELSEWHERE));
      if (refusal) return this.#report(`Linux says ${refusal}.`);
      taken.defer(() => void node.grab(false));
    }
    const late = sources.map(({ node }) => node.keysDown());
    if (late.some((keys) => keys.length > 0)) {
      taken.dispose();
      return sources.forEach((source, index) => source.reconcile(late[index]));
    }
    for (const { twin } of sources.toReversed()) {
      if (twin) output.prefer(taken.adopt(twin, () => output.forget(twin)));
    }
    for (const source of sources) source.alignTwin();
    this.#taken = taken.move();
    this.#state = "held";
    this.#report(undefined);
  }

  #lose(): void {
    if (this.#state === "leaving") this[Symbol.dispose]();
    else this.#wait();
    for (const source of this.#parts.sources) source.abandon();
    this.#report(undefined);
  }

  #release(): void {
    const taken = this.#taken;
    this.#taken = undefined;
    if (taken) this.#parts.onUngrab();
    taken?.dispose();
    if (!taken && this.wanted) return;
    for (const source of this.#parts.sources) source.retireTwin();
  }

  #report(cause: string | undefined): void {
    const error = cause && `Cannot have it to ourselves. ${cause}`;
    const grabbed = this.#state === "held";
    if (error === this.#error && grabbed === this.#shownGrabbed) return;
    [this.#error, this.#shownGrabbed] = [error, grabbed];
    this.#parts.port.update({ grabbed, error });
  }
}
