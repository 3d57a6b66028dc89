import { Problem } from "../util/problem.ts";
import type { Instance, Reply, Request } from "./protocol.ts";

/** An instance of the class `T` in the worker. Disposing it disposes that. */
export interface Job<T> extends Disposable {
  /** Calls one of its methods. Arguments and results are copied, and a `Problem` stays one. */
  call<Name extends keyof T & string>(
    name: Name,
    ...args: T[Name] extends (...args: infer Args) => unknown ? Args : never
  ): Promise<T[Name] extends (...args: never) => infer Result ? Awaited<Result> : never>;
}

/** Options of a new {@linkcode Job}. */
export interface JobOptions {
  /** The work is too little to hold up a key, so do it on this thread and start no worker. */
  small?: boolean;
}

type Untyped = Disposable & { call(name: string, ...args: unknown[]): Promise<unknown> };

/** Does long work off the keys' thread, in one worker that starts on demand and ends when idle. */
export class Jobs implements Disposable {
  #worker: Worker | undefined;
  #open = new Set<number>();
  #calls = new Map<number, PromiseWithResolvers<unknown>>();
  #lastId = 0;

  /** Makes an instance of the class that the module at `url` exports by default. */
  open<T>(url: string, { small }: JobOptions = {}): Job<T> {
    return (small ? openHere(url) : this.#openInWorker(url)) as Job<T>;
  }

  [Symbol.dispose](): void {
    this.#end(new Problem(503, "The service is stopping."));
  }

  #openInWorker(url: string): Untyped {
    const job = ++this.#lastId;
    const post = (request: Request): void => (this.#worker ??= this.#start()).postMessage(request);
    this.#open.add(job);
    post({ job, url });
    return {
      call: (name, ...args) => {
        if (!this.#open.has(job)) return Promise.reject(new Problem(409, "The job has ended."));
        const call = ++this.#lastId;
        post({ job, call, name, args });
        return this.#calls.getOrInsert(call, Promise.withResolvers()).promise;
      },
      [Symbol.dispose]: () => void (this.#open.delete(job) && post({ job })),
    };
  }

  #start(): Worker {
    const worker = new Worker(import.meta.resolve("./worker.ts"), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (data === "idle") return void (this.#open.size + this.#calls.size === 0 && this.#end());
      const { call, value, failure } = data;
      const waiting = this.#calls.get(call);
      this.#calls.delete(call);
      if (!failure) waiting?.resolve(value);
      else if (!failure.status) waiting?.reject(new Error(failure.message));
      else waiting?.reject(new Problem(failure.status, failure.message, failure.extra));
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.#end(new Error(`The worker has failed: ${event.message}`));
    };
    return worker;
  }

  #end(cause?: Error): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const { reject } of this.#calls.values()) reject(cause);
    this.#calls.clear();
    this.#open.clear();
  }
}

function openHere(url: string): Untyped {
  const made: Promise<Instance> = import(url).then((module) => new module.default());
  const dispose = (instance: Instance): void => instance[Symbol.dispose]?.();
  return {
    call: async (name, ...args) => (await made)[name](...args),
    [Symbol.dispose]: () => void made.then(dispose, () => {}),
  };
}
