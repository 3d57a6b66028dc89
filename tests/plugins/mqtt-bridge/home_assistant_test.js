import assert from "node:assert/strict";
import * as z from "zod";
import { brokerTest, join, startBroker, statusWhere } from "../../support/mosquitto.js";
import { testService } from "../../support/service.js";
import { until } from "../../support/wait.js";

/** What Home Assistant's schemas require of each component. */
const REQUIRED = {
  switch: ["command_topic"],
  binary_sensor: ["state_topic"],
  light: ["command_topic", "schema"],
  button: ["command_topic"],
  sensor: ["state_topic"],
  event: ["state_topic", "event_types"],
  notify: ["command_topic"],
  device_automation: ["automation_type", "topic", "type", "subtype", "device"],
};

/** Reads the broker as Home Assistant does. */
async function homeAssistant(broker) {
  const watcher = await broker.watch();
  const entities = () =>
    [...new Map(watcher.messages.map(({ topic, text }) => [topic, text]))]
      .filter(([topic, text]) => topic.startsWith("homeassistant/") && text !== "")
      .map(([topic, text]) => {
        const [, component] = /^homeassistant\/(\w+)\/[\w-]+\/[\w-]+\/config$/.exec(topic);
        const config = JSON.parse(text);
        for (const key of REQUIRED[component]) assert.ok(config[key], `${topic} lacks ${key}`);
        return {
          ...config,
          component,
          state: watcher.latest(config.state_topic?.replace("~", config["~"])),
          available: config.availability?.every(({ topic }) => watcher.latest(topic) === "online"),
        };
      });
  const find = (name) => entities().find((entity) => (entity.name ?? entity.subtype) === name);
  return {
    ...watcher,
    entities,
    find,
    /** Waits until the entity called `name` has these members, and gives it. */
    expect: (name, wanted) =>
      until(() => {
        const entity = find(name);
        return Object.entries(wanted).every(([key, value]) => entity?.[key] === value) && entity;
      }),
  };
}

brokerTest("Home Assistant", async (t) => {
  await using broker = await startBroker();
  await using service = await testService();
  const lamp = service.core.devices.add("test", { id: "a+b#", name: "Lamp", kinds: ["light"] });
  lamp.addLight("rgb", { kind: "color", write() {} });
  const mapper = { bindings: [{ input: "KeyJ", action: "Jump über" }] };
  await service.enable("input-mapper", mapper);
  const tallies = "/api/plugins/stats-tally/tallies";
  await service.call("POST", `${tallies}/plain/values`, { values: [1, 2, 6] });
  await service.call("POST", `${tallies}/weighted/values`, { values: [1, 5], weights: [3, 1] });
  let hass = await homeAssistant(broker);
  const configure = (config) => join(service, broker, { node: "desk", ...config });

  await t.step("at first it can only watch", async () => {
    await configure({ homeAssistant: true });
    await hass.expect("LED spinner", { component: "binary_sensor", state: "OFF", available: true });
    await hass.expect("Lamp rgb", { component: "binary_sensor", available: true });
    assert.deepEqual(hass.entities().filter(({ command_topic }) => command_topic), []);
  });

  await t.step("what is allowed becomes a switch, a light or a button", async () => {
    await configure({
      allowLights: true,
      allowPlugins: ["led-spinner"],
      allowActions: ["Jump über"],
    });
    const spinner = await hass.expect("LED spinner", { component: "switch" });
    for (const state of ["ON", "OFF"]) {
      await hass.send(spinner.command_topic, state);
      await hass.expect("LED spinner", { state });
    }
    const light = await hass.expect("Lamp rgb", { component: "light", brightness: true });
    assert.deepEqual(light.supported_color_modes, ["rgb"]);
    const color = { r: 255, g: 136, b: 0 };
    await hass.send(light.command_topic, { state: "ON", color });
    await hass.send(light.command_topic, { state: "ON", brightness: 51 });
    const state = JSON.stringify({ state: "ON", color_mode: "rgb", brightness: 51, color });
    await hass.expect("Lamp rgb", { state });
    assert.equal(service.light("a+b#/rgb").color, "#ff8800");

    const release = await hass.expect("Release the lights", { available: true });
    await hass.send(release.command_topic, release.payload_press);
    await until(() => service.light("a+b#/rgb").owner === null);
    const ids = hass.entities().flatMap(({ unique_id }) => unique_id ?? []);
    assert.equal(new Set(ids).size, ids.length);
  });

  await t.step("a mapper action is a trigger, and a tally a sensor", async () => {
    const of = (kind) => hass.entities().find((entity) => entity.component === kind);
    const trigger = await until(() => of("device_automation"));
    assert.equal(trigger.subtype, "Jump über");
    service.key("KeyJ", true);
    await until(() => hass.latest(trigger.topic) === "1");
    for (const [name, mean] of [["plain", 3], ["weighted", 2]]) {
      const sensor = await hass.expect(name, { component: "sensor", available: true });
      assert.equal(JSON.parse(sensor.state).mean, mean);
    }
  });

  await t.step("an unplugged light stays, and a deleted tally goes", async () => {
    lamp[Symbol.dispose]();
    await hass.expect("Lamp rgb", { available: false });
    await service.call("DELETE", `${tallies}/plain`);
    await configure({ queueLimit: 5 });
    await until(() => !hass.find("plain"));
  });

  await t.step("all is announced again after a broker restart", async () => {
    await broker.kill();
    await broker.start();
    hass = await homeAssistant(broker);
    await hass.expect("weighted", { available: true });
    await service.call("POST", "/api/plugins/mqtt-bridge/disable");
    await hass.expect("weighted", { available: false });
  });

  await t.step("turning it off withdraws everything", async () => {
    await configure({ homeAssistant: false });
    await until(() => hass.entities().length === 0);
  });
});

