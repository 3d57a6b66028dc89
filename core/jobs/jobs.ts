import { Problem } from "../util/problem.ts";
import { after } from "../util/timers.ts";
import type { Job, JobOptions } from "./job.ts";
import type { WorkerProcess } from "./worker_process.ts";

/** The maximum number of worker processes. Each job has one to itself until there are more jobs than this. */
export const MAX_WORKERS = 4;
/** How long one call may run, unless its job sets another limit. */
export const DEFAULT_TIMEOUT_MS = 30_000;
/** How long a worker stays after its last job, because one upload or scrape often follows another. */
const IDLE_MS = 5000;

interface UntypedJob extends Disposable {
  call(method: string, ...args: unknown[]): Promise<unknown>;
}

/** A worker, and what the pool knows of its use. */
interface Worker {
  process: WorkerProcess;
  /** The ids of its open jobs. */
  jobs: Set<number>;
  idleTimer?: Disposable;
}

/** Runs long work outside the main thread, in worker processes that start on demand. */
export class Jobs implements AsyncDisposable {
  #workers = new Set<Worker>();
  #lastId = 0;
  #stopped = false;

  /** Creates an instance of the class that the module at `url` exports by default. */
  open<T>(url: string, { small, timeoutMs = DEFAULT_TIMEOUT_MS }: JobOptions = {}): Job<T> {
    return (small ? openOnThisThread(url) : this.#openInWorker(url, timeoutMs)) as Job<T>;
  }

  /** Cancels every job, and waits for the workers to exit. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#stopped = true;
    for (const { process } of this.#workers) process.kill(stopping());
    await Promise.all(this.#workers.values().map(({ process }) => process.exited));
  }

  #openInWorker(url: string, timeoutMs: number): UntypedJob {
    const job = ++this.#lastId;
    const unfinished = new Set<PromiseWithResolvers<unknown>>();
    let assigned: Promise<Worker> | undefined;
    let closed = false;

    const run = async (method: string, args: unknown[]): Promise<unknown> => {
      assigned ??= this.#assign(job);
      const worker = await assigned;
      return await worker.process.call({ type: "call", job, url, method, args }, timeoutMs);
    };
    return {
      call(method, ...args): Promise<unknown> {
        if (closed) return Promise.reject(cancelled());
        const call = Promise.withResolvers();
        unfinished.add(call);
        run(method, args).finally(() => unfinished.delete(call)).then(call.resolve, call.reject);
        return call.promise;
      },
      [Symbol.dispose]: () => {
        if (closed) return;
        closed = true;
        const isRunning = unfinished.size > 0;
        for (const call of unfinished) call.reject(cancelled());
        assigned?.then((worker) => this.#close(worker, job, isRunning), () => {});
      },
    };
  }

  /** Puts a job in an idle worker, in a new one, or else in the one with the fewest jobs. */
  async #assign(job: number): Promise<Worker> {
    const { WorkerProcess } = await import("./worker_process.ts");
    if (this.#stopped) throw stopping();
    const alive = [...this.#workers].filter(({ process }) => process.alive);
    const [leastUsed] = alive.sort((a, b) => a.jobs.size - b.jobs.size);
    const startsNew = leastUsed?.jobs.size !== 0 && alive.length < MAX_WORKERS;
    const worker = startsNew ? this.#add(new WorkerProcess()) : leastUsed;
    worker.idleTimer?.[Symbol.dispose]();
    worker.jobs.add(job);
    return worker;
  }

  #add(process: WorkerProcess): Worker {
    const worker: Worker = { process, jobs: new Set() };
    this.#workers.add(worker);
    process.exited.then(() => {
      worker.idleTimer?.[Symbol.dispose]();
      this.#workers.delete(worker);
    });
    return worker;
  }

  #close(worker: Worker, job: number, isRunning: boolean): void {
    const { process, jobs } = worker;
    jobs.delete(job);
    // Only killing stops a running call. In a shared worker, the call's timeout does that instead.
    if (isRunning && jobs.size === 0) process.kill(cancelled());
    if (!process.alive) return;
    process.send({ type: "close", job });
    if (jobs.size === 0) worker.idleTimer = after(IDLE_MS, () => process.kill(cancelled()));
  }
}

function openOnThisThread(url: string): UntypedJob {
  const instance = import(url).then((module) => new module.default());
  return {
    call: async (method, ...args) => (await instance)[method](...args),
    [Symbol.dispose](): void {
      instance.then((created) => created[Symbol.dispose]?.(), () => {});
    },
  };
}

function cancelled(): Problem {
  return new Problem(409, {
    code: "job-cancelled",
    cause: "The work was cancelled, because its plugin was turned off.",
  });
}

function stopping(): Problem {
  return new Problem(503, { code: "service-stopping", cause: "The service is stopping." });
}
