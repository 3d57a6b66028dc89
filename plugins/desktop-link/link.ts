import { type Program, ProgramError } from "../../core/mod.ts";
import type { Order, ProgramResult, Report } from "./api.ts";

/** How many lines may wait for a desktop that does not read, before it is dropped. */
const MAX_UNREAD = 256;
/** The summary of a failure from an older `blinkbus desktop`, which sends only a message. */
const UNKNOWN_FAILURE = "The program failed on the desktop.";

/** One connected `blinkbus desktop`, and the programs that it is running for us. */
export class Link implements Disposable {
  readonly id = crypto.randomUUID();
  /** Its orders, one line of JSON each. */
  readonly stream: ReadableStream<Uint8Array>;
  #controller: ReadableStreamDefaultController<Uint8Array> | undefined;
  #jobs = new Map<number, PromiseWithResolvers<string>>();
  #lastJob = 0;
  #onLeave: () => void;

  /** `onLeave` hears when the desktop has gone, or reads nothing. */
  constructor(public report: Report, onLeave: () => void) {
    this.#onLeave = onLeave;
    this.stream = new ReadableStream({
      start: (controller) => void (this.#controller = controller),
      cancel: () => {
        this.#controller = undefined;
        onLeave();
      },
    }, { highWaterMark: MAX_UNREAD });
    this.send({ link: this.id });
  }

  send(order: Order): void {
    if (this.#controller?.desiredSize === 0) return this.#onLeave();
    this.#controller?.enqueue(new TextEncoder().encode(`${JSON.stringify(order)}\n`));
  }

  /** Has it run a program, and gives what it says of that. */
  async run(program: Program, signal: AbortSignal): Promise<string> {
    const job = ++this.#lastJob;
    const outcome = this.#jobs.getOrInsert(job, Promise.withResolvers());
    const cancel = (): void => {
      this.send({ cancel: job });
      outcome.reject(signal.reason);
    };
    signal.addEventListener("abort", cancel);
    this.send({ run: { job, ...program } });
    try {
      return await outcome.promise;
    } finally {
      signal.removeEventListener("abort", cancel);
      this.#jobs.delete(job);
    }
  }

  finish({ job, ok, message, summary = UNKNOWN_FAILURE }: ProgramResult & { job: number }): void {
    if (ok) this.#jobs.get(job)?.resolve(message);
    else this.#jobs.get(job)?.reject(new ProgramError(summary, message));
  }

  [Symbol.dispose](): void {
    this.#controller?.close();
    this.#controller = undefined;
    for (const { reject } of this.#jobs.values()) reject(new Error("blinkbus desktop has gone."));
  }
}
