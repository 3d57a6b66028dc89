import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, Problem, ProgramError, runProgram } from "../../core/mod.ts";
import { MAX_TEXT, type Order, order, type ProgramResult, type Report } from "./api.ts";
import { followDesktop } from "./follow.ts";
import { KEEP_ALIVE_MS } from "./links.ts";
import { locateDesktop } from "./locate.ts";

const RETRY_MS = 2000;
/** The longest line from the service: a command's words, every character of them escaped. */
const MAX_LINE = 8 << 20;

/** What `blinkbus desktop` is given. */
export interface HelperOptions {
  /** Calls a route of the plugin, or throws a `Problem`. */
  request(method: string, path: string, body: unknown, signal: AbortSignal): Promise<Response>;
  allowCommands: boolean;
  log(message: string): void;
  signal: AbortSignal;
}

/** The desktop's end of a link. It reports the desktop, and runs what the service asks for. */
export class Helper {
  #options: HelperOptions;
  #report: Report = { app: null, layout: null };
  /** Sends the report, while there is a link. */
  #sendReport: (() => void) | undefined;

  constructor(options: HelperOptions) {
    this.#options = options;
  }

  /** Keeps a link open until the signal aborts. Throws if the token is refused. */
  async run(): Promise<void> {
    const { log, signal } = this.#options;
    const seen = Promise.withResolvers<void>();
    const onReport = (report: Report): void => {
      if (report.focusError && report.focusError !== this.#report.focusError) {
        log(report.focusError);
      }
      this.#report = report;
      this.#sendReport?.();
      seen.resolve();
    };
    await Promise.race([
      seen.promise,
      followDesktop({ onReport, log, signal, locate: locateDesktop }),
    ]);

    let failure: string | undefined;
    while (!signal.aborted) {
      await this.#link(() => failure = undefined).catch((error) => {
        if (error instanceof Problem && [400, 401, 403, 422].includes(error.status)) throw error;
        if (!signal.aborted && messageOf(error) !== failure) log(failure = messageOf(error));
      });
      await sleep(RETRY_MS, undefined, { signal }).catch(() => {});
    }
  }

  async #link(onOpen: () => void): Promise<void> {
    const { request, allowCommands, log } = this.#options;
    const ended = new AbortController();
    const signal = AbortSignal.any([this.#options.signal, ended.signal]);
    const jobs = new Map<number, AbortController>();
    let path = "links";
    let sending = Promise.resolve();
    let reporting = false;
    /** One at a time, so that reports arrive in order. */
    const send = (method: string, route: string, body: () => unknown): void => {
      sending = sending.then(() => request(method, path + route, body(), signal))
        .then((response) => response.body?.cancel(), (error) => ended.abort(error));
    };
    const report = (): Report => (reporting = false, { ...this.#report, allowCommands });
    const silence = setTimeout(
      () => ended.abort(new Error("The service is silent.")),
      2 * KEEP_ALIVE_MS,
    );

    try {
      const response = await request("POST", path, report(), signal);
      for await (const { link, run, cancel } of ordersOf(response)) {
        silence.refresh();
        if (cancel !== undefined) jobs.get(cancel)?.abort();
        if (link !== undefined) {
          path = `links/${encodeURIComponent(link)}`;
          this.#sendReport = () => {
            if (!reporting) send("PUT", "", report);
            reporting = true;
          };
          this.#sendReport();
          log("Connected to the service.");
          onOpen();
        }
        if (!run) continue;
        const job = jobs.getOrInsert(run.job, new AbortController());
        this.#perform(run, AbortSignal.any([signal, job.signal])).then((result) => {
          jobs.delete(run.job);
          send("POST", "/results", () => ({ job: run.job, ...result }));
        });
      }
      throw new Error("The service has closed the link.");
    } finally {
      this.#sendReport = undefined;
      clearTimeout(silence);
      ended.abort();
    }
  }

  async #perform(
    program: NonNullable<Order["run"]>,
    signal: AbortSignal,
  ): Promise<ProgramResult> {
    try {
      if (!this.#options.allowCommands) {
        throw new Error("Commands are off. Start blinkbus desktop with --allow-commands.");
      }
      // If we were stopped for a while, the order to cancel it has come along with it.
      await sleep(1);
      return { ok: true, message: await runProgram(program, signal) };
    } catch (error) {
      const message = messageOf(error).slice(0, MAX_TEXT);
      const summary = error instanceof ProgramError ? error.summary.slice(0, MAX_TEXT) : message;
      return { ok: false, message, summary };
    }
  }
}

async function* ordersOf(response: Response): AsyncGenerator<Order> {
  let partial = "";
  for await (const text of textOf(response)) {
    const lines = (partial + text).split("\n");
    partial = lines.pop()!;
    if (partial.length > MAX_LINE) throw new Error("The service has sent too long a line.");
    for (const line of lines) yield order.parse(JSON.parse(line));
  }
}

async function* textOf(response: Response): AsyncGenerator<string> {
  try {
    yield* response.body!.pipeThrough(new TextDecoderStream());
  } catch (error) {
    // Our own reasons to end the link are plain errors, and a broken connection is not.
    if (!(error instanceof TypeError)) throw error;
  }
}
