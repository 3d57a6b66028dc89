import FakeTimers from "@sinonjs/fake-timers";
import assert from "node:assert/strict";
import {
  bridgeStatus,
  brokerTest,
  join,
  startBroker,
  statusWhere,
} from "../../support/mosquitto.js";
import { linkTo } from "../../support/mqtt_link.js";
import { testService } from "../../support/service.js";
import { until } from "../../support/wait.js";

const range = (length) => Array.from({ length }, (_, index) => index);
const flushed = (service) => statusWhere(service, ({ queued }) => queued === 0);

/** Node `a` publishes keys and `user.*`, and `b` receives `types` of them over `link`. */
async function setUp(types, config = {}) {
  const held = new AsyncDisposableStack();
  const broker = held.use(await startBroker(["allow_anonymous true", "set_tcp_nodelay true"]));
  const link = held.use(await linkTo(broker));
  const a = held.use(await testService());
  const b = held.use(await testService());
  await join(b, link, { node: "b", receive: [{ node: "a", types }], ...config });
  await join(a, broker, { node: "a", publish: ["key.*", "user.*"] });
  return {
    a,
    b,
    link,
    keys: () =>
      b.events.filter(({ type }) => type.startsWith("key."))
        .map(({ type, payload }) => `${type} ${payload.code}`),
    [Symbol.asyncDispose]: () => held.disposeAsync(),
  };
}

/** Runs `work` while the wall clock is off by `ms`. */
function skewed(ms, work) {
  const { now } = Date;
  Date.now = () => now() + ms;
  try {
    work();
  } finally {
    Date.now = now;
  }
}

brokerTest("a link that goes silent loses no event", async () => {
  // MQTT.js times its keep-alive with an interval.
  const clock = FakeTimers.install({ toFake: ["setInterval", "clearInterval"] });
  using _clock = { [Symbol.dispose]: () => clock.uninstall() };
  await using broker = await startBroker();
  await using link = await linkTo(broker);
  await using a = await testService();
  await join(a, link, { node: "a", publish: ["user.*"] });
  link.silent = true;
  for (const n of range(500)) a.core.bus.emit("user.n", n);
  await until(() => link.swallowed > 0);
  clock.tick(30_000);
  const down = await statusWhere(a, ({ error }) => error);
  assert.deepEqual([down.queued, down.dropped], [500, 0]);
  assert.match(down.error, /Keepalive timeout/);

  const { messages } = await broker.watch("blinkbus/a/events/#");
  link.silent = false;
  await until(() => messages.length === 500);
  assert.deepEqual(messages.map(({ text }) => JSON.parse(text).payload), range(500));
});

brokerTest("a heartbeat reveals a lost release, and the key is released", async () => {
  await using net = await setUp(["key.down"]);
  const { a, b, link, keys } = net;
  a.key("ShiftLeft", true);
  await until(() => keys().length === 1);
  link.lose("blinkbus/a/events/key.up");
  a.core.bus.emit("user.unwanted");
  a.key("ShiftLeft", false);
  const status = await statusWhere(b, ({ dropped }) => dropped > 0);
  assert.deepEqual([status.dropped, status.missed], [1, 1]);
  assert.match(status.lastDrop, /"a".*key.up/);
  assert.deepEqual(keys(), ["key.down ShiftLeft", "key.up ShiftLeft"]);
});

brokerTest("a key whose release was lost comes up before the next goes down", async () => {
  await using net = await setUp(["key.*"]);
  net.link.lose("blinkbus/a/events/key.up");
  net.a.key("ShiftLeft", true);
  net.a.key("ShiftLeft", false);
  net.a.key("KeyA", true);
  await until(() => net.keys().includes("key.down KeyA"));
  assert.deepEqual(net.keys(), ["key.down ShiftLeft", "key.up ShiftLeft", "key.down KeyA"]);
});

brokerTest("a slow receiver counts all that the broker drops for it", async () => {
  await using broker = await startBroker(["allow_anonymous true", "max_queued_messages 10"]);
  await using link = await linkTo(broker);
  await using a = await testService();
  await using b = await testService();
  await join(b, link, { node: "b", receive: [{ node: "a", types: ["user.*"] }] });
  await join(a, broker, { node: "a", publish: ["user.*"] });
  a.core.bus.emit("user.n");
  await statusWhere(b, ({ received }) => received === 1);
  link.hold();
  for (const _ of range(300)) a.core.bus.emit("user.n", "x".repeat(50_000));
  await flushed(a);
  link.release();
  const { missed } = await statusWhere(b, ({ received, dropped }) => received + dropped === 301);
  assert.ok(missed > 0);
});

brokerTest("keys act whatever the sender's clock says, and get our time", async () => {
  await using net = await setUp(["key.*"]);
  const start = Date.now();
  skewed(-3_600_000, () => net.a.key("KeyA", true));
  skewed(3_600_000, () => net.a.key("KeyB", true));
  const status = await statusWhere(net.b, ({ received, refused }) => received + refused === 2);
  assert.equal(status.lastRefusal, undefined);
  assert.deepEqual(net.keys(), ["key.down KeyA", "key.down KeyB"]);
  for (const { time } of net.b.events) assert.ok(Math.abs(time - start) < 60_000);
});

brokerTest("a key that was delayed for too long is refused", async () => {
  await using net = await setUp(["key.*", "user.*"], { maxAgeMs: 100 });
  const { a, b, link } = net;
  a.core.bus.emit("user.first");
  await statusWhere(b, ({ received }) => received === 1);
  link.hold();
  a.key("KeyA", true);
  await flushed(a);
  await new Promise((resolve) => setTimeout(resolve, 1000));
  link.release();
  assert.match((await statusWhere(b, ({ refused }) => refused)).lastRefusal, /stale/);
  assert.deepEqual(net.keys(), []);
});

brokerTest(
  "a key that waited in the queue does not act, though it is the first heard",
  async () => {
    await using broker = await startBroker();
    await using a = await testService();
    await using b = await testService();
    await join(b, broker, { node: "b", receive: [{ node: "a", types: ["*"] }], maxAgeMs: 1000 });
    await using link = await linkTo(broker);
    link.silent = true;
    await a.enable("mqtt-bridge", { url: link.url, node: "a", publish: ["key.*"] });
    a.key("KeyA", true);
    await join(a, broker, { node: "a" });
    assert.match((await statusWhere(b, ({ refused }) => refused)).lastRefusal, /stale/);
    assert.deepEqual(b.emitted("key.down"), []);
  },
);

brokerTest("a notice names a sender without stamps while its clock is wrong", async () => {
  await using broker = await startBroker();
  await using b = await testService();
  await join(b, broker, { node: "b", receive: [{ node: "a", types: ["key.*"] }] });
  const other = await broker.watch("none");
  const notice = async () => (await b.call("GET", "/api/plugins/mqtt-bridge")).body.notice;
  const payload = { code: "KeyA", device: "virtual" };
  await other.send("blinkbus/a/events/key.down", { time: Date.now() - 3_600_000, payload });
  await statusWhere(b, ({ refused }) => refused);
  assert.match(await notice(), /"a".*clock/);
  await other.send("blinkbus/a/events/key.down", { time: Date.now(), payload });
  await until(() => b.emitted("key.down").length === 1);
  assert.equal(await notice(), undefined);
  assert.equal((await bridgeStatus(b)).dropped, 0);
});
