import assert from "node:assert/strict";
import { REPLAY_EVENTS } from "../../../core/bus/journal.ts";
import { MAX_BACKLOG, StreamQueue } from "../../../web/api/stream_queue.ts";
import { MAX_STREAMS } from "../../../web/api/streams.ts";
import { testService, TOKEN } from "../../support/service.js";
import { listeningService, openSocket, openStream, relayTo } from "../../support/sockets.js";
import { fakeClock, until } from "../../support/wait.js";

const query = "?types=user.*";
const range = (length) => Array.from({ length }, (_, index) => index);

for (const [transport, open] of Object.entries({ SSE: openStream, WebSocket: openSocket })) {
  Deno.test(`${transport}: 100 readers lose and reorder nothing`, async () => {
    await using service = await listeningService();
    await using held = new AsyncDisposableStack();
    const readers = await Promise.all(range(100).map(() => open(service.url, { query })));
    for (const reader of readers) held.use(reader);
    for (const n of range(200)) {
      service.core.bus.emit("user.n", n);
      if (n % 20 === 0) await new Promise((resolve) => setTimeout(resolve));
    }
    await until(() => readers.every(({ events }) => events.length >= 200));
    for (const { events } of readers) assert.deepEqual(events.map((e) => e.payload), range(200));
  });

  Deno.test(`${transport}: a stalled reader is told and dropped, and others go on`, async () => {
    await using service = await listeningService();
    using network = relayTo(service.port);
    await using slow = await open(network.url, { query });
    await using quick = await open(service.url, { query });
    network.stalled = true;
    const filler = "x".repeat(100_000);
    for (const n of range(400)) {
      service.core.bus.emit("user.n", { n, filler });
      if (n % 20 === 19) await until(() => quick.events.length > n);
    }
    network.stalled = false;
    await slow.closed;
    assert.equal(slow.events.pop().type, "stream.dropped");
    assert.deepEqual(slow.events.map(({ payload }) => payload.n), range(slow.events.length));
    // What still arrives is all that the service and the kernel held for it.
    assert.ok(slow.events.length < 200, `${slow.events.length} of 400 events were held`);
    assert.equal(quick.events.length, 400);
  });

  Deno.test(`${transport}: a reader resumes, or is told of a gap`, async () => {
    await using service = await listeningService();
    const { bus, journal } = service.core;
    const after = journal.lastSeq;
    bus.emit("user.missed");
    await using resumed = await open(service.url, { query: `${query}&after=${after}` });
    assert.equal((await until(() => resumed.events[0])).type, "user.missed");
    for (const n of range(REPLAY_EVENTS)) bus.emit("user.n", n);
    await using late = await open(service.url, { query: `${query}&after=${after}` });
    await until(() => late.events.length > REPLAY_EVENTS);
    assert.deepEqual([late.events[0].type, late.events[1].payload], ["stream.gap", 0]);
  });

  Deno.test(`${transport}: a private key is hidden, and a revoked reader is closed`, async () => {
    await using service = await listeningService();
    const token = await service.token("read");
    await using reader = await open(service.url, { query: "?types=key.*", token });
    service.key("KeyS", true, "desk");
    assert.deepEqual((await until(() => reader.events[0])).payload, { code: null, device: "desk" });
    await service.call("DELETE", "/api/tokens/read");
    await reader.closed;
  });
}

Deno.test("Last-Event-ID resumes, ahead of the query", async () => {
  await using service = await listeningService();
  for (const n of range(2)) service.core.bus.emit("user.n", n);
  const headers = { "last-event-id": String(service.core.journal.lastSeq - 1) };
  await using reader = await openStream(service.url, { query: "?after=1", headers });
  assert.equal((await until(() => reader.events[0])).payload, 1);
});

Deno.test("a queue that is never read discards its backlog", async () => {
  await using service = await testService({ plugins: [] });
  using queue = new StreamQueue(service.core.journal, () => {});
  queue.subscribe(["*"]);
  for (const _ of range(20)) service.core.bus.emit("user.n", "x".repeat(MAX_BACKLOG / 10));
  assert.deepEqual(queue.take().map(({ json }) => JSON.parse(json).type), ["stream.dropped"]);
  assert.ok(queue.isEmpty);
});

Deno.test("streams are limited, kept alive, and give back their places and timers", async () => {
  using clock = fakeClock();
  await using service = await testService({ plugins: [] });
  const headers = { authorization: `Bearer ${TOKEN}` };
  const open = () => service.web.fetch(new Request("http://127.0.0.1/api/events", { headers }));
  const readers = (await Promise.all(range(MAX_STREAMS).map(open)))
    .map(({ body }) => body.getReader());
  assert.equal((await open()).status, 429);

  await readers[0].read();
  const next = readers[0].read();
  await clock.tickAsync(25_000);
  assert.equal(new TextDecoder().decode((await next).value), ":\n\n");

  await Promise.all(readers.map((reader) => reader.cancel()));
  assert.equal(clock.countTimers(), 0);
  assert.equal((await open()).status, 200);
});
