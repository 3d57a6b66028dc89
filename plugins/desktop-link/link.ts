import { type Program, ProgramError } from "../../core/mod.ts";
import type { DesktopReport, ProgramResult, ServiceMessage } from "./api.ts";

/** A helper that leaves this many messages unread is disconnected. */
const MAX_UNREAD_MESSAGES = 256;
/** The summary for a failure that an older helper reports, which sends only a message. */
const DEFAULT_FAILURE_SUMMARY = "The program failed on the desktop.";

/** The service's end of the connection to one desktop helper. */
export class Link implements Disposable {
  readonly id = crypto.randomUUID();
  /** The messages for the helper, each as one line of JSON. */
  readonly stream: ReadableStream<Uint8Array>;
  /** This is undefined once the stream has been closed or cancelled. */
  #controller: ReadableStreamDefaultController<Uint8Array> | undefined;
  /** The programs whose results have not arrived yet, by their `job` numbers. */
  #pendingRuns = new Map<number, PromiseWithResolvers<string>>();
  #lastJobNumber = 0;
  #onDisconnect: () => void;

  /**
   * `report` is the desktop's focus and layout. `onDisconnect` is called when the helper closes the
   * connection or stops reading from it.
   */
  constructor(public report: DesktopReport, onDisconnect: () => void) {
    this.#onDisconnect = onDisconnect;
    this.stream = new ReadableStream({
      start: (controller) => {
        this.#controller = controller;
      },
      cancel: () => {
        this.#controller = undefined;
        onDisconnect();
      },
    }, { highWaterMark: MAX_UNREAD_MESSAGES });
    this.send({ link: this.id });
  }

  send(message: ServiceMessage): void {
    const isQueueFull = this.#controller?.desiredSize === 0;
    if (isQueueFull) return this.#onDisconnect();
    this.#controller?.enqueue(new TextEncoder().encode(`${JSON.stringify(message)}\n`));
  }

  /**
   * Asks the helper to run a program. Resolves with the helper's message, or rejects on failure.
   */
  async run(program: Program, signal: AbortSignal): Promise<string> {
    const job = ++this.#lastJobNumber;
    const result = Promise.withResolvers<string>();
    this.#pendingRuns.set(job, result);
    const cancel = (): void => {
      this.send({ cancel: job });
      result.reject(signal.reason);
    };
    signal.addEventListener("abort", cancel);
    this.send({ run: { job, ...program } });
    try {
      return await result.promise;
    } finally {
      signal.removeEventListener("abort", cancel);
      this.#pendingRuns.delete(job);
    }
  }

  /** Settles a pending call of `run`. The result of a cancelled program is ignored. */
  handleResult(result: ProgramResult & { job: number }): void {
    const { job, ok, message, summary = DEFAULT_FAILURE_SUMMARY } = result;
    const pending = this.#pendingRuns.get(job);
    if (ok) pending?.resolve(message);
    else pending?.reject(new ProgramError(summary, message));
  }

  [Symbol.dispose](): void {
    this.#controller?.close();
    this.#controller = undefined;
    for (const { reject } of this.#pendingRuns.values()) {
      reject(new Error("The desktop helper has disconnected."));
    }
  }
}
