import { causeAndFix, type ErrorDetails, messageOf, Problem } from "../util/problem.ts";
import { after, every } from "../util/timers.ts";
import { createFloodLimit } from "./flood_limit.ts";
import { MAX_LINE_CHARACTERS, readLines } from "./lines.ts";
import {
  parsePluginMessage,
  plainText,
  type PluginMessage,
  type Question,
  type ServiceMessage,
  toProblem,
} from "./protocol.ts";
import { MAX_HEAP_MIB, residentMemoryMiB, spawnSandbox } from "./spawn.ts";

/** How long a plugin may take to reply to one question, which is a request from the service. */
export const REPLY_TIMEOUT_MS = 10_000;
/** How many requests and actions may be waiting for one plugin's reply. */
export const MAX_PENDING_QUESTIONS = 100;
/** How many characters may be queued for a plugin to read. */
export const MAX_UNREAD_CHARACTERS = 16 << 20;
/** The memory limit of a plugin's process, including its buffers and Deno itself. */
export const MAX_MEMORY_MIB = 384;
/** A process that does not reply to a ping for this many seconds is considered stuck. */
export const MAX_SILENT_SECONDS = 3;

const HEALTH_CHECK_INTERVAL_MS = 1000;
const KEPT_STDERR_CHARACTERS = 2000;

/**
 * The child process of an external plugin, as the service sees it. Nothing from the process is
 * trusted. It is killed as soon as it sends an invalid message, exceeds a limit or stops
 * responding.
 */
export class Sandbox implements AsyncDisposable {
  /** Resolves with the reason as soon as the process has been killed or has exited. */
  readonly ended: Promise<string>;
  /** Resolves once Deno has started in the process, or has failed to start. */
  readonly ready: Promise<void>;
  #resolveEnded: (reason: string) => void;
  /** Why the process ended. Undefined while it is running. */
  #endReason: ErrorDetails | undefined;
  #process: Deno.ChildProcess;
  #stdin: WritableStreamDefaultWriter<Uint8Array>;
  /** Resolves once the process has exited and its pipes are closed. */
  #closed: Promise<void>;
  #healthTimer: Disposable;
  #countMessage = createFloodLimit();
  #pendingReplies = new Map<number, PromiseWithResolvers<unknown>>();
  #lastQuestionId = 0;
  #unsentText = "";
  #unreadCharacters = 0;
  /**
   * The number of health checks, one per second, since the last reply to a ping. Undefined until
   * Deno has started, which can be slow.
   */
  #silentSeconds: number | undefined;

  /**
   * Starts a process with the Deno permission `flags`. `onMessage` receives every message except
   * crashes and replies to pending questions. If it throws, the process is killed.
   */
  constructor(flags: readonly string[], onMessage: (message: PluginMessage) => void) {
    const { process, exited } = spawnSandbox(flags);
    const { promise, resolve } = Promise.withResolvers<string>();
    this.ended = promise;
    this.#resolveEnded = resolve;
    this.#process = process;
    this.#stdin = process.stdin.getWriter();
    this.#healthTimer = every(HEALTH_CHECK_INTERVAL_MS, () => this.#checkHealth());
    this.#closed = Promise.all([exited, this.#readStderr(), this.#readMessages(onMessage)])
      .then(async ([status, stderr]) => {
        this.kill(explainExit(status, stderr));
        await this.#stdin.close().catch(() => {});
      });
    this.ready = this.#ping();
  }

