import { fileURLToPath } from "node:url";
import { killWhenParentExits } from "../util/child_process.ts";
import { Problem } from "../util/problem.ts";
import { after } from "../util/timers.ts";
import { matchWithGarbage } from "./garbage.ts";
import {
  decodeReply,
  encodeRequest,
  HEADER_BYTES,
  lengthsIn,
  type Reply,
  type Request,
} from "./protocol.ts";

/** The largest JavaScript heap of a worker. */
export const MAX_HEAP_MIB = 512;
/** How much of a worker's standard error is kept to explain a crash. */
const MAX_ERROR_CHARACTERS = 300;

const MAIN_MODULE = import.meta.resolve("./worker.ts");

interface PendingCall extends PromiseWithResolvers<unknown> {
  timeoutMs: number;
}

/**
 * A child process that runs jobs. A Web Worker cannot take its place: `terminate()` does not stop
 * one that is busy, and one that runs out of memory ends the whole service.
 */
export class WorkerProcess {
  /** Resolves once the process has exited and every call has settled. */
  readonly exited: Promise<void>;
  #child = spawnWorker();
  #input = this.#child.stdin.getWriter();
  /** The calls that have no reply yet. The worker is running the first. */
  #calls: PendingCall[] = [];
  #timeout: Disposable | undefined;
  #failure: Error | undefined;

  constructor() {
    this.exited = this.#supervise(killWhenParentExits(this.#child, { detached: false }));
  }

  /** Whether the process still takes calls. */
  get alive(): boolean {
    return this.#failure === undefined;
  }

  /** Runs a method of a job. If it runs for over `timeoutMs`, the process is killed. */
  call(request: Request, timeoutMs: number): Promise<unknown> {
    if (this.#failure) return Promise.reject(this.#failure);
    const call = { ...Promise.withResolvers(), timeoutMs };
    this.send(request);
    this.#calls.push(call);
    if (this.#calls.length === 1) this.#restartTimeout();
    return call.promise;
  }

  /** Sends a request without waiting for a reply. */
  send(request: Request): void {
    for (const bytes of encodeRequest(request)) {
      // A write fails only if the process has exited, which `#supervise` reports.
      this.#input.write(bytes).catch(() => {});
      matchWithGarbage(bytes.length);
    }
  }

  /** Kills the process, and rejects every pending and later call with `reason`. */
  kill(reason: Error): void {
    if (this.#failure) return;
    this.#failure = reason;
    this.#timeout?.[Symbol.dispose]();
    for (const call of this.#calls.splice(0)) call.reject(reason);
    this.#input.abort().catch(() => {});
    try {
      this.#child.kill("SIGKILL");
    } catch { /* It has exited already. */ }
  }

  async #supervise(exit: Promise<Deno.CommandStatus>): Promise<void> {
    const [status, errorOutput] = await Promise.all([
      exit,
      readStart(this.#child.stderr),
      this.#readReplies().catch((error) => this.kill(error)),
    ]);
    this.kill(explainCrash(status, errorOutput));
  }

  async #readReplies(): Promise<void> {
    const reader = this.#child.stdout.getReader({ mode: "byob" });
    while (true) {
      const header = await readExactly(reader, HEADER_BYTES);
      if (!header) return;
      const lengths = lengthsIn(header);
      const body = await readExactly(reader, lengths.body);
      const attachment = await readExactly(reader, lengths.attachment);
      if (!body || !attachment) return;
      matchWithGarbage(attachment.length);
      this.#settle(decodeReply(body, attachment));
    }
  }

  #settle({ value, error }: Reply): void {
    const call = this.#calls.shift();
    this.#restartTimeout();
    if (!error) call?.resolve(value);
    else if (error.status) call?.reject(new Problem(error.status, error.message, error.extra));
    else call?.reject(new Error(error.message));
  }

  #restartTimeout(): void {
    this.#timeout?.[Symbol.dispose]();
    this.#timeout = undefined;
    const [running] = this.#calls;
    if (!running) return;
    this.#timeout = after(running.timeoutMs, () => {
      const limit = `${running.timeoutMs / 1000} s`;
      running.reject(
        new Problem(504, {
          code: "job-timeout",
          cause: `The work took over ${limit} and was stopped.`,
          fix: "Send less at a time.",
        }),
      );
      this.kill(
        new Problem(503, {
          code: "worker-failed",
          cause: "The worker was restarted because of another job.",
          fix: "Try again.",
        }),
      );
    });
  }
}

/**
 * The worker is not detached. Linux shares the processor equally between sessions, so in a session
 * of its own its low priority would not count against the service. Detaching also needs a full
 * `fork`, which blocks this thread for several milliseconds.
 */
function spawnWorker(): Deno.ChildProcess {
  // An installed package runs from a bundle. A checkout needs its import map.
  const moduleFlags = MAIN_MODULE.endsWith(".js")
    ? ["--no-config", "--no-lock", "--node-modules-dir=manual"]
    : ["--config", fileURLToPath(new URL("../../deno.json", import.meta.url))];
  return new Deno.Command(Deno.execPath(), {
    args: [
      ...["run", "--allow-all", "--quiet", ...moduleFlags],
      `--v8-flags=--max-old-space-size=${MAX_HEAP_MIB}`,
      fileURLToPath(MAIN_MODULE),
    ],
    env: { DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1" },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
}

/** Reads `length` bytes, or returns undefined if the stream ends first. */
async function readExactly(
  reader: ReadableStreamBYOBReader,
  length: number,
): Promise<Uint8Array | undefined> {
  let buffer = new ArrayBuffer(length);
  let filled = 0;
  while (filled < length) {
    const { done, value } = await reader.read(new Uint8Array(buffer, filled));
    if (done) return undefined;
    filled += value.length;
    buffer = value.buffer;
  }
  return new Uint8Array(buffer);
}

/** Reads a stream to its end, and returns the start of its text. */
async function readStart(stream: ReadableStream<Uint8Array<ArrayBuffer>>): Promise<string> {
  let start = "";
  for await (const text of stream.pipeThrough(new TextDecoderStream())) {
    start = (start + text).slice(0, MAX_ERROR_CHARACTERS);
  }
  return start;
}

function explainCrash({ code, signal }: Deno.CommandStatus, errorOutput: string): Error {
  // V8 begins its report with one of these when the heap is full.
  if (/Last few GCs|out of memory/.test(errorOutput)) {
    return new Problem(413, {
      code: "job-out-of-memory",
      cause: `The work needed over ${MAX_HEAP_MIB} MiB of memory and was stopped.`,
      fix: "Send less at a time.",
    });
  }
  const cause = errorOutput.trim().split("\n")[0] || signal || `exit code ${code}`;
  return new Problem(503, {
    code: "worker-failed",
    cause: `The worker process ended unexpectedly (${cause}).`,
    fix: "Try again.",
  });
}
