import assert from "node:assert/strict";
import { MAX_QUEUED_CHARACTERS, Outbox } from "../../../plugins/mqtt-bridge/outbox.ts";
import { Publisher } from "../../../plugins/mqtt-bridge/publisher.ts";

Deno.test("what was not acknowledged is sent again, in order", () => {
  const sent = [];
  const outbox = new Outbox({ window: 2, deliver: (_, body, ack) => sent.push({ body, ack }) }, 9);
  for (const body of "abcd") outbox.add("topic", body);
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
  for (let n = 0; n < 20; n++) outbox.add("topic", "x".repeat(MAX_QUEUED_CHARACTERS / 16));
  assert.deepEqual([outbox.queued, outbox.dropped], [16, 4]);
});

Deno.test("a message that the broker hangs up on is singled out and dropped", () => {
  let sent = [];
  const outbox = new Outbox({ window: 9, deliver: (_, body, ack) => sent.push({ body, ack }) }, 9);
  for (const body of "abc") outbox.add("topic", body);
  const connections = [];
  for (let n = 0; n < 4; n++) {
    outbox.resume();
    for (const { body, ack } of n === 0 ? [] : sent) if (body !== "b") ack();
    connections.push(sent.map(({ body }) => body).join(""));
    sent = [];
    outbox.pause({ suspect: true });
  }
  assert.deepEqual(connections, ["abc", "ab", "b", "c"]);
  assert.deepEqual([outbox.sent, outbox.queued, outbox.dropped], [2, 0, 1]);
});

Deno.test("a report counts no event that it could overtake in the broker", () => {
  const acks = [];
  const reports = [];
  const broker = {
    window: 2,
    deliver: (_topic, _body, ack) => acks.push(ack),
    send: (_topic, body) => reports.push(JSON.parse(body).counts["user.n"]),
  };
  const ctx = {
    config: { node: "a" },
    makePublic: (event) => event,
    after: () => new DisposableStack(),
  };
  const outbox = new Outbox(broker, 9);
  const publisher = new Publisher(ctx, broker, outbox);
  for (let n = 0; n < 3; n++) publisher.add({ type: "user.n", time: Date.now() }, 0);
  outbox.resume();
  publisher.report();
  for (const ack of acks) {
    ack();
    publisher.report();
  }
  assert.deepEqual(reports, [undefined, 1, 2, 3]);
});
