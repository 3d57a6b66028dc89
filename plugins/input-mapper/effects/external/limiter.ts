/** The maximum number of tasks that one limiter runs at the same time. */
export const MAX_RUNNING = 8;
/** The maximum number of further tasks that wait in its queue. */
export const MAX_WAITING = 64;

/** Runs slow tasks a few at a time. A task's timeout includes its time in the queue. */
export class Limiter {
  #pluralName: string;
  #timeoutFix: string;
  /** One controller for each task that is running or waiting. */
  #tasks = new Set<AbortController>();
  /** The functions that start the waiting tasks, oldest first. */
  #queue: (() => void)[] = [];

  /** `pluralName` names the tasks in messages, and `timeoutFix` is the advice after a timeout. */
  constructor(pluralName: string, timeoutFix = 'Raise "timeoutMs" if the effect needs more time.') {
    this.#pluralName = pluralName;
    this.#timeoutFix = timeoutFix;
  }

  /** Runs `work` when its turn comes. `work` must end when its signal aborts. */
  async run<T>(timeoutMs: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.#tasks.size >= MAX_RUNNING + MAX_WAITING) {
      const cause = `${MAX_WAITING} ${this.#pluralName} are already waiting`;
      throw new Error(`${cause}, so this one was dropped.`);
    }
    const task = new AbortController();
    const timer = setTimeout(() => task.abort(this.#timeoutError(timeoutMs)), timeoutMs);
    const turn = Promise.withResolvers<void>();
    task.signal.onabort = () => turn.resolve();
    this.#tasks.add(task);
    if (this.#tasks.size > MAX_RUNNING) this.#queue.push(turn.resolve);
    else turn.resolve();
    try {
      await turn.promise;
      task.signal.throwIfAborted();
      return await work(task.signal);
    } catch (error) {
      throw task.signal.aborted ? task.signal.reason : error;
    } finally {
      clearTimeout(timer);
      this.#tasks.delete(task);
      // A task that was aborted while waiting leaves the queue. Any other task starts the next.
      const queueIndex = this.#queue.indexOf(turn.resolve);
      if (queueIndex >= 0) this.#queue.splice(queueIndex, 1);
      else this.#startNextTask();
    }
  }

  /** Aborts every running and waiting task, with the error message `reason`. */
  abortAll(reason: string): void {
    for (const task of this.#tasks) task.abort(new Error(reason));
  }

  #startNextTask(): void {
    const start = this.#queue.shift();
    start?.();
  }

  #timeoutError(timeoutMs: number): Error {
    const isCongested = this.#tasks.size > MAX_RUNNING;
    const fix = isCongested
      ? `Only ${MAX_RUNNING} ${this.#pluralName} can run at once. ` +
        "Check whether one of them fires its own action again."
      : this.#timeoutFix;
    return new Error(`Timed out after ${timeoutMs} ms. ${fix}`);
  }
}
