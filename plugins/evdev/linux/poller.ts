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
  #table: Table | undefined;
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
    this.#table = undefined;
    if (!this.#stopped) libc().write(this.#wakeUp, ONE, 8n);
  }

  async #run(): Promise<void> {
    const { read, close } = libc();
    while (!this.#stopped) {
      const table = this.#table ??= Int32Array.from(
        [...this.#listeners.keys(), this.#wakeUp].flatMap((descriptor) => [descriptor, POLLIN]),
      );
      if (await this.#wait(table) <= 0) continue;
      if (table.at(-1) !== POLLIN) read(this.#wakeUp, new Uint8Array(8), 8n);
      this.#dispatch(table);
    }
    close(this.#wakeUp);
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
