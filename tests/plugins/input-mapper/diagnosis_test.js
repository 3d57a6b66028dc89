import assert from "node:assert/strict";
import { RECHECK_DELAY_MS } from "../../../plugins/input-mapper/status/diagnosis.ts";
import { EFFECT_RATE_LIMIT } from "../../../plugins/input-mapper/effects/external/external_effects.ts";
import { testService } from "../../support/service.js";
import { fakeClock, until } from "../../support/wait.js";
import { hook } from "./hook.js";
import { BASE, mapperService } from "./mapper.js";

const EMIT = { do: [{ type: "emit", event: "user.x" }] };

Deno.test("a binding that cannot work gets a warning and a log line, which do not name its input", async () => {
  await using s = await testService();
  await s.call("PATCH", "/api/actions/notifier.dismiss", { enabled: false });
  await s.call("POST", "/api/plugins/gestures/disable");
  const cases = [
    [{ action: "notifier.dismis" }, /no such action. Did you mean "notifier.dismiss"/],
    [{ action: "notifier.dismiss" }, /disabled/],
    [{ action: "light-track.go" }, /light-track is off/],
    [{ action: "bulid" }, /only fires action.fired. Did you mean "build"/],
    [{ action: "build", device: "virtal" }, /"virtal" is not plugged in. Did you mean "virtual"/],
    [{ action: "build", layer: "media" }, /No action turns on the layer "media"/],
    [{ action: "build", input: "Gesture:up" }, /gestures is off/],
  ];
  const fine = [{ action: "build" }, { action: "titled" }, { action: "led-spinner.toggle" }];
  const bindings = [...cases.map(([binding]) => binding), ...fine]
    .map((binding, index) => ({ input: `F${index + 1}`, ...binding }));
  await s.enable("input-mapper", { bindings, actions: { build: EMIT, titled: { title: "T" } } });
  const warnings = async () => (await s.call("GET", `${BASE}/status`)).body.warnings;
  const lines = (await warnings()).map(({ action, message }) =>
    `input-mapper: ${action}: ${message}`
  );
  assert.deepEqual(s.log.splice(0), lines);
  assert.equal(lines.length, cases.length);
  cases.forEach(([, cause], index) => assert.match(lines[index], cause));

  for (const down of [true, false, true]) for (const key of ["F2", "F3", "F8"]) s.key(key, down);
  assert.deepEqual(s.log, [
    "input-mapper: notifier.dismiss did nothing: The action is disabled. Enable it under Actions.",
    "input-mapper: light-track.go did nothing: The plugin light-track is off. Turn it on.",
  ]);
  await s.call("POST", `${BASE}/actions/bulid/poll`);
  assert.equal((await warnings()).length, cases.length - 1);
});

Deno.test("a missing device is logged, unless it returns soon", async () => {
  using clock = fakeClock();
  const bindings = [{ input: "a", action: "a", device: "pad" }];
  await using s = await mapperService({ bindings, actions: { a: EMIT } });
  for (const verb of ["disable", "enable"]) await s.call("POST", `/api/plugins/evdev/${verb}`);
  await clock.tickAsync(RECHECK_DELAY_MS);
  assert.deepEqual(s.log, []);
  s.pad[Symbol.dispose]();
  await clock.tickAsync(RECHECK_DELAY_MS);
  assert.deepEqual(s.log, ['input-mapper: a: The device "pad" is not plugged in.']);
});

Deno.test("a loop through a webhook is cut and reported", async () => {
  await using s = await mapperService();
  await using server = hook(() => (s.call("POST", "/api/actions/a"), new Response()));
  await s.patch({ actions: { a: { do: [{ type: "webhook", url: server.url }] } } });
  await s.call("POST", "/api/actions/a");
  await until(() => /a: The webhook effect was dropped.*loop/.test(s.log.join()));
  assert.ok(server.calls.length >= EFFECT_RATE_LIMIT.burst);
});

Deno.test("a webhook follows no redirect", async () => {
  await using elsewhere = hook(() => new Response());
  await using server = hook(() => Response.redirect(elsewhere.url, 307));
  await using s = await mapperService({
    actions: { a: { do: [{ type: "webhook", url: server.url }] } },
  });
  const { status } = await s.call("POST", "/api/actions/a");
  assert.deepEqual([status, server.calls.length, elsewhere.calls.length], [502, 1, 0]);
});
