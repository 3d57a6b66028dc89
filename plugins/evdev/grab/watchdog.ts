import { messageOf, type PluginContext } from "../../../core/mod.ts";
import type { Guard, Guarded, GuardListener, Machine, OwnNode } from "../machine.ts";

/** How often the guard hears from us while a device is grabbed or a sent key is down. */
export const BEAT_MS = 100;
/** How long after a guard has ended the next is started. */
export const RESTART_MS = 1000;

/** A grab that the guard looks after. */
export interface Protected {
  nodes: Guarded[];
  /** The guard has ended it, or is no longer there to. */
  onLost(): void;
}

interface WatchdogListener {
  /** `ready` or `error` has changed. */
  onChange(): void;
  /** We were silent for so long that the guard stepped in. */
  onStall(): void;
}

/**
 * Keeps a guard running once one is needed, and tells it that this thread is alive. Nothing in a
 * process can help once it is stopped, and its grabs would stay: hence a second process.
 */
export class Watchdog implements Disposable {
  /** Whether a guard is running. */
  ready = false;
  /** Why none can be started. */
  error: string | undefined;
  #ctx: PluginContext;
  #machine: Machine;
  #listener: WatchdogListener;
  #guard: Guard | undefined;
  #started = false;
  #grabs = new Set<Protected>();
  #output: { own: OwnNode; holdsKeys(): boolean } | undefined;
  #beats: Disposable | undefined;
  #lastBeat = 0;

  constructor(ctx: PluginContext, machine: Machine, listener: WatchdogListener) {
    this.#ctx = ctx;
    this.#machine = machine;
    this.#listener = listener;
  }

  /** Starts the guard, unless that has been done. */
  start(): void {
    if (this.#started) return;
    this.#started = true;
    try {
      this.#guard = this.#machine.startGuard((news) => this.#hear(news));
    } catch (error) {
      this.#restart(messageOf(error));
    }
  }

  /** Has the guard look after a grab until disposed. Throws if it cannot. */
  protect(grab: Protected): Disposable {
    this.#handOver([...this.#grabs, grab]);
    this.#grabs.add(grab);
    this.arm();
    return { [Symbol.dispose]: () => void (this.#grabs.delete(grab) && this.#update()) };
  }

  /** Has the guard release the keys of `own`, from each `arm` for as long as `holdsKeys`. */
  protectOutput(own: OwnNode, holdsKeys: () => boolean): void {
    this.#output = { own, holdsKeys };
    this.start();
    this.#update();
  }

  /** Has the guard listen for us, until there is nothing to release. */
  arm(): void {
    if (this.#beats) return;
    this.#beats = this.#ctx.every(BEAT_MS, () => this.#beat());
    this.#beat();
  }

  /** Finds out at once, if we have been silent, whether the guard has stepped in. */
  check(): void {
    if (performance.now() - this.#lastBeat > 2 * BEAT_MS) this.#guard?.read();
  }

  [Symbol.dispose](): void {
    this.#guard?.[Symbol.dispose]();
    this.#guard = undefined;
  }

  #beat(): void {
    this.check();
    const more = this.#grabs.size > 0 || !!this.#output?.holdsKeys();
    this.#lastBeat = performance.now();
    this.#guard?.beat(more);
    if (more) return;
    this.#beats?.[Symbol.dispose]();
    this.#beats = undefined;
  }

  #handOver(grabs: Protected[]): void {
    this.#guard?.protect([...grabs.flatMap(({ nodes }) => nodes), { own: this.#output?.own }]);
  }

  #update(): void {
    try {
      this.#handOver([...this.#grabs]);
    } catch (error) {
      // It would go on looking after nodes that we no longer hold.
      this.#restart(messageOf(error));
    }
  }

  #hear(news: Parameters<GuardListener>[0]): void {
    if (news === "ended") return this.#restart(this.ready ? undefined : "It ended at its start");
    if (news === "released") {
      for (const grab of [...this.#grabs]) grab.onLost();
      return this.#listener.onStall();
    }
    this.ready = true;
    this.error = undefined;
    this.#update();
    this.#listener.onChange();
  }

  #restart(cause: string | undefined): void {
    this[Symbol.dispose]();
    this.ready = false;
    // One that cannot start is tried less often.
    const delayMs = this.error ? 30 * RESTART_MS : RESTART_MS;
    this.error = cause && `The process that ends a grab if blinkbus stalls cannot run. ${cause}.`;
    this.#ctx.log(this.error ?? "The guard has ended, so grabs wait for the next.");
    for (const grab of [...this.#grabs]) grab.onLost();
    this.#listener.onChange();
    this.#ctx.after(delayMs, () => {
      this.#started = false;
      this.start();
    });
  }
}
