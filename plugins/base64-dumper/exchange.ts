import {
  inBatches,
  type Job,
  type PluginContext,
  Problem,
  readChunksSlowly,
} from "../../core/mod.ts";
import type Converter from "./converter.ts";
import type { Order } from "./converter.ts";
import { MAX_BODY_BYTES } from "./options.ts";
import { MEMORY_BYTES } from "./spool.ts";
import type { Bytes } from "./stage.ts";

const CONVERTER = import.meta.resolve("./converter.ts");
/** How much goes to the worker at a time. */
const BATCH_BYTES = 128 << 10;

/** How many jobs may have a temporary file at once. */
export const MAX_LARGE_JOBS = 4;
/** How long a large job's client may neither send nor read, before it is dropped. */
export const STALL_MS = 30_000;

/**
 * One conversion over HTTP. The whole body is checked and spooled before the answer starts, so a
 * fault is never a cut-off 200, and a client that sends everything before it reads cannot block.
 */
export class Exchange implements Disposable {
  #ctx: PluginContext;
  #large: Set<Exchange>;
  #held = new DisposableStack();
  #moved = true;
  #dropped: Problem | undefined;

  /** `large` holds the plugin's exchanges that may have a temporary file. */
  constructor(ctx: PluginContext, large: Set<Exchange>) {
    this.#ctx = ctx;
    this.#large = large;
  }

  /** Answers `request` with its body converted. */
  async answer(request: Request, order: Order): Promise<Response> {
    const body = readChunksSlowly(request, MAX_BODY_BYTES);
    try {
      if (request.headers.get("content-type")?.startsWith("multipart/form-data")) {
        throw new Problem(
          422,
          "The body is a form. Send the file itself: curl --data-binary @FILE.",
        );
      }
      // Even a short text goes to a worker: loading and compiling the reader would delay a key.
      const job = this.#held.use(this.#ctx.openJob<Converter>(CONVERTER));
      await job.call("begin", order);
      await this.#upload(body, job);
      const found = await job.call("end");
      return new Response(this.#stream(job), {
        headers: {
          "content-type": order.to === "dump"
            ? "text/plain; charset=utf-8"
            : "application/octet-stream",
          "x-content-type-options": "nosniff",
          "cache-control": "no-transform",
          ...found && {
            "blinkbus-blocks": String(found.blocks),
            "blinkbus-skipped": String(found.skipped),
          },
          ...found?.ignored.length && { "blinkbus-ignored": found.ignored.join(", ") },
        },
      });
    } catch (error) {
      this[Symbol.dispose]();
      // A client that is still sending would see a reset connection instead of the refusal.
      for await (const _ of body);
      throw this.#dropped ?? (this.#ctx.signal.aborted ? stopped() : error);
    }
  }

  [Symbol.dispose](): void {
    this.#held.dispose();
  }

  async #upload(body: AsyncIterator<Bytes>, job: Job<Converter>): Promise<void> {
    // With no `return`, a loop that throws leaves the rest of the body to be read.
    const next = (): Promise<IteratorResult<Bytes>> => (this.#moved = true, body.next());
    let size = 0;
    for await (
      const batch of inBatches({ [Symbol.asyncIterator]: () => ({ next }) }, BATCH_BYTES)
    ) {
      this.#throwIfDropped();
      if ((size += batch.length) > MEMORY_BYTES && !this.#large.has(this)) this.#becomeLarge();
      await job.call("write", batch);
    }
  }

  #stream(job: Job<Converter>): ReadableStream<Bytes> {
    return new ReadableStream({
      pull: async (controller) => {
        try {
          const piece = await this.#read(job);
          if (piece) return controller.enqueue(piece);
          controller.close();
        } catch (error) {
          controller.error(error);
        }
        this[Symbol.dispose]();
      },
      cancel: () => this[Symbol.dispose](),
    });
  }

  /** The next piece of output that is not empty; undefined after the last. */
  async #read(job: Job<Converter>): Promise<Bytes | undefined> {
    while (true) {
      this.#throwIfDropped();
      const piece = await job.call("read");
      this.#moved = true;
      if (piece?.length !== 0) return piece;
    }
  }

  #drop(reason: Problem): void {
    this.#dropped = reason;
    this[Symbol.dispose]();
  }

  #throwIfDropped(): void {
    if (this.#dropped) throw this.#dropped;
  }

  #becomeLarge(): void {
    const { signal } = this.#ctx;
    if (signal.aborted) throw stopped();
    if (this.#large.size >= MAX_LARGE_JOBS) {
      throw new Problem(
        429,
        `${MAX_LARGE_JOBS} large bodies are being converted, which is the limit. Try again shortly.`,
      );
    }
    const held = this.#held;
    this.#large.add(this);
    held.defer(() => this.#large.delete(this));
    const stop = (): void => this.#drop(stopped());
    signal.addEventListener("abort", stop);
    held.defer(() => signal.removeEventListener("abort", stop));
    held.use(this.#ctx.every(STALL_MS, () => {
      if (!this.#moved) this.#drop(new Problem(400, "The body stopped arriving. Send it again."));
      this.#moved = false;
    }));
  }
}

function stopped(): Problem {
  return new Problem(409, "The plugin base64-dumper was turned off while the body was arriving.");
}
