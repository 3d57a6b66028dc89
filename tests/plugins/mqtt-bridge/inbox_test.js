import assert from "node:assert/strict";
import * as fc from "fast-check";
import { MAX_HOPS } from "../../../plugins/mqtt-bridge/incoming/inbox.ts";
import { encodeName, parseTopic } from "../../../plugins/mqtt-bridge/topics.ts";
import { bridgeStatus, brokerTest, join, startBroker } from "../../support/mosquitto.js";
import { testService } from "../../support/service.js";
import { until } from "../../support/wait.js";

/** The node `b` on a broker, and a client that sends to it and waits until it has been heard. */
async function setUp(config) {
  const held = new AsyncDisposableStack();
  const broker = held.use(await startBroker(["allow_anonymous true", "set_tcp_nodelay true"]));
  const service = held.use(await testService());
  await join(service, broker, { node: "b", ...config });
  const other = await broker.watch("blinkbus/b/events/#");
  let marks = 0;
  const settle = async () => {
    const mark = `mark-${marks++}`;
    await other.send(`blinkbus/${mark}/status`, "online");
    await until(async () => (await bridgeStatus(service)).nodes.some(({ name }) => name === mark));
    return await bridgeStatus(service);
  };
  return {
    broker,
    service,
    other,
    settle,
    send: (path, ...rest) => other.send(`blinkbus/${path}`, ...rest).then(settle),
    relayed: () =>
      service.events.filter(({ source }) => source.startsWith("mqtt-bridge:"))
        .map(({ source, type, payload }) => [source, type, payload]),
    [Symbol.asyncDispose]: () => held.disposeAsync(),
  };
}

const keyA = { payload: { code: "KeyA", device: "virtual" } };

brokerTest("by default no event is received and no command is run", async () => {
  await using b = await setUp({});
  await b.send("a/events/key.down", keyA);
  for (
    const [path, body, fix] of [
      ["signals", { pattern: "blink" }, /allowSignals/],
      ["actions/led-spinner.toggle", "", /Add "led-spinner.toggle" to allowActions/],
      ["plugins/led-spinner", "ON", /allowPlugins/],
      ["lights/scroll", "ON", /allowLights/],
    ]
  ) assert.match((await b.send(`b/commands/${path}`, body)).lastRefusal, fix);
  assert.deepEqual([b.relayed(), b.service.emitted("action.fired")], [[], []]);
  assert.equal(b.service.light("virtual/scroll").owner, null);
});

brokerTest("only the listed types and nodes are received, once, and marked as remote", async () => {
  await using b = await setUp({
    publish: ["user.*", "key.*"],
    receive: [{ node: "a", types: ["*"] }, { node: "*", types: ["user.all"] }],
  });
  const once = { seq: 1, time: Date.now(), source: "evdev", payload: 1 };
  await b.send("a/events/user.x", once);
  await b.send("a/events/user.x", once);
  await b.send("c/events/user.x", { payload: 2 });
  await b.send("c/events/user.all", { payload: 3 });
  await b.send("a/events/plugin.changed", { payload: b.service.core.host.list()[0] });
  await b.send("a/events/light.changed", { payload: { id: "virtual/num", on: true, owner: null } });
  await b.send("a/events/key.down", keyA);
  const bad = await b.send("a/events/key.down", { payload: { code: "Nope", device: "virtual" } });
  assert.match(bad.lastRefusal, /a\/events\/key.down: payload.code: /);
  await b.send("a/status", "offline");
  const key = { code: "KeyA", device: "mqtt:a:virtual" };
  assert.deepEqual(b.relayed(), [
    ["mqtt-bridge:a", "user.x", 1],
    ["mqtt-bridge:c", "user.all", 3],
    ["mqtt-bridge:a", "light.changed", { id: "mqtt:a:virtual/num", on: true, owner: null }],
    ["mqtt-bridge:a", "key.down", key],
    ["mqtt-bridge:a", "key.up", key],
  ]);
  assert.deepEqual(b.other.messages, []);
});

