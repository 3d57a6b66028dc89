import type { Core } from "../../core/core.ts";
import { KEEP_ALIVE_MS, MAX_MESSAGE, type Reply } from "../../core/bus/wire.ts";
import type { Caller } from "../../core/routes/route.ts";
import { messageOf, Problem } from "../../core/util/problem.ts";
import { after, every } from "../../core/util/timers.ts";
import { tokenProtocol } from "./auth.ts";
import { BATCH_CHARACTERS, Feed } from "./feed.ts";
import type { Streams, Subscription } from "./streams.ts";
import { obey } from "./web_socket_commands.ts";

/** A WebSocket does not tell when it has drained, so a full one is looked at this often. */
const DRAIN_CHECK_MS = 5;

/** Upgrades `request`. A slow reader is told `stream.dropped` and cut off. */
export function webSocket(
  core: Core,
  streams: Streams,
  request: Request,
  caller: Caller,
  subscription: Subscription,
): Response {
  using opening = new DisposableStack();
  opening.use(streams.add(caller.revoked, () => {
    if (caller.revoked.aborted) close(4401, "The token was revoked.");
    else close(4503, "The service is stopping.");
  }));
  const { socket, response } = upgrade(request);
  const feed = opening.use(new Feed(core.journal, () => queueMicrotask(flush)));
  feed.subscribe(subscription.patterns, subscription.after);
  let drainCheck: Disposable | undefined;
  opening.defer(() => drainCheck?.[Symbol.dispose]());
  opening.use(every(KEEP_ALIVE_MS, () => reply({ op: "alive", seq: core.journal.lastSeq })));
  const held = opening.move();

  function reply(message: Reply): void {
    feed.push({ json: JSON.stringify(message) });
  }

  function close(code: number, reason: string): void {
    held.dispose();
    socket.close(code, reason);
  }

  // What a socket has been given cannot be taken back, so the backlog waits in the feed.
  function flush(): void {
    if (socket.readyState === WebSocket.CONNECTING) return;
    if (socket.readyState !== WebSocket.OPEN) return held.dispose();
    while (!feed.empty && (feed.dropped || socket.bufferedAmount < 4 * BATCH_CHARACTERS)) {
      for (const { json } of feed.take()) socket.send(json);
    }
    if (feed.dropped) return close(4429, "You read too slowly.");
    drainCheck?.[Symbol.dispose]();
    drainCheck = feed.empty ? undefined : after(DRAIN_CHECK_MS, flush);
  }

  const tooLong = (): void =>
    close(4413, `The message is over the limit of ${MAX_MESSAGE} characters.`);
  const peer = streams.peers.get(request);
  if (peer) streams.intake.watch(peer, socket, tooLong);
  socket.onopen = flush;
  socket.onclose = socket.onerror = () => held.dispose();
  socket.onmessage = ({ data }) => {
    if (held.disposed) return;
    if (typeof data !== "string") return close(4400, "Send JSON as text, not as binary.");
    if (data.length > MAX_MESSAGE) return tooLong();
    reply(obey(core, feed, caller, data));
  };
  return response;
}

function upgrade(request: Request): Deno.WebSocketUpgrade {
  try {
    return Deno.upgradeWebSocket(request, { protocol: tokenProtocol(request) });
  } catch (error) {
    throw new Problem(
      400,
      `This is no WebSocket handshake (${messageOf(error)}). Use a WebSocket client, and have ` +
        "any proxy pass on the Upgrade and Connection headers.",
    );
  }
}
