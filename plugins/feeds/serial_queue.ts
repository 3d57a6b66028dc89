/** Runs asynchronous tasks one at a time, in the order in which they were added. */
export class SerialQueue {
  /** How many tasks are running or waiting. */
  size = 0;
  /** Resolves when the last task has finished, even if that task failed. */
  #tail: Promise<unknown> = Promise.resolve();

  /** Runs `task` after all earlier tasks, and returns its result. */
  run<T>(task: () => Promise<T>): Promise<T> {
    this.size++;
    const result = this.#tail.then(task).finally(() => this.size--);
    this.#tail = result.catch(() => {});
    return result;
  }
}
