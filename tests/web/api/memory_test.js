import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { MAX_BACKLOG, MAX_TOTAL_BACKLOG, StreamQueue } from "../../../web/api/stream_queue.ts";
import { TOKEN } from "../../support/service.js";
import { listeningService, openSocket } from "../../support/sockets.js";

const MIB = 1 << 20;

Deno.test("a message that never ends is cut off, and a busy socket beside it is not", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  await using service = await listeningService();
  await using busy = await openSocket(service.url);
  using tcp = await Deno.connect({ hostname: "127.0.0.1", port: service.port });
  await tcp.write(new TextEncoder().encode(
    `GET /api/ws HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer ${TOKEN}\r\n` +
      "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n" +
      `Sec-WebSocket-Key: ${"A".repeat(22)}==\r\n\r\n`,
  ));
  await tcp.read(new Uint8Array(1000));
  const fragment = new Uint8Array(14 + MIB);
  fragment.set([1, 0xff, 0, 0, 0, 0, 0, 0x10]);
  await assert.rejects(async () => {
    for (let count = 0; count < 400; count++, fragment[0] = 0) {
      for (let at = 0; at < fragment.length;) at += await tcp.write(fragment.subarray(at));
      await setTimeout(1);
    }
  }, /Broken pipe|reset/);
  for (let count = 0; count < 60; count++) {
    await Promise.race([
      busy.closed,
      busy.ask(`{"op": "subscribe", "types": []}${" ".repeat(MIB / 2)}`),
    ]);
  }
  assert.equal(busy.socket.readyState, WebSocket.OPEN);
});

Deno.test("stalled readers share one limit, in which a message counts once", () => {
  using held = new DisposableStack();
  const journal = { follow: () => new DisposableStack() };
  const queues = Array.from({ length: 20 }, () => held.use(new StreamQueue(journal, () => {})));
  const json = "x".repeat(MAX_BACKLOG / 2);
  const alive = () => queues.filter(({ isDropped }) => !isDropped).length;
  const shared = { json };
  for (const queue of queues) queue.push(shared);
  assert.equal(alive(), 20);
  for (const queue of queues) queue.take();
  for (const queue of queues) queue.push({ json });
  assert.equal(alive(), Math.floor(MAX_TOTAL_BACKLOG / json.length));
});
