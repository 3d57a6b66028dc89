import assert from "node:assert/strict";
import { MAX_QUEUED_CHARACTERS, Outbox } from "../../../plugins/mqtt-bridge/outgoing/outbox.ts";
import { Publisher } from "../../../plugins/mqtt-bridge/outgoing/publisher.ts";

Deno.test("unacknowledged messages are resent, in order", () => {
  const sent = [];
  const outbox = new Outbox({
    maxInFlight: 2,
    publishWithAck: (_, body, ack) => sent.push({ body, ack }),
  }, 9);
  for (const body of "abcd") outbox.enqueue("topic", body);
  outbox.resume();
  sent[0].ack();
  outbox.pause();
  outbox.resume();
  for (let index = 3; index < sent.length; index++) sent[index].ack();
  assert.equal(sent.map(({ body }) => body).join(""), "abcbcd");
  assert.deepEqual([outbox.sent, outbox.queued, outbox.dropped], [4, 0, 0]);
});

Deno.test("the queue is limited in size as well as in count", () => {
  const outbox = new Outbox({}, 1000);
  for (let n = 0; n < 20; n++) outbox.enqueue("topic", "x".repeat(MAX_QUEUED_CHARACTERS / 16));
  assert.deepEqual([outbox.queued, outbox.dropped], [16, 4]);
});

Deno.test("a message that makes the broker disconnect is resent alone, then dropped", () => {
  let sent = [];
  const outbox = new Outbox({
    maxInFlight: 9,
    publishWithAck: (_, body, ack) => sent.push({ body, ack }),
  }, 9);
  for (const body of "abc") outbox.enqueue("topic", body);
  const connections = [];
  for (let n = 0; n < 4; n++) {
    outbox.resume();
    for (const { body, ack } of n === 0 ? [] : sent) if (body !== "b") ack();
    connections.push(sent.map(({ body }) => body).join(""));
    sent = [];
    outbox.pause({ mayBeRefusal: true });
  }
  assert.deepEqual(connections, ["abc", "ab", "b", "c"]);
  assert.deepEqual([outbox.sent, outbox.queued, outbox.dropped], [2, 0, 1]);
});

Deno.test("a heartbeat includes only events that the broker has acknowledged", () => {
  const acks = [];
  const heartbeats = [];
  const broker = {
    maxInFlight: 2,
    publishWithAck: (_topic, _body, ack) => acks.push(ack),
    publish: (_topic, body) => heartbeats.push(JSON.parse(body).counts["user.n"]),
  };
  const ctx = {
    config: { node: "a" },
    makePublic: (event) => event,
    after: () => new DisposableStack(),
  };
  const outbox = new Outbox(broker, 9);
  const publisher = new Publisher(ctx, broker, outbox);
  for (let n = 0; n < 3; n++) publisher.enqueue({ type: "user.n", time: Date.now() }, 0);
  outbox.resume();
  publisher.sendHeartbeat();
  for (const ack of acks) {
    ack();
    publisher.sendHeartbeat();
  }
  assert.deepEqual(heartbeats, [undefined, 1, 2, 3]);
});
