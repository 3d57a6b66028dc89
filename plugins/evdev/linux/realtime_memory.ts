/**
 * The structure of the `Int32Array` that the main thread shares with the real-time worker. The two
 * threads take turns, so they never use the array at the same time.
 *
 * @module
 */

/** Indexes into the shared array. */
export const Slot = {
  /** Holds a {@linkcode Turn}. */
  TURN: 0,
  /** The number of 32-bit words in the `PollTable`. A length of 0 tells the worker to exit. */
  TABLE_LENGTH: 1,
  /** The value that `poll` returned. */
  POLL_RESULT: 2,
  /** The first word of the poll table. */
  TABLE: 3,
} as const;

/** The thread that may use the shared array. */
export const Turn = { MAIN: 0, WORKER: 1 } as const;

/**
 * The room for the poll table, in 32-bit words. It is always enough, because Linux has at most
 * 1,024 input nodes, including the driver's own.
 */
export const MAX_TABLE_WORDS = 4096;
