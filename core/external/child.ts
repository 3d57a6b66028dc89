import { messageOf, Problem } from "../util/problem.ts";
import { after, every } from "../util/timers.ts";
import { floodGuard } from "./allowance.ts";
import { MAX_LINE_CHARACTERS, readLines } from "./lines.ts";
import {
  plainText,
  type PluginMessage,
  type Question,
  readMessage,
  type ServiceMessage,
  toProblem,
} from "./protocol.ts";
import { MAX_HEAP_MIB, memoryOf, spawnSandbox } from "./spawn.ts";

/** How long a plugin may take over one question. */
export const ANSWER_TIMEOUT_MS = 10_000;
/** How many requests and actions may wait for one plugin. */
export const MAX_WAITING_QUESTIONS = 100;
/** How many characters may wait for a plugin to read them. */
export const MAX_UNREAD_CHARACTERS = 16 << 20;
/** The most memory of a plugin's process, buffers and Deno itself included. */
export const MAX_MEMORY_MIB = 384;
/** A process that leaves a ping unanswered for this many seconds counts as stuck. */
export const MAX_SILENT_SECONDS = 3;

const KEPT_STDERR_CHARACTERS = 2000;

/** A plugin's process, which is trusted in nothing and killed at its first fault. */
export class Child implements AsyncDisposable {
  /** Settles with the reason as soon as the process is killed or has ended. */
  readonly ended: Promise<string>;
  /** Settles once Deno has started, or has failed to. */
  readonly ready: Promise<unknown>;
  #end: (reason: string) => void;
  #reason: string | undefined;
  #process: Deno.ChildProcess;
  #input: WritableStreamDefaultWriter<Uint8Array>;
  #gone: Promise<void>;
  #pulse: Disposable;
  #count = floodGuard();
  #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  #lastId = 0;
  #unsent = "";
  #unread = 0;
  /** Undefined until Deno has started, which a busy machine may take long over. */
  #silentSeconds: number | undefined;

  /** `onMessage` hears all but replies and crashes. If it throws, the process is killed. */
  constructor(flags: readonly string[], onMessage: (message: PluginMessage) => void) {
    const { process, gone } = spawnSandbox(flags);
    const { promise, resolve } = Promise.withResolvers<string>();
    this.ended = promise;
    this.#end = resolve;
    this.#process = process;
    this.#input = process.stdin.getWriter();
    this.#pulse = every(1000, () => this.#checkHealth());
    this.#gone = Promise.all([gone, this.#readErrors(), this.#read(onMessage)])
      .then(async ([status, stderr]) => {
        this.kill(explainExit(status, stderr));
        await this.#input.close().catch(() => {});
      });
    this.ready = this.#ping();
  }

  /** Sends `message`, together with any others of this turn of the event loop. */
  post(message: ServiceMessage): void {
    if (this.#reason !== undefined) return;
    const line = `${JSON.stringify(message)}\n`;
    if (this.#unsent === "") queueMicrotask(() => this.#flush());
    this.#unsent += line;
    this.#unread += line.length;
    if (this.#unread > MAX_UNREAD_CHARACTERS) this.kill("It did not keep up with its events.");
  }

  /** The process's reply, which the caller must validate. Rejects with a `Problem`. */
  async ask(question: Question): Promise<unknown> {
    if (this.#reason !== undefined) throw new Problem(502, this.#reason);
    if (this.#waiting.size >= MAX_WAITING_QUESTIONS && question.ask !== "ping") {
      throw new Problem(429, `${MAX_WAITING_QUESTIONS} calls wait for this plugin. Try again.`);
    }
    const id = ++this.#lastId;
    const reply = Promise.withResolvers<unknown>();
    const late = `The plugin did not ${question.ask} within ${ANSWER_TIMEOUT_MS / 1000} s.`;
    using _timer = after(ANSWER_TIMEOUT_MS, () => reply.reject(new Problem(504, late)));
    this.#waiting.set(id, reply);
    this.post({ kind: "question", id, question });
    return await reply.promise.finally(() => this.#waiting.delete(id));
  }

  /** Ends the process at once. The first reason given stands. */
  kill(reason: string): void {
    if (this.#reason !== undefined) return;
    this.#reason = reason;
    this.#pulse[Symbol.dispose]();
    try {
      this.#process.kill("SIGKILL");
    } catch { /* It has ended already. */ }
    for (const reply of this.#waiting.values()) reply.reject(new Problem(502, reason));
    this.#end(reason);
  }

  /** Kills the process and waits until it is gone. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.kill("The plugin was stopped.");
    await this.#gone;
  }

  #flush(): void {
    const text = this.#unsent;
    this.#unsent = "";
    this.#input.write(new TextEncoder().encode(text))
      .then(() => this.#unread -= text.length, () => {});
  }

  async #read(onMessage: (message: PluginMessage) => void): Promise<void> {
    try {
      for await (const line of readLines(this.#process.stdout, MAX_LINE_CHARACTERS)) {
        if (this.#reason !== undefined) return;
        if (!line.startsWith("{")) throw new Error("It wrote to standard output. Use ctx.log.");
        const message = readMessage(line);
        if (message.kind === "reply" && this.#waiting.has(message.id)) {
          const reply = this.#waiting.get(message.id)!;
          this.#waiting.delete(message.id);
          if (message.failure) reply.reject(toProblem(message.failure));
          else reply.resolve(message.value);
          continue;
        }
        this.#count(message.kind, line.length);
        if (message.kind === "crash") this.kill(message.text);
        else onMessage(message);
      }
    } catch (error) {
      this.kill(plainText.parse(messageOf(error)));
    }
  }

  /** The start of what Deno says on standard error, which is why it died. */
  async #readErrors(): Promise<string> {
    let kept = "";
    try {
      for await (const text of this.#process.stderr.pipeThrough(new TextDecoderStream())) {
        kept = (kept + text).slice(0, KEPT_STDERR_CHARACTERS);
        this.#count("stderr", text.length);
      }
    } catch (error) {
      this.kill(messageOf(error));
    }
    return kept;
  }

  /** Counts beats and not time, so that a suspend or a stall of the service harms no plugin. */
  #checkHealth(): void {
    if (memoryOf(this.#process.pid) > MAX_MEMORY_MIB) {
      return this.kill(`It ran out of memory: its process is limited to ${MAX_MEMORY_MIB} MiB.`);
    }
    if (this.#silentSeconds === undefined) return;
    if (this.#silentSeconds === 0) this.#ping();
    if (this.#silentSeconds++ < MAX_SILENT_SECONDS) return;
    this.kill(`It did not respond for ${MAX_SILENT_SECONDS} s. Is it in an endless loop?`);
  }

  #ping(): Promise<unknown> {
    return this.ask({ ask: "ping" }).then(
      () => this.#silentSeconds = 0,
      () => this.#silentSeconds ??= 0,
    );
  }
}

function explainExit({ code, signal }: Deno.CommandStatus, stderr: string): string {
  if (/out of memory/i.test(stderr)) {
    return `It ran out of memory: its heap is limited to ${MAX_HEAP_MIB} MiB.`;
  }
  const how = signal ? `was killed by ${signal}` : `exited with code ${code}`;
  return plainText.parse(`Its process ${how}. ${stderr}`.trim());
}
