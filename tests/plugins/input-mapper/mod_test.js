import assert from "node:assert/strict";
import { TOKEN } from "../../support/service.js";
import { fakeClock, until } from "../../support/wait.js";
import { BASE, mapperService, UNSENDABLE } from "./mapper.js";

const bind = (input, action, more) => ({ input, action, ...more });

Deno.test("a posted combination fires its action, and the config reads back as written", async () => {
  const bindings = [bind("ctrl+j", "jump"), bind("k", "__proto__")];
  await using s = await mapperService({ bindings });
  const down = (code) => ({ type: "key.down", payload: { code } });
  await s.call("POST", "/api/events", ["ControlRight", "KeyJ", "KeyJ", "KeyK"].map(down));
  assert.deepEqual(s.emitted("action.fired"), [
    { name: "jump", amount: 1 },
    { name: "__proto__", amount: 1 },
  ]);
  assert.deepEqual(s.plugin().config.bindings, bindings);
  const { body } = await s.call("POST", `${BASE}/poll`, { actions: ["__proto__", "x", "jump"] });
  assert.equal(JSON.stringify(body), '{"amounts":{"__proto__":1,"x":0,"jump":1}}');
  assert.match((await s.call("POST", `${BASE}/actions/jumb/poll`)).body.detail, /mean "jump"/);
});

Deno.test("an action is held until the last of its inputs is up", async () => {
  await using s = await mapperService({
    bindings: [bind("a", "run"), bind("MouseLeft", "run"), bind("space", "jump")],
    actions: { jump: { behavior: "initial" } },
  });
  for (const code of ["KeyA", "MouseLeft", "Space"]) s.key(code, true);
  assert.deepEqual([await s.poll("run"), await s.poll("jump"), await s.poll("jump")], [1, 1, 0]);
  s.key("KeyA", false);
  assert.equal(await s.poll("run"), 1);
  s.key("MouseLeft", false);
  assert.equal(await s.poll("run"), 0);
  s.tap("KeyA");
  await s.call("POST", "/api/actions/run", { amount: 4 });
  assert.deepEqual([await s.poll("run"), await s.poll("run")], [5, 0]);
});

Deno.test("motion, the wheel and gestures are inputs", async () => {
  const inputs = [
    "MoveLeft",
    "MoveRight",
    "MoveUp",
    "MoveDown",
    "WheelUp",
    "WheelDown",
    "Gesture:left",
  ];
  await using s = await mapperService({ bindings: inputs.map((input) => bind(input, input)) });
  const emit = (type, payload) => s.core.bus.emit(type, { ...payload, device: "virtual" });
  emit("pointer.move", { dx: -7, dy: 3 });
  emit("pointer.move", { dx: -1, dy: 0 });
  emit("pointer.wheel", { dx: 0, dy: -2 });
  emit("input.tapped", { input: "Gesture:left" });
  assert.deepEqual(await Promise.all(inputs.map(s.poll)), [8, 0, 0, 3, 2, 0, 1]);
});

Deno.test("a hold fires by the clock, and no timer is left", async () => {
  await using s = await mapperService({ bindings: [bind("a", "long", { on: "hold" })] });
  using clock = fakeClock();
  s.key("KeyA", true);
  clock.setSystemTime(Date.now() + 3_600_000);
  clock.tick(299);
  assert.deepEqual(s.fired(), []);
  clock.tick(1);
  assert.deepEqual([s.fired(), clock.countTimers()], [["long"], 0]);
});

