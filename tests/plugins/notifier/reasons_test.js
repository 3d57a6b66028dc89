import assert from "node:assert/strict";
import { brokerTest, join, startBroker } from "../../support/mosquitto.js";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { fakeClock, until } from "../../support/wait.js";

const SIGNALS = "/api/plugins/notifier/signals";
const list = async (s) => (await s.call("GET", SIGNALS)).body;

Deno.test("a durable signal survives a restart, with its id, order and remaining time", async () => {
  using clock = fakeClock();
  using dir = tempDir();
  const durable = (label, more) => ({ pattern: "on", label, durable: true, ...more });
  let before;
  {
    await using s = await testService({ dataDir: dir.path });
    for (
      const signal of [
        durable("replaced", { key: "k" }),
        durable("first", { link: "https://ci.example/1", ttlMs: 9000 }),
        durable("second", { key: "k" }),
        durable("brief", { ttlMs: 500 }),
        durable("cancelled", { key: "gone" }),
        { pattern: "on", label: "plain" },
      ]
    ) await s.call("POST", SIGNALS, signal);
    await s.call("DELETE", `${SIGNALS}/gone`);
    before = (await list(s)).slice(2);
    assert.equal(
      (await s.call("POST", SIGNALS, durable("x", { link: "javascript:alert(1)" }))).status,
      422,
    );
  }
  await clock.tickAsync(1000);
  await using s = await testService({ dataDir: dir.path });
  assert.deepEqual(await list(s), [{ ...before[0], covered: false }, {
    ...before[1],
    remainingMs: 8000,
  }]);
  assert.equal(s.core.store.state("notifier").keys().length, 2);
});

Deno.test("one monitor's recovery leaves another's alarm", async () => {
  await using s = await testService();
  const signal = {
    pattern: "on",
    key: "mon-{id}",
    label: "{name} is down",
    link: "https://up.example/{name}",
  };
  await s.enable("notifier", {
    rules: [
      { on: "user.mon", where: { up: false }, signal },
      { on: "user.mon", where: { up: true }, cancel: "mon-{id}" },
    ],
  });
  for (const [id, up] of [[1, false], [2, false], [1, true]]) {
    s.core.bus.emit("user.mon", { id, up, name: "a/{id}" });
  }
  const facts = async () => (await list(s)).map(({ key, label, link }) => [key, label, link]);
  assert.deepEqual(await facts(), [["mon-2", "a/{id} is down", "https://up.example/a%2F%7Bid%7D"]]);

  s.core.bus.emit("user.mon", { id: 3, up: false });
  assert.equal((await facts())[0][1], "{name} is down");
  assert.match(
    s.core.host.get("notifier").status.notice,
    /Rule 1 could not fill in a placeholder.*"name"/,
  );
});

brokerTest("two nodes copy each other's signals, and no copy comes back", async () => {
  await using broker = await startBroker();
  await using a = await testService();
  await using b = await testService();
  const signal = { key: "copy-{id}", pattern: "{pattern}", color: "{color}", label: "{label}" };
  const rules = [{ on: "signal.added", signal }, { on: "signal.removed", cancel: "copy-{id}" }];
  const types = ["signal.*", "user.*"];
  for (const [node, s] of Object.entries({ a, b })) {
    await s.enable("notifier", { rules });
    await join(s, broker, { node, publish: types, receive: [{ node: "*", types }] });
  }
  const frames = [{ ms: 100, lights: true }];
  await a.call("POST", SIGNALS, { pattern: frames, color: "#ff0000", label: "Build", key: "k" });
  await b.call("POST", SIGNALS, { pattern: "on" });
  // Each has heard of the other's signal, and of the other's copy.
  await until(() =>
    [a, b].every((s) => s.events.filter(({ source }) => source.includes(":")).length >= 2)
  );
  const facts = async (s) =>
    (await list(s)).map(({ pattern, color, label, origin }) => [origin, pattern, color, label]);
  assert.deepEqual((await facts(b)).find(([origin]) => origin), ["a", frames, "#ff0000", "Build"]);
  assert.deepEqual([(await facts(a)).length, (await facts(b)).length], [2, 2]);
  await a.call("DELETE", `${SIGNALS}/k`);
  await until(async () => (await list(b)).length === 1);
  assert.deepEqual(await facts(a), [["b", "on", undefined, undefined]]);
  await b.call("POST", "/api/plugins/mqtt-bridge/disable");
  await until(async () => (await list(a)).length === 0);
});