brokerTest("a remote key triggers a binding, unless it is retained or stale", async () => {
  await using b = await setUp({
    receive: [{ node: "a", types: ["key.down"] }],
    allowActions: ["jump"],
  });
  await b.service.enable("input-mapper", {
    bindings: [{ input: "KeyA", action: "jump", device: "mqtt:a:virtual" }],
    actions: { jump: {} },
  });
  const time = Date.now() - 60_000;
  for (const [path, body] of [["a/events/key.down", keyA], ["b/commands/actions/jump", {}]]) {
    assert.match((await b.send(path, { ...body, time })).lastRefusal, /stale/);
    assert.match((await b.send(path, body, { retain: true })).lastRefusal, /retained/);
  }
  await b.service.call("POST", "/api/plugins/mqtt-bridge/disable");
  await join(b.service, b.broker, { node: "b" });
  assert.equal((await b.settle()).refused, 2);
  assert.deepEqual(b.service.emitted("action.fired"), []);

  await b.send("a/events/key.down", keyA);
  await b.send("b/commands/actions/jump", { amount: 3 });
  assert.deepEqual(b.service.emitted("action.fired").map(({ amount }) => amount), [1, 3]);
  await b.service.call("POST", "/api/plugins/mqtt-bridge/disable");
  assert.equal(b.service.emitted("key.up").length, 1);
});

brokerTest("a release comes in however late it is", async () => {
  await using b = await setUp({ receive: [{ node: "a", types: ["key.*"] }] });
  const stamp = { run: "1", clock: 0, waitedMs: 60_000, counts: {} };
  for (const [index, late] of [{ time: Date.now() - 60_000 }, { stamp }].entries()) {
    await b.send("a/events/key.down", keyA);
    assert.equal(b.service.emitted("key.up").length, index);
    const { refused } = await b.send("a/events/key.up", { ...keyA, ...late });
    assert.deepEqual([refused, b.service.emitted("key.up").length], [0, index + 1]);
  }
});

brokerTest(
  "a change of receive releases the remote keys, and another change does not",
  async () => {
    const keysOf = (node) => [{ node, types: ["key.*"] }];
    for (const receive of [[], keysOf("c"), [{ node: "a", types: ["user.*"] }]]) {
      await using b = await setUp({ receive: keysOf("a") });
      const save = (patch) => b.service.call("PATCH", "/api/plugins/mqtt-bridge/config", patch);
      await b.send("a/events/key.down", keyA);
      await save({ maxAgeMs: 5000 });
      assert.deepEqual(b.service.emitted("key.up"), []);
      await save({ receive });
      assert.deepEqual(b.service.emitted("key.up"), [{ code: "KeyA", device: "mqtt:a:virtual" }]);
    }
  },
);

brokerTest("allowed commands show signals, set lights and turn plugins on", async () => {
  await using b = await setUp({
    allowSignals: true,
    allowLights: true,
    allowPlugins: ["keystroke-flasher"],
  });
  const owner = (name) => b.service.light(`virtual/${name}`).owner;
  await b.send("b/commands/signals", { pattern: "blink", lights: ["caps"], key: "ci/main" });
  assert.equal(owner("caps"), "notifier");
  await b.send("b/commands/signals/ci/main");
  assert.equal(owner("caps"), null);
  assert.match((await b.send("b/commands/signals", { pattern: "blnk" })).lastRefusal, /blink/);
  const unknown = await b.send("b/commands/signals", { pattern: "on", novel: 1 });
  assert.match(unknown.lastRefusal, /unknown field "novel".*ttlMs/);
  await b.send("b/commands/lights/num", "on");
  assert.equal(b.service.light("virtual/num").on, true);
  await b.send("b/commands/lights/num", "AUTO");
  assert.equal(owner("num"), null);
  await b.send("b/commands/plugins/keystroke-flasher", "ON");
  assert.equal(owner("scroll"), "keystroke-flasher");
});

