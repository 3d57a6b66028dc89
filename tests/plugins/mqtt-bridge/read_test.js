import assert from "node:assert/strict";
import { after } from "../../../core/util/timers.ts";
import { IDLE_TIMEOUT_MS, TopicReader } from "../../../plugins/mqtt-bridge/topic_reader.ts";
import { startAedes } from "../../support/aedes.js";
import { brokerTest, join, startBroker, statusWhere } from "../../support/mosquitto.js";
import { linkTo } from "../../support/mqtt_link.js";
import { testService } from "../../support/service.js";
import { fakeClock, until } from "../../support/wait.js";

const PATH = "/api/plugins/mqtt-bridge";
const read = (service, topic) => service.call("POST", `${PATH}/read`, { topic });
const reads = (service, topic, text) =>
  until(async () => (await read(service, topic)).body.payload === text);

brokerTest("reading a topic", async (t) => {
  await using broker = await startBroker(["allow_anonymous true", "set_tcp_nodelay true"]);
  await using link = await linkTo(broker);
  await using s = await testService();
  await join(s, link, { node: "b", allowActions: ["led-spinner.toggle"] });
  const other = await broker.watch("none");

  await t.step("returns the retained message at once, then the latest, or null", async () => {
    await other.send("home/100%", "21 °C", { retain: true });
    assert.deepEqual((await read(s, "home/100%")).body, { payload: "21 °C" });
    assert.deepEqual((await read(s, "home/door")).body, { payload: null });
    await other.send("home/door", "open");
    await reads(s, "home/door", "open");
    await s.call("POST", `${PATH}/publish`, { topic: "home/door", payload: "shut" });
    await reads(s, "home/door", "shut");
  });

  await t.step("does not turn other messages into commands, or run a command twice", async () => {
    for (const node of ["home/b", "blinkbus/c", "blinkbus/b"]) {
      const topic = `${node}/commands/actions/led-spinner.toggle`;
      await read(s, topic);
      await other.send(topic, "{}");
      await reads(s, topic, "{}");
    }
    await other.send("home/door", "last");
    await reads(s, "home/door", "last");
    assert.equal(s.emitted("action.fired").length, 1);
  });

  await t.step("is a 409 without the broker, and goes on afterwards", async () => {
    link.cut();
    await statusWhere(s, ({ error }) => error);
    const { status, body } = await read(s, "home/door");
    assert.deepEqual([status, /No connection/.test(body.detail)], [409, true]);
    await other.send("home/100%", "22 °C", { retain: true });
    await reads(s, "home/100%", "22 °C");
    assert.equal((await read(s, "home/door")).body.payload, "last");
  });

  await t.step("has limits", async () => {
    assert.equal((await read(s, "home/#")).status, 422);
    assert.equal((await read(s, "$share/group/home")).status, 422);
    await other.send("home/big", "x".repeat(65_537), { retain: true });
    assert.equal((await read(s, "home/big")).status, 413);
    const answers = await Promise.all(Array.from({ length: 100 }, (_, n) => read(s, `many/${n}`)));
    assert.equal(answers.filter(({ status }) => status === 429).length, 6);
  });
});

Deno.test("reading a topic that the broker refuses is a 409, and is tried again", async () => {
  let allowed = false;
  await using broker = await startAedes({
    authorizeSubscribe: (_, wish, done) => done(null, wish.topic !== "x" || allowed ? wish : null),
  });
  await using s = await testService();
  await join(s, broker, { node: "b" });
  const { status, body } = await read(s, "x");
  assert.deepEqual([status, /refuses/.test(body.detail)], [409, true]);
  allowed = true;
  assert.deepEqual((await read(s, "x")).body, { payload: null });
});

Deno.test("a topic stays subscribed until some minutes after it was last read", async () => {
  using clock = fakeClock();
  const followed = [];
  const onTopicsChanged = () => followed.push(reader.topics);
  const reader = new TopicReader({ after }, { onTopicsChanged, resultOf() {} });
  for (const _ of [1, 2]) {
    const reading = reader.read("x");
    await clock.tickAsync(IDLE_TIMEOUT_MS - 1);
    assert.equal(await reading, null);
  }
  assert.deepEqual(followed, [["x"]]);
  clock.tick(1);
  assert.deepEqual(followed, [["x"], []]);
});
