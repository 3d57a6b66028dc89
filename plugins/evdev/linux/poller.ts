import { checkResult, DESCRIPTOR_FLAGS, libc, NO_TIMEOUT, POLLIN } from "./libc.ts";

/**
 * An array of `struct pollfd`, each as two 32-bit words. The first word is the descriptor. The
 * second has the requested events in its low half, and the events that occurred in its high half.
 * So the second word differs from `POLLIN` exactly when something has happened.
 */
export type PollTable = Int32Array<ArrayBuffer>;
export const WORDS_PER_ENTRY = 2;

/** Calls `poll` on another thread without a timeout, and resolves to its result. */
export type PollFunction = (table: PollTable) => Promise<number>;

/** An eventfd is read and written as one 64-bit counter. */
const EVENTFD_BYTES = 8;
const EVENTFD_INCREMENT = new BigUint64Array([1n]);

/**
 * Waits on any number of descriptors with a single background thread, which sleeps while there is
 * no input. The listeners run on the main thread.
 */
export class Poller implements AsyncDisposable {
  #poll: PollFunction = (table) =>
    libc().poll(table, BigInt(table.length / WORDS_PER_ENTRY), NO_TIMEOUT);
  /** Indexed by descriptor. */
  #listeners = new Map<number, () => void>();
  /**
   * An eventfd (a counter that can be polled), which is the last entry of every poll table. Writing
   * to it ends the current poll.
   */
  #wakeUpDescriptor = checkResult(libc().eventfd(0, DESCRIPTOR_FLAGS), "create", "an eventfd");
  /** Cached until the set of descriptors changes. */
  #table: PollTable | undefined;
  #stopped = false;
  #onError: (error: unknown) => void;
  #loop: Promise<void>;

  /** `onError` receives any error that a listener throws. The other listeners still run. */
  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
    this.#loop = this.#runLoop();
  }

  /**
   * Takes ownership of `descriptor`, and calls `listener` whenever it has data or has failed.
   * Disposing the result closes the descriptor.
   */
  adopt(descriptor: number, listener: () => void): Disposable {
    this.#listeners.set(descriptor, listener);
    this.#restartPoll();
    return {
      [Symbol.dispose]: () => {
        // After an earlier disposal, the descriptor's number may belong to another file.
        if (this.#listeners.get(descriptor) !== listener) return;
        this.#listeners.delete(descriptor);
        libc().close(descriptor);
        this.#restartPoll();
      },
    };
  }

  /** Replaces the function that does the waiting, as `realtime.ts` does. */
  setPollFunction(poll: PollFunction): void {
    this.#poll = poll;
    this.#restartPoll();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#restartPoll();
    this.#stopped = true;
    await this.#loop;
  }

  /** Ends the current poll, so that the loop continues with a new table. */
  #restartPoll(): void {
    this.#table = undefined;
    if (this.#stopped) return;
    libc().write(this.#wakeUpDescriptor, EVENTFD_INCREMENT, BigInt(EVENTFD_BYTES));
  }

  async #runLoop(): Promise<void> {
    const { read, close } = libc();
    while (!this.#stopped) {
      this.#table ??= this.#buildTable();
      const table = this.#table;
      const readyCount = await this.#poll(table);
      if (readyCount <= 0) continue;
      const wasWokenUp = table.at(-1) !== POLLIN;
      if (wasWokenUp) {
        // Reading resets the eventfd.
        read(this.#wakeUpDescriptor, new Uint8Array(EVENTFD_BYTES), BigInt(EVENTFD_BYTES));
      }
      this.#callListeners(table);
    }
    close(this.#wakeUpDescriptor);
  }

  #buildTable(): PollTable {
    const descriptors = [...this.#listeners.keys(), this.#wakeUpDescriptor];
    return Int32Array.from(descriptors.flatMap((descriptor) => [descriptor, POLLIN]));
  }

  #callListeners(table: PollTable): void {
    for (let index = 0; index < table.length; index += WORDS_PER_ENTRY) {
      const isReady = table[index + 1] !== POLLIN;
      if (!isReady) continue;
      try {
        this.#listeners.get(table[index])?.();
      } catch (error) {
        this.#onError(error);
      }
    }
  }
}
