import {
  inBatches,
  type Job,
  type PluginContext,
  Problem,
  readChunksSlowly,
} from "../../core/mod.ts";
import type Converter from "./converter.ts";
import type { ConversionRequest, DecodeStats } from "./converter.ts";
import { MAX_BODY_BYTES } from "./options.ts";
import { MEMORY_BYTES } from "./spool.ts";
import type { Bytes } from "./stage.ts";

const CONVERTER = import.meta.resolve("./converter.ts");
/** How many bytes are sent to the worker in one call: 128 KiB. */
const BATCH_BYTES = 128 << 10;

/** How many large jobs may run at once. A job is large if its body may need a temporary file. */
export const MAX_LARGE_JOBS = 4;
/** A large job is aborted if its client neither sends nor reads for this long. */
export const STALL_MS = 30_000;

/**
 * One HTTP request and its response. Before the response starts, the worker validates the whole
 * body and stores it, in memory or in a temporary file. Invalid input therefore never causes a
 * truncated 200, and a client that sends everything before it reads cannot deadlock.
 */
export class Exchange implements Disposable {
  #ctx: PluginContext;
  #largeExchanges: Set<Exchange>;
  #resources = new DisposableStack();
  /** Whether the client has sent or read anything since the last check for a stall. */
  #hasProgressed = true;
  #abortReason: Problem | undefined;

  /** All exchanges of the plugin share `largeExchanges`, which enforces `MAX_LARGE_JOBS`. */
  constructor(ctx: PluginContext, largeExchanges: Set<Exchange>) {
    this.#ctx = ctx;
    this.#largeExchanges = largeExchanges;
  }

  /** Converts the body of `request`, and returns a response that streams the result. */
  async respond(request: Request, conversion: ConversionRequest): Promise<Response> {
    // The worker may be slower than the client. `readChunksSlowly` uses small reads, which prevent
    // the unread part of the body from piling up in memory.
    const body = readChunksSlowly(request, MAX_BODY_BYTES);
    try {
      if (request.headers.get("content-type")?.startsWith("multipart/form-data")) {
        throw new Problem(422, {
          code: "body-is-form",
          cause: "The body is a form.",
          fix: "Send the file itself: curl --data-binary @FILE.",
        });
      }
      // Even a short text goes to a worker. Loading and compiling `PasteReader` on the main thread
      // would delay key presses.
      const job = this.#resources.use(this.#ctx.openJob<Converter>(CONVERTER));
      await job.call("begin", conversion);
      await this.#upload(body, job);
      const stats = await job.call("end");
      return new Response(this.#streamOutput(job), { headers: headersFor(conversion, stats) });
    } catch (error) {
      this[Symbol.dispose]();
      // Read and discard the rest of the body. Otherwise, a client that is still sending would see
      // a connection reset instead of the error.
      for await (const _ of body);
      throw this.#abortReason ?? (this.#ctx.signal.aborted ? pluginStopped() : error);
    }
  }

  [Symbol.dispose](): void {
    this.#resources.dispose();
  }

  async #upload(body: AsyncIterator<Bytes>, job: Job<Converter>): Promise<void> {
    // This iterator has no `return` method, so the body can still be drained if the loop throws.
    const chunks: AsyncIterable<Bytes> = {
      [Symbol.asyncIterator]: () => ({
        next: () => {
          this.#hasProgressed = true;
          return body.next();
        },
      }),
    };
    let size = 0;
    for await (const batch of inBatches(chunks, BATCH_BYTES)) {
      this.#throwIfAborted();
      size += batch.length;
      if (size > MEMORY_BYTES && !this.#largeExchanges.has(this)) this.#registerAsLarge();
      await job.call("write", batch);
    }
  }

  #streamOutput(job: Job<Converter>): ReadableStream<Bytes> {
    return new ReadableStream({
      pull: async (controller) => {
        try {
          const chunk = await this.#readOutput(job);
          if (chunk) return controller.enqueue(chunk);
          controller.close();
        } catch (error) {
          controller.error(error);
        }
        this[Symbol.dispose]();
      },
      cancel: () => this[Symbol.dispose](),
    });
  }

  /** Returns the next chunk of output that is not empty, or undefined after the last. */
  async #readOutput(job: Job<Converter>): Promise<Bytes | undefined> {
    while (true) {
      this.#throwIfAborted();
      const chunk = await job.call("read");
      this.#hasProgressed = true;
      if (chunk === undefined || chunk.length > 0) return chunk;
    }
  }

  #abort(reason: Problem): void {
    this.#abortReason = reason;
    this[Symbol.dispose]();
  }

  #throwIfAborted(): void {
    if (this.#abortReason) throw this.#abortReason;
  }

  /** Counts this job as large. It is then aborted if the client stalls or the plugin stops. */
  #registerAsLarge(): void {
    const { signal } = this.#ctx;
    if (signal.aborted) throw pluginStopped();
    if (this.#largeExchanges.size >= MAX_LARGE_JOBS) {
      throw new Problem(429, {
        code: "too-many-conversions",
        cause: `${MAX_LARGE_JOBS} large bodies are being converted, which is the limit.`,
        fix: "Try again shortly.",
      });
    }
    this.#largeExchanges.add(this);
    this.#resources.defer(() => this.#largeExchanges.delete(this));

    const onStop = (): void => this.#abort(pluginStopped());
    signal.addEventListener("abort", onStop);
    this.#resources.defer(() => signal.removeEventListener("abort", onStop));

    this.#resources.use(this.#ctx.every(STALL_MS, () => {
      if (!this.#hasProgressed) this.#abort(stalled());
      this.#hasProgressed = false;
    }));
  }
}

function headersFor({ to }: ConversionRequest, stats: DecodeStats | undefined): HeadersInit {
  const headers: Record<string, string> = {
    "content-type": to === "dump" ? "text/plain; charset=utf-8" : "application/octet-stream",
    "x-content-type-options": "nosniff",
    "cache-control": "no-transform",
  };
  if (stats) {
    headers["blinkbus-blocks"] = String(stats.blocks);
    headers["blinkbus-skipped"] = String(stats.skipped);
    if (stats.ignored.length > 0) headers["blinkbus-ignored"] = stats.ignored.join(", ");
  }
  return headers;
}

function stalled(): Problem {
  return new Problem(400, {
    code: "body-stalled",
    cause: `The client neither sent nor read any data for ${STALL_MS / 1000} seconds.`,
    fix: "Send the request again, and read the response without long pauses.",
  });
}

function pluginStopped(): Problem {
  return new Problem(409, {
    code: "upload-interrupted",
    cause: "The plugin base64-dumper was turned off while the body was arriving.",
    fix: "Turn it on, and send the body again.",
  });
}
