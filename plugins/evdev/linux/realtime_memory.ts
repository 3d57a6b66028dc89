// The words that the main thread shares with the real-time one.

/** Whose turn it is; the length of the table, or 0 to end; what `poll` gave; the table. */
export const [TURN, LENGTH, RESULT, TABLE] = [0, 1, 2, 3];
export const [MAIN, WORKER] = [0, 1];
/** Linux has at most 1,024 input nodes, and ours are among them. */
export const MAX_WORDS = 4096;