Deno.test("a bad config is refused at its field, even while the plugin is off", async () => {
  await using s = await mapperService();
  await s.call("POST", `${BASE}/disable`);
  const effect = (effect) => ({ actions: { a: { do: [effect] } } });
  const refusals = [
    [{ bindings: [bind("Contrl+j", "a")] }, "bindings[0].input", /mean "Control"/],
    [{ bindings: [bind("ctrl+j", "a"), bind("KEY_J+Control", "b")] }, "bindings[1].input", /same/],
    [{ bindings: [bind("g", "a"), bind("g g", "b")] }, "bindings[1].input", /start of the other/],
    [{ bindings: [bind("g g", "a"), bind("g", "b")] }, "bindings[1].input", /start of the other/],
    [{ bindings: [bind("WheelUp", "a", { on: "hold" })] }, "bindings[0].on", /only "press"/],
    [effect({ type: "emit", event: "key.down" }), "actions.a.do[0].event", /"user."/],
    [effect({ type: "webhook", url: "file:///x" }), "actions.a.do[0].url", /http/],
    [effect({ type: "command", argv: "ls -l" }), "actions.a.do[0].argv", /its arguments/],
    [effect({ type: "keys", keys: "WheelUp" }), "actions.a.do[0].keys", /cannot be sent/],
    [{ bindings: [bind("a", "a", { layer: "e\u0301" })] }, "bindings[0].layer", /accents/],
    [effect({ type: "shell" }), "actions.a.do[0].type", /webhook, command/],
    ['{"actions": {"__proto__": {}}}', "actions", /Rename it/],
  ];
  for (const [config, path, reason] of refusals) {
    const { status, body } = await s.patch(config);
    assert.deepEqual([status, body.errors?.[0].path], [422, path]);
    assert.match(body.detail, reason);
  }
});

Deno.test("a disabled action does nothing, though one that was held is still released", async () => {
  await using s = await mapperService({
    bindings: [bind("a", "b")],
    actions: { b: { do: [{ type: "keys", keys: "b" }] } },
  });
  s.key("KeyA", true);
  await s.call("PATCH", "/api/actions/b", { enabled: false });
  s.key("KeyA", false);
  await s.poll("b");
  s.tap("KeyA");
  assert.deepEqual([s.sent, s.fired(), await s.poll("b")], [["+KeyB", "-KeyB"], ["b"], 0]);
});

Deno.test("a binding runs another owner's action, and leaves its name free", async () => {
  await using s = await mapperService({
    bindings: [bind("a", "led-spinner.toggle"), bind("b", "led-spinner.later")],
  });
  s.tap("KeyA");
  s.tap("KeyB");
  await until(() => s.core.host.get("led-spinner").status.state === "running");
  assert.deepEqual(s.fired(), ["led-spinner.toggle", "led-spinner.later"]);
  assert.equal(s.core.actions.get("led-spinner.later"), undefined);
});

Deno.test("a layer shows on its light", async () => {
  await using s = await mapperService({
    bindings: [bind("a", "media")],
    actions: { media: { do: [{ type: "layer", layer: "media", mode: "toggle" }] } },
    layers: { media: { light: "scroll" } },
  });
  s.tap("KeyA");
  assert.deepEqual([s.light("virtual/scroll").on, (await s.status()).layers], [true, ["media"]]);
  await s.call("POST", "/api/actions/media");
  assert.deepEqual(s.light("virtual/scroll"), { id: "virtual/scroll", on: false, owner: null });
});

for (
  const [change, make] of Object.entries({
    "the mapper pauses": (s) => s.patch({ paused: true }),
    "the mapper stops": (s) => s.call("POST", `${BASE}/disable`),
    "the device goes": (s) => s.pad[Symbol.dispose](),
    "the device turns private": (s) => s.key(null, false, "pad"),
  })
) {
  Deno.test(`held keys are released when ${change}`, async () => {
    await using s = await mapperService({
      bindings: [bind("a", "copy"), bind("a", "done", { on: "release" })],
      actions: { copy: { do: [{ type: "keys", keys: "ctrl+c" }] } },
      grab: { pad: {} },
    });
    s.pad.key("KeyA", true);
    s.pad.key("KeyZ", true);
    await make(s);
    const expected = "+ControlLeft +KeyC -ControlLeft +KeyZ -KeyC -KeyZ";
    assert.equal(s.sent.join(" "), expected);
    s.pad.key("KeyA", false);
    s.pad.key("KeyZ", false);
    assert.deepEqual([s.sent.join(" "), s.fired()], [expected, ["copy", "done"]]);
  });
}

