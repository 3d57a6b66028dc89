import type { Core } from "../../core/core.ts";
import { KEEP_ALIVE_MS, MAX_MESSAGE, type Reply } from "../../core/bus/wire.ts";
import type { Caller } from "../../core/routes/route.ts";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { after, every } from "../../core/util/timers.ts";
import { tokenProtocol } from "./auth.ts";
import { BATCH_CHARACTERS, StreamQueue } from "./stream_queue.ts";
import type { Streams, Subscription } from "./streams.ts";
import { handleCommand } from "./web_socket_commands.ts";

/** No more is written to a socket while this many bytes are in its send buffer. */
const MAX_BUFFERED_BYTES = 4 * BATCH_CHARACTERS;
/** A WebSocket has no event for a drained buffer, so a full buffer is polled at this interval. */
const DRAIN_CHECK_MS = 5;

/** Each close code is 4000 plus the HTTP status that has the same meaning. */
const CLOSE_CODES = {
  malformed: 4400,
  tokenRevoked: 4401,
  messageTooLong: 4413,
  tooSlow: 4429,
  serviceStopping: 4503,
};

/**
 * Upgrades `request` to a WebSocket that streams events and accepts commands. A client that
 * reads too slowly is sent `stream.dropped` and then disconnected.
 */
export function webSocket(
  core: Core,
  streams: Streams,
  request: Request,
  caller: Caller,
  subscription: Subscription,
): Response {
  // If the setup throws, `using` releases whatever has been acquired so far.
  using setup = new DisposableStack();
  setup.use(streams.add(caller.revoked, () => {
    if (caller.revoked.aborted) close(CLOSE_CODES.tokenRevoked, "The token was revoked.");
    else close(CLOSE_CODES.serviceStopping, "The service is stopping.");
  }));
  const { socket, response } = upgrade(request);
  const queue = setup.use(new StreamQueue(core.journal, () => queueMicrotask(flush)));
  queue.subscribe(subscription.patterns, subscription.after);
  let drainTimer: Disposable | undefined;
  setup.defer(() => drainTimer?.[Symbol.dispose]());
  setup.use(every(KEEP_ALIVE_MS, () => reply({ op: "alive", seq: core.journal.lastSeq })));
  const resources = setup.move();

  const remoteAddress = streams.remoteAddresses.get(request);
  if (remoteAddress) streams.partialMessages.watch(remoteAddress, socket, closeAsTooLong);
  socket.onopen = flush;
  socket.onclose = () => resources.dispose();
  socket.onerror = () => resources.dispose();
  socket.onmessage = ({ data }) => handleMessage(data);
  return response;

  function handleMessage(data: unknown): void {
    if (resources.disposed) return;
    if (typeof data !== "string") close(CLOSE_CODES.malformed, "Send JSON as text, not as binary.");
    else if (data.length > MAX_MESSAGE) closeAsTooLong();
    else reply(handleCommand(core, queue, caller, data));
  }

  function reply(message: Reply): void {
    queue.push({ json: JSON.stringify(message) });
  }

  /**
   * Sends queued messages until the socket's buffer is full. The rest stay in the queue, because
   * data in the socket's buffer cannot be discarded if the client is dropped.
   */
  function flush(): void {
    if (socket.readyState === WebSocket.CONNECTING) return;
    if (socket.readyState !== WebSocket.OPEN) return resources.dispose();
    // A dropped client's queue holds only `stream.dropped`, which is sent even to a full buffer.
    while (!queue.isEmpty && (queue.isDropped || socket.bufferedAmount < MAX_BUFFERED_BYTES)) {
      for (const { json } of queue.take()) socket.send(json);
    }
    if (queue.isDropped) return close(CLOSE_CODES.tooSlow, "You read too slowly.");
    drainTimer?.[Symbol.dispose]();
    drainTimer = queue.isEmpty ? undefined : after(DRAIN_CHECK_MS, flush);
  }

  function closeAsTooLong(): void {
    const reason = `The message is over the limit of ${MAX_MESSAGE} characters.`;
    close(CLOSE_CODES.messageTooLong, reason);
  }

  function close(code: number, reason: string): void {
    resources.dispose();
    socket.close(code, reason);
  }
}

function upgrade(request: Request): Deno.WebSocketUpgrade {
  try {
    return Deno.upgradeWebSocket(request, { protocol: tokenProtocol(request) });
  } catch (error) {
    throw new Problem(400, {
      code: "websocket-handshake-invalid",
      cause: `This request is not a WebSocket handshake (${messageOf(error)}).`,
      fix: "Use a WebSocket client, and make any proxy forward the Upgrade and Connection headers.",
    });
  }
}
