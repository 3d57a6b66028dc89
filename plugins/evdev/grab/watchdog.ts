/**
 * The service's side of the watchdog.
 *
 * If the service hangs or is stopped, its grabs remain and the user cannot type. No code inside a
 * stopped process can fix that, so a second process (`linux/guard.ts`) shares the file descriptors
 * of the event nodes. The main thread sends it heartbeats while a device is grabbed or a key that
 * blinkbus has pressed is down. If the heartbeats stop, the watchdog process ends the grabs and
 * releases the keys.
 *
 * @module
 */

import { messageOf, type PluginContext } from "../../../core/mod.ts";
import type {
  Machine,
  ProtectedNodes,
  UinputNode,
  WatchdogEvent,
  WatchdogProcess,
} from "../machine.ts";

/** The interval between heartbeats. */
export const HEARTBEAT_MS = 100;
/** The delay before a watchdog process that has exited is replaced. */
export const RESTART_MS = 1000;
/** The delay if the previous attempt to start the process failed too. */
const RESTART_AFTER_FAILURE_MS = 30_000;

/** A grab that the watchdog protects. */
export interface ProtectedGrab {
  nodes: ProtectedNodes[];
  /** Called when the watchdog process has ended the grab, or has exited and cannot protect it. */
  onInterrupted(): void;
}

interface WatchdogListener {
  /** Called when `ready` or `error` has changed. */
  onChange(): void;
  /** Called when the service resumes after a stall in which the watchdog released everything. */
  onStall(): void;
}

/**
 * Starts the watchdog process when it is first needed, keeps it running, and sends it heartbeats.
 */
export class Watchdog implements Disposable {
  /** Whether the process is running and able to protect grabs. */
  ready = false;
  /** Why the process cannot run. */
  error: string | undefined;
  #ctx: PluginContext;
  #machine: Machine;
  #listener: WatchdogListener;
  #process: WatchdogProcess | undefined;
  /** Stays true during the delay before a restart, so that `start` cannot shorten the delay. */
  #started = false;
  #grabs = new Set<ProtectedGrab>();
  #output: { node: UinputNode; hasKeysDown(): boolean } | undefined;
  #heartbeatTimer: Disposable | undefined;
  #lastHeartbeatAt = 0;

  constructor(ctx: PluginContext, machine: Machine, listener: WatchdogListener) {
    this.#ctx = ctx;
    this.#machine = machine;
    this.#listener = listener;
  }

  /** Starts the process, unless it has already been started. */
  start(): void {
    if (this.#started) return;
    this.#started = true;
    try {
      this.#process = this.#machine.startWatchdog((event) => this.#handleEvent(event));
    } catch (error) {
      this.#restartLater(messageOf(error));
    }
  }

  /** Protects a grab until the result is disposed. Throws if the nodes cannot be handed over. */
  protectGrab(grab: ProtectedGrab): Disposable {
    this.#sendNodes([...this.#grabs, grab]);
    this.#grabs.add(grab);
    this.startHeartbeats();
    return {
      [Symbol.dispose]: () => {
        if (this.#grabs.delete(grab)) this.#resendNodes();
      },
    };
  }

  /**
   * Makes the watchdog release the keys of `node` after a stall. The caller must call
   * `startHeartbeats` after each press. The heartbeats then continue while `hasKeysDown` is true.
   */
  protectOutput(node: UinputNode, hasKeysDown: () => boolean): void {
    this.#output = { node, hasKeysDown };
    this.start();
    this.#resendNodes();
  }

  /** Starts the heartbeats, which stop by themselves when no grab is held and no key is down. */
  startHeartbeats(): void {
    if (this.#heartbeatTimer) return;
    this.#heartbeatTimer = this.#ctx.every(HEARTBEAT_MS, () => this.#sendHeartbeat());
    this.#sendHeartbeat();
  }

  /**
   * If a heartbeat was missed, checks at once whether the watchdog has ended the grabs. Otherwise
   * the driver could pass input through that the desktop has already received directly.
   */
  checkForStall(): void {
    const missedHeartbeat = performance.now() - this.#lastHeartbeatAt > 2 * HEARTBEAT_MS;
    if (missedHeartbeat) this.#process?.read();
  }

  [Symbol.dispose](): void {
    this.#stopProcess();
  }

  #stopProcess(): void {
    this.#process?.[Symbol.dispose]();
    this.#process = undefined;
  }

  #sendHeartbeat(): void {
    this.checkForStall();
    const needsProtection = this.#grabs.size > 0 || (this.#output?.hasKeysDown() ?? false);
    this.#lastHeartbeatAt = performance.now();
    this.#process?.heartbeat(needsProtection);
    if (needsProtection) return;
    this.#heartbeatTimer?.[Symbol.dispose]();
    this.#heartbeatTimer = undefined;
  }

  #sendNodes(grabs: ProtectedGrab[]): void {
    const grabbedNodes = grabs.flatMap(({ nodes }) => nodes);
    this.#process?.protect([...grabbedNodes, { uinput: this.#output?.node }]);
  }

  #resendNodes(): void {
    try {
      this.#sendNodes([...this.#grabs]);
    } catch (error) {
      // The process would keep an outdated list, with nodes that the service no longer holds.
      this.#restartLater(messageOf(error));
    }
  }

  #handleEvent(event: WatchdogEvent): void {
    switch (event) {
      case "ready":
        this.ready = true;
        this.error = undefined;
        this.#resendNodes();
        this.#listener.onChange();
        break;
      case "released":
        this.#interruptGrabs();
        this.#listener.onStall();
        break;
      case "exited":
        this.#restartLater(this.ready ? undefined : "It exited while starting");
        break;
    }
  }

  #interruptGrabs(): void {
    for (const grab of [...this.#grabs]) grab.onInterrupted();
  }

  /**
   * Ends all grabs until a new process runs. `failure` is undefined if a working process exited.
   */
  #restartLater(failure: string | undefined): void {
    this.#stopProcess();
    this.ready = false;
    const delayMs = this.error ? RESTART_AFTER_FAILURE_MS : RESTART_MS;
    this.error = failure &&
      `The watchdog, which ends all grabs if blinkbus stalls, cannot run. ${failure}.`;
    this.#ctx.log(this.error ?? "The watchdog has exited. Grabs are paused until it restarts.");
    this.#interruptGrabs();
    this.#listener.onChange();
    this.#ctx.after(delayMs, () => {
      this.#started = false;
      this.start();
    });
  }
}
