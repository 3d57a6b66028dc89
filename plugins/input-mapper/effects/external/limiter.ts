/** How many webhooks, or commands, run at once. */
export const MAX_RUNNING = 8;
/** How many more may wait their turn. */
export const MAX_WAITING = 64;

/** Runs slow work a few at a time, each within its timeout, the wait included. */
export class Limiter {
  #what: string;
  #fix: string;
  #jobs = new Set<AbortController>();
  #waiting: (() => void)[] = [];

  /** `what` names the work in the plural, and `fix` is the advice after a timeout. */
  constructor(what: string, fix = 'Raise "timeoutMs" if it needs more.') {
    this.#fix = fix;
    this.#what = what;
  }

  /** Runs `work`, which must end when its signal aborts. */
  async run<T>(timeoutMs: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.#jobs.size >= MAX_RUNNING + MAX_WAITING) {
      throw new Error(`${MAX_WAITING} ${this.#what} are waiting already, so this one was dropped.`);
    }
    const job = new AbortController();
    const timer = setTimeout(() => {
      const jam = `${MAX_RUNNING} ${this.#what} run at once. Does one fire its own action again?`;
      const fix = this.#jobs.size > MAX_RUNNING ? jam : this.#fix;
      job.abort(new Error(`Timed out after ${timeoutMs} ms. ${fix}`));
    }, timeoutMs);
    const turn = Promise.withResolvers<void>();
    job.signal.onabort = () => turn.resolve();
    if (this.#jobs.add(job).size > MAX_RUNNING) this.#waiting.push(turn.resolve);
    else turn.resolve();
    try {
      await turn.promise;
      job.signal.throwIfAborted();
      return await work(job.signal);
    } catch (error) {
      throw job.signal.aborted ? job.signal.reason : error;
    } finally {
      clearTimeout(timer);
      this.#jobs.delete(job);
      const place = this.#waiting.indexOf(turn.resolve);
      if (place >= 0) this.#waiting.splice(place, 1);
      else this.#waiting.shift()?.();
    }
  }

  /** Ends all that runs or waits. */
  abortAll(): void {
    for (const job of this.#jobs) job.abort(new Error("Ended, as the input mapper stopped."));
  }
}