brokerTest("Home Assistant in daily use", async (t) => {
  await using broker = await startBroker();
  await using service = await testService();
  const board = service.core.devices.add("test", { id: "kb", name: "Board", kinds: ["light"] });
  board.addLight("rgb", { kind: "color", write() {} });
  for (const name of ["caps", "scroll"]) board.addLight(name, { kind: "binary", write() {} });
  await service.enable("input-mapper", { bindings: [{ input: "KeyJ", action: "jump" }] });
  await service.call("POST", "/api/plugins/stats-tally/tallies/own/values", { values: [1] });
  let fail;
  const start = (ctx) => void (fail = ctx.fail);
  const config = z.object({});
  await service.core.host.add({ id: "frail", title: "Frail", description: "", config, start });
  await service.enable("frail");
  const hass = await homeAssistant(broker);
  const configure = (config) => join(service, broker, { node: "desk", ...config });
  await configure({ homeAssistant: true });
  let commands = 0;
  const command = async (entity, body = entity.payload_press) => {
    await hass.send(entity.command_topic, body);
    commands++;
    await statusWhere(service, ({ received }) => received === commands);
  };

  await t.step("entities that change constantly start disabled", async () => {
    await hass.expect("own", { enabled_by_default: undefined });
    const others = hass.entities().filter(({ component, name }) =>
      component === "sensor" && name !== "own"
    );
    assert.ok(others.length > 0);
    for (const entity of [...others, hass.find("Board caps")]) {
      assert.equal(entity.enabled_by_default, false, entity.name);
    }
  });

  await t.step("a tally is not republished just because time passes", async () => {
    const timed = () => hass.entities().filter(({ state }) => /"kind":"time/.test(state));
    const before = timed();
    assert.ok(before.length > 0);
    await service.call("POST", "/api/plugins/stats-tally/tallies/next/values", { values: [1] });
    await configure({ queueLimit: 5 });
    await hass.expect("next", { available: true });
    assert.deepEqual(timed(), before);
  });

  await t.step("a failed plugin is not running", async () => {
    await hass.expect("Frail", { state: "ON" });
    fail(new Error("broken"));
    await hass.expect("Frail", { state: "OFF" });
  });

  await t.step("a light keeps its colour and brightness over off and on", async () => {
    await configure({ allowLights: true, allowSignals: true });
    const light = await hass.expect("Board rgb", { component: "light" });
    await command(light, { state: "ON", brightness: 51, color: { r: 255, g: 136, b: 0 } });
    await command(light, { state: "OFF" });
    assert.equal(service.light("kb/rgb").on, false);
    await command(light, { state: "ON" });
    const { color, level } = service.light("kb/rgb");
    assert.deepEqual([color, level], ["#ff8800", 0.2]);
  });

  await t.step(
    "turning a lock light off gives it back, and the plain command holds it",
    async () => {
      const caps = await hass.expect("Board caps", { component: "light" });
      await command(caps, { state: "ON" });
      assert.equal(service.light("kb/caps").on, true);
      await command(caps, { state: "OFF" });
      assert.equal(service.light("kb/caps").owner, null);
      await command({ command_topic: "blinkbus/desk/commands/lights/kb/caps" }, { state: "OFF" });
      assert.equal(service.light("kb/caps").owner, "mqtt-bridge");
    },
  );

  await t.step("an action is an event", async () => {
    const event = await until(() => hass.entities().find(({ component }) => component === "event"));
    service.key("KeyJ", true);
    const { event_type, amount } = JSON.parse(await until(() => hass.latest(event["~"])));
    assert.deepEqual([event.name, [event_type], amount], ["jump", event.event_types, 1]);
  });

  await t.step("a signal is started and cancelled", async () => {
    const signals = async () => (await service.call("GET", "/api/plugins/notifier/signals")).body;
    const { command_topic } = await hass.expect("Signal", { component: "notify" });
    await command(await hass.expect("Show a signal", { command_topic }));
    assert.deepEqual((await signals()).map(({ pattern }) => pattern), ["blink"]);
    await command(await hass.expect("Cancel the signal", { available: true }));
    assert.deepEqual(await signals(), []);
  });

  await t.step("a light that is missing is withdrawn", async () => {
    await hass.expect("Board scroll", { available: true });
    service.core.lights.mark("kb/scroll", { missing: true });
    await until(() => !hass.find("Board scroll"));
  });
});

brokerTest("all of many mapper actions are announced, and withdrawn again", async () => {
  await using broker = await startBroker();
  await using service = await testService();
  const actions = Object.fromEntries(Array.from({ length: 1001 }, (_, n) => [`a${n}`, {}]));
  await service.enable("input-mapper", { actions });
  await join(service, broker, { node: "desk", homeAssistant: true });
  const announced = () => service.core.store.state("mqtt-bridge").get("announced");
  const triggers = (await until(announced)).filter(({ kind }) => kind === "trigger");
  assert.equal(triggers.length, 1001);
  await join(service, broker, { node: "desk", homeAssistant: false });
  await until(() => announced().length === 0);
});
