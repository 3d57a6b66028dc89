import type { Journal } from "../../core/bus/journal.ts";
import { KEEP_ALIVE_MS } from "../../core/bus/wire.ts";
import { every } from "../../core/util/timers.ts";
import { type StreamMessage, StreamQueue } from "./stream_queue.ts";
import type { Streams, Subscription } from "./streams.ts";

/** Tells an `EventSource` to wait one second before it reconnects. */
const RETRY_TEXT = "retry: 1000\n\n";
/** An empty comment, which clients ignore. */
const KEEP_ALIVE_TEXT = ":\n\n";

const encoder = new TextEncoder();

/**
 * Streams the journal (the events that may leave the service) as Server-Sent Events. The signal
 * `revoked` aborts when the client's token is revoked, which ends the stream. A client that reads
 * too slowly is sent `stream.dropped` and then disconnected.
 */
export function serverSentEvents(
  journal: Journal,
  streams: Streams,
  revoked: AbortSignal,
  { patterns, after }: Subscription,
): Response {
  /** Defined while `pull` is waiting for something to send. */
  let resumePull: (() => void) | undefined;
  const close = (): void => {
    resources.dispose();
    resumePull?.();
  };

  // If the setup throws, `using` releases whatever has been acquired so far.
  using setup = new DisposableStack();
  const registration = setup.use(streams.add(revoked, close));
  const queue = setup.use(
    new StreamQueue(journal, () => {
      // A stalled client may never read `stream.dropped`, so its stream stops counting towards
      // `MAX_STREAMS` now.
      if (queue.isDropped) registration[Symbol.dispose]();
      resumePull?.();
    }),
  );
  queue.subscribe(patterns, after);
  const keepAlive = setup.use(every(KEEP_ALIVE_MS, () => {
    if (queue.isDropped) keepAlive[Symbol.dispose]();
    resumePull?.();
  }));
  const resources = setup.move();

  const body = new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(encoder.encode(RETRY_TEXT)),
    async pull(controller): Promise<void> {
      if (queue.isEmpty && !resources.disposed) {
        await new Promise<void>((resolve) => {
          resumePull = resolve;
        });
      }
      resumePull = undefined;
      if (resources.disposed) return controller.close();
      const text = queue.isEmpty ? KEEP_ALIVE_TEXT : queue.take().map(formatMessage).join("");
      controller.enqueue(encoder.encode(text));
      if (queue.isDropped) close();
    },
    cancel: () => resources.dispose(),
  }, { highWaterMark: 0 });
  return new Response(body, {
    headers: {
      "content-type": "text/event-stream",
      "cache-control": "no-store",
      // Without this header, nginx would buffer the events.
      "x-accel-buffering": "no",
    },
  });
}

function formatMessage({ seq, json }: StreamMessage): string {
  return seq === undefined ? `data: ${json}\n\n` : `id: ${seq}\ndata: ${json}\n\n`;
}
