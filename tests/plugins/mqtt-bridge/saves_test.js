import assert from "node:assert/strict";
import { bridgeStatus, brokerTest, join, startBroker } from "../../support/mosquitto.js";
import { testService } from "../../support/service.js";
import { until } from "../../support/wait.js";

const CONFIG = "/api/plugins/mqtt-bridge/config";

brokerTest("the queue outlasts a save, a refused one and a change of broker", async () => {
  await using gone = await startBroker();
  await using broker = await startBroker();
  await using s = await testService();
  await join(s, gone, { node: "a", publish: ["user.*"] });
  await gone.kill();
  for (const n of [1, 2, 3]) s.core.bus.emit("user.n", n);
  assert.equal((await s.call("PATCH", CONFIG, { caFile: "/missing" })).status, 422);
  await s.call("PATCH", CONFIG, { maxAgeMs: 500 });
  assert.equal((await bridgeStatus(s)).queued, 3);
  const { messages } = await broker.watch("blinkbus/b/events/#");
  await s.call("PATCH", CONFIG, { url: broker.url, node: "b" });
  await until(() => messages.length === 3);
  assert.deepEqual(messages.map(({ text }) => JSON.parse(text).payload), [1, 2, 3]);
});

brokerTest("a save keeps the connection, and applies what may come in", async () => {
  await using broker = await startBroker();
  await using s = await testService();
  await join(s, broker, { node: "a", allowLights: true });
  const other = await broker.watch("blinkbus/a/status");
  await other.send("blinkbus/a/commands/lights/scroll", "ON");
  await until(() => s.light("virtual/scroll").on);
  await s.call("PATCH", CONFIG, {
    allowLights: false,
    receive: [{ node: "b", types: ["user.*"] }],
  });
  assert.equal(s.light("virtual/scroll").on, false);
  await until(async () => {
    await other.send("blinkbus/b/events/user.hi", { payload: 1 });
    return s.emitted("user.hi").length > 0;
  });
  assert.deepEqual(other.messages.filter(({ text }) => text !== "online"), []);
});
