import assert from "node:assert/strict";
import * as fc from "fast-check";
import { listeningService, openSocket } from "../../support/sockets.js";

const types = ({ events }) => events.map(({ type }) => type);
const publish = (...types) => ({ op: "publish", events: types.map((type) => ({ type })) });

Deno.test("a socket subscribes, publishes and unsubscribes", async () => {
  await using service = await listeningService();
  await using ws = await openSocket(service.url);
  await ws.ask(publish("user.early"));
  await ws.ask({ op: "subscribe", types: ["user.*", "user.a"] });
  const reply = await ws.ask({ ...publish("user.a", "user.b"), id: "x" });
  assert.deepEqual(reply, { op: "ok", id: "x", seq: ws.events[1].seq, accepted: 2 });
  assert.equal(ws.events[0].source, "ws");
  await ws.ask({ op: "unsubscribe", types: ["user.*"] });
  await ws.ask(publish("user.b", "user.a"));
  assert.deepEqual(types(ws), ["user.a", "user.b", "user.a"]);
});

Deno.test("a replay repeats nothing that the socket already follows", async () => {
  await using service = await listeningService();
  const after = service.core.journal.lastSeq;
  await using ws = await openSocket(service.url, { query: "?types=user.a" });
  await ws.ask(publish("user.a", "user.b"));
  await ws.ask({ op: "subscribe", types: ["user.*"], after });
  assert.deepEqual(types(ws), ["user.a", "user.b"]);
});

Deno.test("bad commands are refused by name, and the socket lives on", async () => {
  await using service = await listeningService();
  await using ws = await openSocket(service.url, { query: "?types=*" });
  const many = (prefix) => Array.from({ length: 40 }, (_, index) => `${prefix}.${index}`);
  await ws.ask({ op: "subscribe", types: many("a") });
  for (
    const [command, status, detail] of [
      ["{", 400, /not valid JSON/],
      ["[]", 422, /expected a command such as/],
      [{ op: "sub", id: 7 }, 422, /op: .*"subscribe", "unsubscribe" or "publish"/],
      [{ op: "subscribe", types: ["a b"] }, 422, /types\[0\]: got "a b"/],
      [{ op: "subscribe", types: [], aftr: 1 }, 422, /Did you mean "after"/],
      [{ op: "subscribe", types: many("b") }, 422, /subscribe to at most 64/],
      [publish("user.fine", "light.changed"), 422, /\[1\].type: .* only by the service/],
    ]
  ) {
    const reply = await ws.ask(command);
    assert.deepEqual([reply.op, reply.status, reply.id], ["error", status, command.id]);
    assert.match(reply.detail, detail);
  }
  assert.deepEqual(ws.events, []);

  const json = fc.jsonValue({ maxDepth: 2 });
  const op = fc.constantFrom("subscribe", "unsubscribe", "publish");
  const command = fc.record({ op, id: json, types: json, events: json }, { requiredKeys: ["op"] });
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.string(), json, command), async (message) => {
      assert.ok([400, 422, undefined].includes((await ws.ask(message)).status));
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("binary and oversized messages close the socket", async () => {
  await using service = await listeningService();
  for (const [message, code] of [[new Uint8Array(1), 4400], ["x".repeat(2 ** 20 + 1), 4413]]) {
    await using ws = await openSocket(service.url);
    ws.socket.send(message);
    assert.equal((await ws.closed).code, code);
  }
});

Deno.test("listening needs read, publishing needs admin, and revoking closes", async () => {
  await using service = await listeningService();
  await assert.rejects(openSocket(service.url, { token: "wrong%" }), /401/);
  await assert.rejects(openSocket(service.url, { token: await service.token("signal") }), /403/);
  await using ws = await openSocket(service.url, { token: await service.token("read") });
  assert.equal((await ws.ask({ op: "subscribe", types: ["*"] })).op, "ok");
  assert.equal((await ws.ask(publish("user.a"))).status, 403);
  await service.call("DELETE", "/api/tokens/read");
  assert.equal((await ws.closed).code, 4401);
  assert.deepEqual(ws.events, []);
});

Deno.test("a plain request or another site's page gets no socket", async () => {
  await using service = await listeningService();
  for (let tries = 0; tries < 300; tries++) {
    const { status, body } = await service.call("GET", "/api/ws?types=*&after=1");
    assert.equal(status, 400);
    assert.match(body.detail, /not a WebSocket handshake/);
  }
  const foreign = await service.call("GET", "/api/ws", undefined, { origin: "http://a.example" });
  assert.equal(foreign.status, 403);
});
