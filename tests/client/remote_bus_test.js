import assert from "node:assert/strict";
import { RemoteBus } from "../../client/mod.ts";
import { REPLAY_EVENTS } from "../../core/bus/journal.ts";
import { TOKEN } from "../support/service.js";
import { listeningService, relayTo } from "../support/sockets.js";
import { fakeClock, until } from "../support/wait.js";

/** A client that notes its states, gaps and errors, and the payloads of `user.*`. */
function watched(url, options) {
  const seen = { states: [], gaps: [], errors: [], payloads: [] };
  const bus = new RemoteBus(url, {
    token: TOKEN,
    onState: (state) => seen.states.push(state),
    onGap: (detail) => seen.gaps.push(detail),
    onError: (error) => seen.errors.push(error.message),
    ...options,
  });
  bus.on("user.*", ({ payload }) => seen.payloads.push(payload));
  return Object.assign(bus, { seen });
}

Deno.test("on and emit work as on the local bus", async () => {
  await using service = await listeningService();
  using bus = watched(service.url);
  const listenerCalls = [];
  const abort = new AbortController();
  const last = () => listenerCalls.push("last");
  bus.on("key.down", last);
  bus.on("key.*", () => Promise.reject(new Error("oops")), { once: true });
  bus.on("key.down", () => listenerCalls.push("first"), {
    position: "first",
    signal: abort.signal,
  });
  await bus.emit("key.down", { code: "KeyA" });
  abort.abort();
  await bus.emit("key.down", { code: "KeyB" });
  assert.ok(bus.off("key.down", last));
  await bus.emit("key.down", { code: "KeyC" });
  assert.deepEqual(listenerCalls, ["first", "last", "last"]);
  assert.deepEqual(bus.seen.errors, ["oops"]);
  assert.equal(service.emitted("key.down").length, 3);
});

Deno.test("mistakes are named", async () => {
  await using service = await listeningService();
  using bus = watched(service.url);
  assert.throws(() => new RemoteBus("localhost:8420"), /use a URL such as/);
  assert.throws(() => bus.on("key down", () => {}), /Cannot listen to "key down"/);
  await assert.rejects(bus.emit("key.down", { code: "a" }), /Did you mean "KeyA"/);
  await assert.rejects(bus.emit("user.big", "x".repeat(1 << 20)), { status: 413 });
  using stranger = watched(service.url, { token: "wrong" });
  await assert.rejects(stranger.ready(), /The token is wrong/);
  assert.deepEqual(stranger.seen.states, ["closed"]);
});

Deno.test("any token can be sent as a subprotocol", async () => {
  const secret = 'a (b), "c"/=%20';
  await using service = await listeningService({ token: { secret, location: "" } });
  using bus = watched(service.url, { token: secret });
  await bus.emit("user.n", 1);
  assert.deepEqual(bus.seen.payloads, [1]);
});

Deno.test("after a cut it resumes, and reports a gap only when there is one", async () => {
  await using service = await listeningService();
  using network = relayTo(service.port);
  using bus = watched(network.url);
  const outage = async (count) => {
    await bus.ready();
    network.down = true;
    network.cut();
    await until(() => bus.seen.states.at(-1) === "reconnecting");
    for (let n = 0; n < count; n++) service.core.bus.emit("user.n", n);
    await assert.rejects(bus.emit("user.lost"), /Is the service running/);
    network.down = false;
    await bus.ready();
  };
  await outage(3);
  assert.deepEqual([bus.seen.payloads, bus.seen.gaps], [[0, 1, 2], []]);
  await outage(REPLAY_EVENTS + 1);
  assert.equal(bus.seen.gaps.length, 1);
  assert.equal(bus.seen.payloads.length, 3 + REPLAY_EVENTS);
  assert.deepEqual(service.emitted("user.lost"), []);
});

Deno.test("a restart is reported as a gap, and a revoked token is final", async () => {
  const first = await listeningService();
  using bus = watched(first.url);
  await bus.emit("user.n", "before");
  await first[Symbol.asyncDispose]();
  await using second = await listeningService({ port: first.port });
  second.core.bus.emit("user.n", "after");
  await until(() => bus.seen.payloads.length === 2);
  assert.match(bus.seen.gaps.join(), /restarted/);

  using reader = watched(second.url, { token: await second.token("read") });
  await reader.ready();
  await second.call("DELETE", "/api/tokens/read");
  await until(() => reader.seen.states.at(-1) === "closed");
  await assert.rejects(reader.ready(), { status: 401 });
});

Deno.test("a socket that falls silent is replaced, and closing leaves no timer", async () => {
  using clock = fakeClock();
  const sockets = [];
  class WebSocket extends EventTarget {
    sent = [];
    index = sockets.push(this);
    send = (text) => this.sent.push(JSON.parse(text));
    close() {}
  }
  const bus = watched("http://127.0.0.1", { WebSocket });
  sockets[0].dispatchEvent(new Event("open"));
  sockets[0].dispatchEvent(new MessageEvent("message", { data: '{"op":"alive","seq":7}' }));
  await clock.tickAsync(59_000);
  assert.equal(sockets.length, 1);
  await clock.tickAsync(2000);
  sockets[1].dispatchEvent(new Event("open"));
  assert.deepEqual(sockets[1].sent, [{ op: "subscribe", types: ["user.*"], after: 7 }]);
  bus.close();
  assert.equal(clock.countTimers(), 0);
});
