import assert from "node:assert/strict";
import { bridgeStatus, brokerTest, join, startBroker } from "../../support/mosquitto.js";
import { blinkbus, tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { until } from "../../support/wait.js";
import { hook } from "./hook.js";
import { BASE, mapperService } from "./mapper.js";
import { configOf, keys, scenarios } from "./scenarios.js";

const wait = (ms) => ({ type: "wait", ms });
const sh = (script, ...args) => ({ type: "command", argv: ["sh", "-c", script, ...args] });
const read = (path) => Deno.readTextFile(path).catch(() => "");

scenarios("texts, waits and repeats", [
  ["F1", [{ type: "text", text: "Hi!\n" }, keys("tab")]],
  ["F2", [keys("a"), wait(50), keys("b")]],
  ["F3", { do: [keys("x")], repeat: { delayMs: 100, intervalMs: 20 } }],
  ["F4", { do: [keys("a"), wait(50), keys("b")], sequential: true }],
  ["F5", [wait(10), { type: "run", action: "a4" }, keys("l")]],
], {
  "+ControlLeft F1 -ControlLeft z": "Shift+H I Shift+Digit1 Enter Control+Tab Z",
  "F2 49 x 1 y": "A X B Y",
  "+F3 145 -F3 100": "X X X X",
  "F2 F2": "A A B B",
  "F4 F4": "A B A B",
  "F5": "L",
});

Deno.test("a text is typed whole in real time, and a stop ends it", async () => {
  await using s = await mapperService(
    configOf([["F1", { type: "text", text: "abc" }]], { grab: { pad: {} } }),
  );
  for (const code of ["F1", "KeyZ"]) s.tap(code, "pad");
  await until(() => s.sent.length === 8);
  assert.deepEqual(s.sent.filter((event) => event[0] === "+"), [
    "+KeyA",
    "+KeyB",
    "+KeyC",
    "+KeyZ",
  ]);
  await s.patch({ actions: { a0: { do: [wait(60_000)] } } });
  const waiting = s.call("POST", "/api/actions/a0");
  await until(() => s.fired().length === 2);
  await s.call("POST", `${BASE}/disable`);
  assert.match((await waiting).body.detail, /stopped/);
});

for (const [sequential, seconds] of [[undefined, 0.2], [true, 1.2]]) {
  Deno.test(`a release does not overtake a press that takes ${seconds} s`, async () => {
    using dir = tempDir();
    const mic = `${dir.path}/mic`;
    await using s = await mapperService(
      configOf([
        ["F14", { do: [sh(`sleep ${seconds}; echo open >>"$0"`, mic)], sequential }],
        ["F14", sh('echo muted >>"$0"', mic), { on: "release" }],
      ]),
      { allowCommands: true },
    );
    const taps = sequential ? 2 : 1;
    for (let count = 0; count < taps; count++) s.tap("F14");
    await until(async () => (await read(mic)).length === 11 * taps);
    assert.equal(await read(mic), "open\nmuted\n".repeat(taps));
  });
}

Deno.test("the next press does not overtake a slow release", async () => {
  using dir = tempDir();
  const mic = `${dir.path}/mic`;
  const rows = [
    ["F14", sh('echo open >>"$0"', mic)],
    ["F14", sh('sleep .2; echo muted >>"$0"', mic), { on: "release" }],
  ];
  await using s = await mapperService(configOf(rows), { allowCommands: true });
  for (const down of [true, false, true]) s.key("F14", down);
  await until(async () => (await read(mic)).length === 16);
  assert.equal(await read(mic), "open\nmuted\nopen\n");
});

Deno.test("a sequential action stops at its first failure", async () => {
  const steps = [sh("exit 1"), { type: "emit", event: "user.after" }];
  await using s = await mapperService({ actions: { a: { do: steps, sequential: true } } }, {
    allowCommands: true,
  });
  assert.deepEqual([(await s.call("POST", "/api/actions/a")).status, s.emitted("user.after")], [
    502,
    [],
  ]);
});

Deno.test("a command's background child may write to standard error", async () => {
  using dir = tempDir();
  const command = sh('(sleep .5; echo note >&2; echo done >"$0") &', `${dir.path}/out`);
  await using s = await mapperService({ actions: { a: { do: [command] } } }, {
    allowCommands: true,
  });
  await s.call("POST", "/api/actions/a");
  assert.equal(await until(() => read(`${dir.path}/out`)), "done\n");
});

Deno.test("values are filled in only when asked for, each escaped for its place", async () => {
  using dir = tempDir();
  await using server = hook();
  const device = `a"b&c=$x'`;
  const webhook = (body, more) => ({
    type: "webhook",
    url: server.url,
    body,
    values: true,
    ...more,
  });
  const effects = [
    webhook({ step: "{amount}", from: ["<{device}>"] }, { url: `${server.url}?d={device}` }),
    webhook('{"from": "{device}"}'),
    webhook("d={device}", { headers: { "Content-Type": "application/x-www-form-urlencoded" } }),
    webhook("{amount}", { values: undefined }),
    { ...sh('printf %s "$1" >"$0"', `${dir.path}/out`, "{device} {amount}"), values: true },
    { type: "emit", event: "user.v", payload: { n: "{amount}" }, values: true },
  ];
  await using s = await mapperService(configOf([["WheelUp", { do: effects, sequential: true }]]), {
    allowCommands: true,
  });
  s.core.bus.emit("pointer.wheel", { dx: 0, dy: -3, device });
  assert.deepEqual(await until(() => s.emitted("user.v")[0]), { n: 3 });
  const [json, text, form, plain] = server.calls.map(({ body }) => body);
  assert.deepEqual(JSON.parse(json), { step: 3, from: [`<${device}>`] });
  assert.deepEqual(
    [
      new URL(server.calls[0].url).searchParams.get("d"),
      JSON.parse(text).from,
      new URLSearchParams(form).get("d"),
    ],
    [device, device, device],
  );
  assert.deepEqual([plain, await read(`${dir.path}/out`)], ["{amount}", `${device} 3`]);

  for (const unsafe of [sh("echo {device}"), { type: "launch", argv: ["{device}"] }]) {
    const { body } = await s.patch({ actions: { bad: { do: [{ ...unsafe, values: true }] } } });
    assert.equal(body.errors[0].path, "actions.bad.do[0].values");
  }
});

brokerTest("effects show and cancel a signal, and publish", async () => {
  await using broker = await startBroker();
  await using s = await testService();
  const run = (name) => s.call("POST", `/api/actions/${name}`, { amount: 2 });
  await s.enable("input-mapper", {
    actions: {
      busy: { do: [{ type: "signal", pattern: "on", lights: ["scroll"] }] },
      free: { do: [{ type: "cancel", key: "busy" }] },
      lamp: {
        do: [{ type: "mqtt", topic: "home/lamp/set", payload: { step: "{amount}" }, values: true }],
      },
    },
  });
  for (const [name, on] of [["busy", true], ["busy", true], ["free", false], ["free", false]]) {
    assert.deepEqual([(await run(name)).status, s.light("virtual/scroll").on], [200, on]);
  }
  assert.match((await run("lamp")).body.detail, /mqtt-bridge is off/);
  await join(s, broker, { node: "desk" });
  await until(async () => (await bridgeStatus(s)).connection === "connected");
  const watcher = await broker.watch("home/#");
  await run("lamp");
  assert.equal(await until(() => watcher.latest("home/lamp/set")), '{"step":2}');
});

Deno.test("simulate has no effect, over HTTP and with no service", async () => {
  using dir = tempDir();
  const config = configOf([["a", [keys("b"), { type: "emit", event: "user.x" }]]]);
  const expected = { output: ["+KeyB", "-KeyB"], fired: ["a0"] };
  await using s = await mapperService(config);
  const simulate = async (body) => (await s.call("POST", `${BASE}/simulate`, body)).body;
  assert.deepEqual(await simulate({ input: "+KeyA 60 -KeyA" }), expected);
  assert.deepEqual((await simulate({ input: "a", config: {} })).output, ["+KeyA", "-KeyA"]);
  assert.deepEqual([s.sent, s.fired(), s.emitted("user.x")], [[], [], []]);
  assert.match((await simulate({ input: "a +Spcae" })).detail, /word 2.*mean "Space"/);
  assert.equal(
    (await simulate({ input: "a", config: { holdMs: 0 } })).errors[0].path,
    "config.holdMs",
  );

  Deno.writeTextFileSync(`${dir.path}/c.json`, JSON.stringify(config));
  const { stdout } = await blinkbus([
    "simulate",
    `${dir.path}/c.json`,
    "+KeyA",
    "60",
    "-KeyA",
    "--json",
  ]);
  assert.deepEqual(JSON.parse(stdout), expected);
});

Deno.test("the escape chord ends a text", async () => {
  const long = { type: "text", text: "a".repeat(2000), delayMs: 100 };
  await using s = await mapperService({ actions: { long: { do: [long] } }, grab: { pad: {} } });
  const typing = s.call("POST", "/api/actions/long");
  await until(() => s.sent.length > 0);
  for (const code of ["Backspace", "Escape", "Enter"]) s.pad.key(code, true);
  assert.match((await until(async () => (await s.status()).results[0])).message, /escape chord/);
  assert.equal((await typing).status, 502);
});
