/**
 * The communication between the main thread and the hook's worker thread.
 *
 * The worker spends its time inside a Windows message loop, so after `HookSetup` it cannot receive
 * messages. It posts `HookMessage`s to the main thread, which answers through shared memory.
 *
 * @module
 */

/** The index of each 32-bit number ("cell") in the shared memory. */
export const CELL = {
  /** 1 while the service wants to grab the keyboard, and otherwise 0. */
  grabWanted: 0,
  /** The number of periodic checks ("ticks") since the main thread last handled a message. */
  unansweredTicks: 1,
  /**
   * The number of `key` messages that the main thread has not handled yet. It is negative from the
   * detection of a stall until the main thread handles the `stalled` message.
   */
  pendingKeys: 2,
} as const;

export const CELL_COUNT = Object.keys(CELL).length;

/** The only message from the main thread to the worker. */
export interface HookSetup {
  memory: Int32Array;
  /** Key codes by scan code, or by `BY_VIRTUAL_KEY | vk` for a key that has no scan code. */
  codes: ReadonlyMap<number, string>;
  escapeChords: readonly (readonly string[])[];
}

/** Marks a number in `HookSetup.codes` as a virtual key. Media keys may have no scan code. */
export const BY_VIRTUAL_KEY = 0x1000;

/** A message from the worker to the main thread. Messages arrive in the order of their events. */
export type HookMessage =
  /**
   * A key was pressed, repeated or released. If it was `swallowed`, other programs did not get it.
   */
  | { type: "key"; code: string; down: boolean; swallowed: boolean }
  /** The escape chord was pressed, but the main thread got no usable `key` message for it. */
  | { type: "escape"; chord: readonly string[] }
  /** The grab has started or ended. */
  | { type: "grabbed"; grabbed: boolean }
  /** Sent periodically, to check that the main thread is responding. */
  | { type: "tick" }
  /** The main thread stopped responding, so the worker has passed the pending keys through. */
  | { type: "stalled" }
  /** The hook stopped receiving events, so it may have missed the release of a key. */
  | { type: "missed-events" };
