import { Problem } from "../util/problem.ts";

/** How many starts, stops and saves may be queued for one plugin. */
export const MAX_WAITING_CHANGES = 2000;

/** Runs one plugin's starts, stops and saves one at a time, in the order of their arrival. */
export class OperationQueue {
  #pluginId: string;
  #last: Promise<unknown> = Promise.resolve();
  #length = 0;
  #closed = false;

  constructor(pluginId: string) {
    this.#pluginId = pluginId;
  }

  /** Whether any operation is running or waiting. */
  get isBusy(): boolean {
    return this.#length > 0;
  }

  /** Resolves when the operations that are queued now have finished, even if they fail. */
  get settled(): Promise<unknown> {
    return this.#last;
  }

  /** Runs `operation` after those that are already queued. */
  async add<T>(operation: () => Promise<T>): Promise<T> {
    const id = this.#pluginId;
    if (this.#closed) {
      throw new Problem(503, { code: "plugin-unloading", cause: `The plugin ${id} is unloading.` });
    }
    if (this.#length >= MAX_WAITING_CHANGES) {
      throw new Problem(429, {
        code: "plugin-busy",
        cause: `${MAX_WAITING_CHANGES} changes to ${id} are waiting already.`,
        fix: "Try again.",
      });
    }
    this.#length++;
    const result = this.#last.then(operation).finally(() => this.#length--);
    this.#last = result.catch(() => {});
    return await result;
  }

  /** Runs one last operation after those that are queued, and refuses any more. */
  async close(lastOperation: () => Promise<void>): Promise<void> {
    this.#closed = true;
    this.#last = this.#last.then(lastOperation);
    await this.#last;
  }
}