Deno.test("a grabbed device's unbound input passes or is dropped, until the escape", async () => {
  await using s = await mapperService({
    bindings: [bind("a", "a"), bind("MoveUp", "up")],
    grab: { pad: { unbound: "pass" } },
  });
  const grabbed = () => s.core.devices.get("pad").grabbed;
  const use = () => {
    for (const code of ["KeyA", "KeyB"]) s.tap(code, "pad");
    s.tap("KeyC");
    s.core.bus.emit("pointer.move", { dx: 2, dy: -3, device: "pad" });
    s.core.bus.emit("pointer.wheel", { dx: 0, dy: 1, device: "pad" });
    return s.sent.splice(0);
  };
  assert.deepEqual(use(), ["+KeyB", "-KeyB", "move 2 0", "wheel 0 1"]);
  await s.patch({ grab: { pad: { unbound: "drop" } } });
  assert.deepEqual([grabbed(), use()], [true, []]);

  for (const code of ["Backspace", "Escape", "Enter"]) s.pad.key(code, true);
  assert.deepEqual([grabbed(), (await s.status()).escaped], [false, true]);
  assert.match(s.plugin().notice, /escape chord/);
  await s.call("POST", `${BASE}/grab`);
  assert.deepEqual([grabbed(), s.plugin().notice], [true, undefined]);
  await s.patch({ paused: true });
  assert.equal(grabbed(), false);
});

Deno.test("a key that cannot be sent leaves nothing held, and the log does not name a private key", async () => {
  await using s = await mapperService({
    actions: { a: { do: [{ type: "keys", keys: `ctrl+${UNSENDABLE}` }] } },
    grab: { pad: {} },
  });
  s.tap(UNSENDABLE, "pad");
  assert.deepEqual(s.log, ["input-mapper: A key of a grabbed device could not be passed through."]);
  assert.equal((await s.call("POST", "/api/actions/a")).status, 502);
  assert.deepEqual(s.sent, ["+ControlLeft", "-ControlLeft"]);
});

Deno.test("passing through waits for the driver, and outlasts its restart", async () => {
  await using s = await mapperService({ grab: { pad: {} } });
  await s.call("POST", "/api/plugins/evdev/disable");
  assert.match(s.plugin().notice, /is grabbed.*Cannot send keys/);
  await s.call("POST", "/api/plugins/evdev/enable");
  s.tap("KeyB", "pad");
  assert.deepEqual([s.sent, s.plugin().notice], [["+KeyB", "-KeyB"], undefined]);
});

Deno.test("a capture returns a private combination only to its caller", async () => {
  await using s = await mapperService({ bindings: [bind("j", "j")] });
  const listeners = s.core.bus.listenerCount();
  const start = async (body) => {
    const answer = s.call("POST", `${BASE}/capture`, body);
    await until(() => s.core.bus.listenerCount() > listeners);
    return { answer };
  };
  const { answer } = await start();
  s.tap("MouseLeft", "pad");
  s.key("ControlRight", true, "pad");
  s.tap("KeyJ", "pad");
  s.tap("KeyS", "pad");
  assert.deepEqual((await answer).body, { input: "Control+KeyJ", device: "pad" });
  assert.deepEqual([s.fired(), s.core.bus.listenerCount()], [[], listeners]);
  const published = s.events.map((event) => s.core.devices.makePublic(event));
  assert.doesNotMatch(JSON.stringify([published, s.log, await s.status()]), /KeyJ/);

  const nothing = { input: null, device: null };
  const superseded = await start();
  assert.deepEqual((await s.call("POST", `${BASE}/capture`, { timeoutMs: 10 })).body, nothing);
  assert.deepEqual((await superseded.answer).body, nothing);
  const stopped = await start();
  await s.call("POST", `${BASE}/disable`);
  assert.deepEqual((await stopped.answer).body, nothing);
});

Deno.test("a capture ends when its client disconnects", async () => {
  await using s = await mapperService({ bindings: [bind("j", "j")] });
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, s.web.fetch);
  const listeners = s.core.bus.listenerCount();
  const caller = new AbortController();
  fetch(`http://127.0.0.1:${server.addr.port}${BASE}/capture`, {
    method: "POST",
    headers: { authorization: `Bearer ${TOKEN}` },
    body: '{"timeoutMs": 30000}',
    signal: caller.signal,
  }).then((response) => response.text()).catch(() => {});
  await until(() => s.core.bus.listenerCount() > listeners);
  caller.abort();
  await until(() => s.core.bus.listenerCount() === listeners);
  s.tap("KeyJ");
  assert.deepEqual(s.fired(), ["j"]);
});