  /** Sends `message`. Messages that are posted together are batched into one write. */
  post(message: ServiceMessage): void {
    if (this.#endReason) return;
    const line = `${JSON.stringify(message)}\n`;
    if (this.#unsentText === "") queueMicrotask(() => this.#flush());
    this.#unsentText += line;
    this.#unreadCharacters += line.length;
    if (this.#unreadCharacters > MAX_UNREAD_CHARACTERS) {
      this.kill({ code: "plugin-killed", cause: "The plugin did not keep up with its events." });
    }
  }

  /** Returns the process's reply, which the caller must validate. Rejects with a `Problem`. */
  async ask(question: Question): Promise<unknown> {
    if (this.#endReason) throw new Problem(502, this.#endReason);
    if (this.#pendingReplies.size >= MAX_PENDING_QUESTIONS && question.ask !== "ping") {
      throw new Problem(429, {
        code: "plugin-busy",
        cause: `${MAX_PENDING_QUESTIONS} calls are already waiting for this plugin.`,
        fix: "Try again later.",
      });
    }
    const id = ++this.#lastQuestionId;
    const reply = Promise.withResolvers<unknown>();
    using _timeout = after(REPLY_TIMEOUT_MS, () => reply.reject(timeoutProblem(question)));
    this.#pendingReplies.set(id, reply);
    this.post({ kind: "question", id, question });
    return await reply.promise.finally(() => this.#pendingReplies.delete(id));
  }

  /** Kills the process and rejects the pending questions. Only the first call has an effect. */
  kill(reason: ErrorDetails): void {
    if (this.#endReason) return;
    this.#endReason = reason;
    this.#healthTimer[Symbol.dispose]();
    try {
      this.#process.kill("SIGKILL");
    } catch { /* The process has already exited. */ }
    for (const reply of this.#pendingReplies.values()) reply.reject(new Problem(502, reason));
    this.#resolveEnded(causeAndFix(reason));
  }

  /** Kills the process and waits until it has exited. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.kill({ code: "plugin-stopped", cause: "The plugin was stopped." });
    await this.#closed;
  }

  #flush(): void {
    const text = this.#unsentText;
    this.#unsentText = "";
    this.#stdin.write(new TextEncoder().encode(text)).then(() => {
      this.#unreadCharacters -= text.length;
    }, () => {});
  }

  async #readMessages(onMessage: (message: PluginMessage) => void): Promise<void> {
    try {
      for await (const line of readLines(this.#process.stdout, MAX_LINE_CHARACTERS)) {
        if (this.#endReason) return;
        this.#handleLine(line, onMessage);
      }
    } catch (error) {
      this.kill({ code: "plugin-killed", cause: plainText.parse(messageOf(error)) });
    }
  }

  #handleLine(line: string, onMessage: (message: PluginMessage) => void): void {
    if (!line.startsWith("{")) {
      throw new Error("The plugin wrote to standard output. Use ctx.log instead.");
    }
    const message = parsePluginMessage(line);
    if (message.kind === "reply" && this.#pendingReplies.has(message.id)) {
      const reply = this.#pendingReplies.get(message.id)!;
      this.#pendingReplies.delete(message.id);
      if (message.failure) reply.reject(toProblem(message.failure));
      else reply.resolve(message.value);
      return;
    }
    this.#countMessage(message.kind, line.length);
    if (message.kind === "crash") {
      this.kill({ code: message.code ?? "plugin-crashed", cause: message.text });
    } else {
      onMessage(message);
    }
  }

  /** Returns the start of the process's standard error, where Deno reports why it crashed. */
  async #readStderr(): Promise<string> {
    let kept = "";
    try {
      for await (const text of this.#process.stderr.pipeThrough(new TextDecoderStream())) {
        kept = (kept + text).slice(0, KEPT_STDERR_CHARACTERS);
        this.#countMessage("stderr", text.length);
      }
    } catch (error) {
      this.kill({ code: "plugin-killed", cause: messageOf(error) });
    }
    return kept;
  }

  /**
   * Kills the process if it uses too much memory or does not reply to a ping. Its silence is
   * counted in timer ticks and not by the clock. Otherwise a healthy plugin would be killed after
   * the machine was suspended or the service itself stalled.
   */
  #checkHealth(): void {
    if (residentMemoryMiB(this.#process.pid) > MAX_MEMORY_MIB) {
      this.kill(outOfMemory("process", MAX_MEMORY_MIB));
      return;
    }
    if (this.#silentSeconds === undefined) return;
    if (this.#silentSeconds === 0) this.#ping();
    this.#silentSeconds++;
    if (this.#silentSeconds <= MAX_SILENT_SECONDS) return;
    this.kill({
      code: "plugin-unresponsive",
      cause: `The plugin did not respond for ${MAX_SILENT_SECONDS} s.`,
      fix: "Check its code for an endless loop.",
    });
  }

  async #ping(): Promise<void> {
    try {
      await this.ask({ ask: "ping" });
      this.#silentSeconds = 0;
    } catch {
      // If even the first ping fails, start counting, so that the process is eventually killed.
      this.#silentSeconds ??= 0;
    }
  }
}

/** The host retries a start that failed with the code `plugin-start-timeout`. */
function timeoutProblem({ ask }: Question): Problem {
  const seconds = REPLY_TIMEOUT_MS / 1000;
  if (ask === "load" || ask === "start") {
    const cause = `The plugin did not ${ask} within ${seconds} s.`;
    return new Problem(504, { code: "plugin-start-timeout", cause });
  }
  const cause = `The plugin did not answer within ${seconds} s.`;
  return new Problem(504, { code: "plugin-timeout", cause });
}

function explainExit({ code, signal }: Deno.CommandStatus, stderr: string): ErrorDetails {
  if (/out of memory/i.test(stderr)) return outOfMemory("heap", MAX_HEAP_MIB);
  const outcome = signal ? `was killed by ${signal}` : `exited with code ${code}`;
  const cause = plainText.parse(`The plugin's process ${outcome}. ${stderr}`.trim());
  return { code: "plugin-crashed", cause };
}

function outOfMemory(part: "heap" | "process", limitMiB: number): ErrorDetails {
  return {
    code: "plugin-out-of-memory",
    cause: `The plugin ran out of memory: its ${part} is limited to ${limitMiB} MiB.`,
  };
}
