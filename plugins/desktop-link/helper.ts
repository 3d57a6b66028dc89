import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, Problem, ProgramError, runProgram } from "../../core/mod.ts";
import {
  type DesktopReport,
  MAX_TEXT_LENGTH,
  type ProgramResult,
  type RunRequest,
  type ServiceMessage,
  serviceMessage,
} from "./api.ts";
import { loadDesktopEnvironment } from "./environment.ts";
import { KEEP_ALIVE_MS } from "./links.ts";
import { watchDesktop } from "./watch_desktop.ts";

const RETRY_MS = 2000;
/** The helper reconnects if it receives nothing for this long, not even a keep-alive. */
const IDLE_TIMEOUT_MS = 2 * KEEP_ALIVE_MS;
/** In characters. This fits the longest command, even if JSON must escape all of its arguments. */
const MAX_LINE_LENGTH = 8 * 1024 * 1024;
/** These statuses mean an invalid request or a refused token, so a retry would fail too. */
const FATAL_STATUSES = [400, 401, 403, 422];

/** The options that `blinkbus desktop` passes to the helper. */
export interface DesktopHelperOptions {
  /** Calls one of this plugin's routes in the service. Throws a `Problem` if the request fails. */
  request(method: string, path: string, body: unknown, signal: AbortSignal): Promise<Response>;
  allowCommands: boolean;
  log(message: string): void;
  signal: AbortSignal;
}

/**
 * The desktop helper, which runs in the user's login session and not in the service. It reports the
 * focus and the layout, and runs programs for the service. Its connection to the service is called
 * a "link". `api.ts` describes the protocol.
 */
export class DesktopHelper {
  #options: DesktopHelperOptions;
  /** The desktop's current focus and layout. */
  #report: DesktopReport = { app: null, layout: null };
  /** Sends the current report to the service. It is undefined while no link is open. */
  #sendReport: (() => void) | undefined;
  /** The last connection error in the log, which is kept so that retries do not repeat it. */
  #loggedError: string | undefined;

  constructor(options: DesktopHelperOptions) {
    this.#options = options;
  }

  /** Keeps a link open until the signal aborts. Throws if the service refuses the token. */
  async run(): Promise<void> {
    const { log, signal } = this.#options;
    await this.#startWatching();
    while (!signal.aborted) {
      try {
        await this.#runLink();
      } catch (error) {
        if (error instanceof Problem && FATAL_STATUSES.includes(error.status)) throw error;
        const message = messageOf(error);
        if (!signal.aborted && message !== this.#loggedError) log(message);
        this.#loggedError = message;
      }
      await sleep(RETRY_MS, undefined, { signal }).catch(() => {});
    }
  }

  /** Starts watching the desktop, and resolves once there is a first report. */
  async #startWatching(): Promise<void> {
    const { log, signal } = this.#options;
    const firstReport = Promise.withResolvers<void>();
    const onReport = (report: DesktopReport): void => {
      if (report.focusError && report.focusError !== this.#report.focusError) {
        log(report.focusError);
      }
      this.#report = report;
      this.#sendReport?.();
      firstReport.resolve();
    };
    const watching = watchDesktop({ onReport, log, signal, beforeConnect: loadDesktopEnvironment });
    await Promise.race([firstReport.promise, watching]);
  }

  /**
   * Opens one link and handles its messages. Always rejects, with the reason why the link ended.
   */
  async #runLink(): Promise<never> {
    const { request, allowCommands, log } = this.#options;
    const linkEnded = new AbortController();
    const signal = AbortSignal.any([this.#options.signal, linkEnded.signal]);
    const currentReport = (): DesktopReport => ({ ...this.#report, allowCommands });
    let linkPath = "links";

    // Requests are sent one at a time, so that reports arrive in order. A failure ends the link.
    let requestQueue = Promise.resolve();
    const enqueue = (method: string, subpath: string, getBody: () => unknown): void => {
      requestQueue = requestQueue
        .then(() => request(method, linkPath + subpath, getBody(), signal))
        .then((response) => response.body?.cancel(), (error) => linkEnded.abort(error));
    };

    // At most one report waits in the queue, and it reads the latest state when its turn comes.
    let isReportQueued = false;
    const sendReport = (): void => {
      if (isReportQueued) return;
      isReportQueued = true;
      enqueue("PUT", "", () => {
        isReportQueued = false;
        return currentReport();
      });
    };

    const runningPrograms = new Map<number, AbortController>();
    const startProgram = async (run: RunRequest): Promise<void> => {
      const cancellation = runningPrograms.getOrInsert(run.job, new AbortController());
      const result = await this.#runProgram(run, AbortSignal.any([signal, cancellation.signal]));
      runningPrograms.delete(run.job);
      enqueue("POST", "/results", () => ({ job: run.job, ...result }));
    };

    const idleTimer = setTimeout(
      () => linkEnded.abort(new Error("The service has stopped responding.")),
      IDLE_TIMEOUT_MS,
    );
    try {
      const response = await request("POST", "links", currentReport(), signal);
      for await (const { link, run, cancel } of readMessages(response)) {
        idleTimer.refresh();
        if (cancel !== undefined) runningPrograms.get(cancel)?.abort();
        if (link !== undefined) {
          linkPath = `links/${encodeURIComponent(link)}`;
          this.#sendReport = sendReport;
          // The desktop may have changed while the link was being opened.
          sendReport();
          log("Connected to the service.");
          this.#loggedError = undefined;
        }
        if (run) startProgram(run);
      }
      throw new Error("The service has closed the link.");
    } finally {
      this.#sendReport = undefined;
      clearTimeout(idleTimer);
      linkEnded.abort();
    }
  }

  /**
   * Runs a program if the user allows that. A failure is returned as a result, and never thrown.
   */
  async #runProgram(run: RunRequest, signal: AbortSignal): Promise<ProgramResult> {
    try {
      if (!this.#options.allowCommands) {
        throw new Error("Commands are off. Start blinkbus desktop with --allow-commands.");
      }
      // If this process was suspended, the request may have arrived together with its cancellation.
      // The pause lets the cancellation be read before the program starts.
      await sleep(1);
      return { ok: true, message: await runProgram(run, signal) };
    } catch (error) {
      const message = messageOf(error);
      const summary = error instanceof ProgramError && error.hasOutput ? error.summary : message;
      return {
        ok: false,
        message: message.slice(0, MAX_TEXT_LENGTH),
        summary: summary.slice(0, MAX_TEXT_LENGTH),
      };
    }
  }
}

async function* readMessages(response: Response): AsyncGenerator<ServiceMessage> {
  let incompleteLine = "";
  for await (const text of readText(response)) {
    const lines = (incompleteLine + text).split("\n");
    // The text after the last newline is the start of the next line.
    incompleteLine = lines.pop()!;
    if (incompleteLine.length > MAX_LINE_LENGTH) {
      throw new Error("The service has sent a message that is too long.");
    }
    for (const line of lines) yield serviceMessage.parse(JSON.parse(line));
  }
}

/** Yields the body in pieces. A broken connection ends it in the same way as a closed one. */
async function* readText(response: Response): AsyncGenerator<string> {
  try {
    yield* response.body!.pipeThrough(new TextDecoderStream());
  } catch (error) {
    // A broken connection is a TypeError. Any other error is the reason why the link was aborted.
    if (!(error instanceof TypeError)) throw error;
  }
}