brokerTest("another node's signals come in whole, however late", async () => {
  await using b = await setUp({ receive: [{ node: "a", types: ["signal.*"] }] });
  const signal = {
    id: "1",
    pattern: "blink",
    priority: 7,
    key: "ci",
    remainingMs: 9,
    covered: false,
  };
  const end = { id: "1", key: "ci", reason: "cancelled" };
  await b.send("a/events/signal.added", { time: 1, payload: signal });
  await b.send("a/events/signal.removed", { time: 2, payload: end });
  const { lastRefusal } = await b.send("a/events/signal.added", { payload: { id: "2" } });
  assert.match(lastRefusal, /payload.pattern/);
  assert.deepEqual(b.relayed(), [
    ["mqtt-bridge:a", "signal.added", signal],
    ["mqtt-bridge:a", "signal.removed", end],
  ]);
});

brokerTest("a private device's keys go out as null", async () => {
  await using b = await setUp({ publish: ["key.*"] });
  b.service.key("KeyS", true, "desk");
  const { topic, text } = await until(() => b.other.messages[0]);
  assert.equal(topic, "blinkbus/b/events/key.down");
  assert.deepEqual(JSON.parse(text).payload, { code: null, device: "desk" });
});

brokerTest("two nodes that answer each other's events are stopped", async () => {
  const config = { publish: ["user.*"], receive: [{ node: "*", types: ["user.*"] }] };
  await using b = await setUp(config);
  await using a = await testService();
  await join(a, b.broker, { node: "a", ...config });
  for (const { core: { bus } } of [a, b.service]) {
    bus.on("user.ping", ({ source }) => source !== "core" && bus.emit("user.ping"));
  }
  a.core.bus.emit("user.ping");
  await until(async () => /loop/.test((await bridgeStatus(b.service)).lastRefusal));
  assert.equal(a.emitted("user.ping").length, 1 + MAX_HOPS);
});

brokerTest("whatever arrives, the bridge runs on and leaves no key held", async () => {
  await using b = await setUp({ receive: [{ node: "*", types: ["*"] }], allowLights: true });
  const key = fc.record({
    code: fc.constantFrom("KeyA", "KeyB", null),
    device: fc.constantFrom("virtual", "__proto__"),
    repeat: fc.boolean(),
  });
  const path = fc.constantFrom("a/events/key.down", "a/events/key.up");
  const anyPath = fc.constantFrom(
    "a/events/pointer.move",
    "a/events/user.%",
    "a/events/light.changed",
    "b/commands/lights/num",
    "b/commands",
    "b/hello",
    "a/sent",
  );
  const junk = fc.oneof(fc.string(), fc.jsonValue(), fc.record({ payload: fc.jsonValue() }));
  const message = fc.oneof(
    fc.tuple(path, fc.record({ payload: key })),
    fc.tuple(fc.oneof(path, anyPath), junk),
  );
  for (const [path, body] of await fc.sample(message, { seed: 1, numRuns: 400 })) {
    await b.other.send(`blinkbus/${path}`, body);
  }
  const { connection, refused } = await b.send("a/status", "offline");
  assert.ok(connection === "connected" && refused > 50);
  const presses = b.service.emitted("key.down").filter(({ repeat }) => !repeat);
  const tally = (keys) => keys.map(({ device, code }) => `${device} ${code}`).sort();
  assert.ok(presses.length > 20);
  assert.deepEqual(tally(b.service.emitted("key.up")), tally(presses));
  assert.deepEqual(b.service.log, []);
});

Deno.test("any name survives being part of a topic", async () => {
  await fc.assert(
    fc.property(fc.string({ unit: "binary" }), (name) => {
      assert.doesNotMatch(encodeName(name), /[+#\p{Cc}]/u);
      assert.equal(parseTopic(`blinkbus/a/commands/${encodeName(name)}`).rest, name);
    }),
    { seed: 1 },
  );
});
