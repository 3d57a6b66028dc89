import { onGiveWay } from "../../../core/util/give_way.ts";
import { check, DESCRIPTOR_FLAGS, libc, POLLIN } from "./libc.ts";

const ONE = new BigUint64Array([1n]);

/** Each `struct pollfd` is two words: the descriptor, then the events wanted and those found. */
export type Table = Int32Array<ArrayBuffer>;

/** Waits on any number of descriptors with one thread, which sleeps while they are quiet. */
export class Poller implements AsyncDisposable {
  /** Polls on another thread until something is ready. */
  #wait = (table: Table): Promise<number> => libc().poll(table, BigInt(table.length / 2), -1);
  #listeners = new Map<number, () => void>();
  #wakeUp = check(libc().eventfd(0, DESCRIPTOR_FLAGS), "make", "an eventfd");
  /** The waiting thread writes to its table, so a look from this thread has another. */
  #tables: { waiting: Table; looking: Table } | undefined;
  #stopped = false;
  #onError: (error: unknown) => void;
  #running: Promise<void>;

  /** `onError` hears of a listener that threw; the others go on. */
  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
    this.#running = this.#run();
  }

  /** Calls `listener` while `descriptor` can be read or has failed. Disposal closes it. */
  adopt(descriptor: number, listener: () => void): Disposable {
    this.#listeners.set(descriptor, listener);
    this.#interrupt();
    return {
      [Symbol.dispose]: () => {
        if (this.#listeners.get(descriptor) !== listener) return;
        this.#listeners.delete(descriptor);
        libc().close(descriptor);
        this.#interrupt();
      },
    };
  }

  /** Has `wait` do the polling from now on. */
  waitWith(wait: (table: Table) => Promise<number>): void {
    this.#wait = wait;
    this.#interrupt();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#interrupt();
    this.#stopped = true;
    await this.#running;
  }

  #interrupt(): void {
    this.#tables = undefined;
    if (!this.#stopped) libc().write(this.#wakeUp, ONE, 8n);
  }

  async #run(): Promise<void> {
    const { pollNow, read, close } = libc();
    using _looking = onGiveWay(() => {
      const { looking } = this.#tables ??= this.#buildTables();
      if (pollNow(looking, BigInt(looking.length / 2), 0) > 0) this.#dispatch(looking);
    });
    while (!this.#stopped) {
      const { waiting } = this.#tables ??= this.#buildTables();
      if (await this.#wait(waiting) <= 0) continue;
      if (waiting.at(-1) !== POLLIN) read(this.#wakeUp, new Uint8Array(8), 8n);
      this.#dispatch(waiting);
    }
    close(this.#wakeUp);
  }

  #buildTables(): { waiting: Table; looking: Table } {
    const words = [...this.#listeners.keys()].flatMap((descriptor) => [descriptor, POLLIN]);
    return {
      waiting: Int32Array.from([...words, this.#wakeUp, POLLIN]),
      looking: Int32Array.from(words),
    };
  }

  #dispatch(table: Table): void {
    for (let at = 0; at < table.length; at += 2) {
      try {
        if (table[at + 1] !== POLLIN) this.#listeners.get(table[at])?.();
      } catch (error) {
        this.#onError(error);
      }
    }
  }
}
