import assert from "node:assert/strict";
import { Bus } from "../../../core/bus/bus.ts";
import { Arbiter } from "../../../core/lights/arbiter.ts";
import { toLightState } from "../../../core/lights/light.ts";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

function setUp() {
  const writes = [];
  const errors = [];
  const arbiter = new Arbiter(new Bus(), (_, light) => errors.push(light));
  const attach = (device, base = false) =>
    arbiter.attach(device, "caps", { base, write: ({ on }) => writes.push(`${device}:${on}`) });
  return { arbiter, writes, errors, attach };
}

Deno.test("the top layer shows, the latest among equals, and only changes are written", () => {
  const { arbiter, writes, attach } = setUp();
  attach("a");
  const high = arbiter.claim("high", { priority: 2 });
  high.set("caps", true);
  arbiter.claim("early", { priority: 1 }).set("caps", false);
  const late = arbiter.claim("late", { priority: 1 });
  late.set("a/caps", true);
  high[Symbol.dispose]();
  assert.deepEqual(arbiter.list(), [{ id: "a/caps", on: true, owner: "late" }]);
  late.unset("a/caps");
  assert.deepEqual(writes, ["a:true", "a:false"]);
});

Deno.test("the base follows the truth while covered, and shows after the last claim", () => {
  const { arbiter, attach } = setUp();
  const port = attach("a");
  const layer = arbiter.claim("x");
  layer.set("caps", false);
  port.setBase(true);
  assert.equal(port.shown.on, false);
  layer[Symbol.dispose]();
  layer.set("caps", false);
  assert.deepEqual(arbiter.list(), [{ id: "a/caps", on: true, owner: null }]);
});

Deno.test("a bare name reaches a keyboard plugged in later, and removal restores its base", () => {
  const { arbiter, writes, attach } = setUp();
  arbiter.claim("x").set("caps", true);
  attach("late")[Symbol.dispose]();
  assert.deepEqual([writes, arbiter.list()], [["late:true", "late:false"], []]);
});

Deno.test("a claim expires by the monotonic clock, whatever the wall clock does", () => {
  using clock = fakeClock();
  const { arbiter, attach } = setUp();
  const port = attach("a");
  arbiter.claim("x", { ttlMs: 1000 }).set("caps", true);
  clock.setSystemTime(Date.now() + 86_400_000);
  clock.tick(999);
  assert.equal(port.shown.on, true);
  clock.setSystemTime(0);
  clock.tick(1);
  assert.deepEqual([port.shown.on, arbiter.claimCount], [false, 0]);
});

Deno.test("a driver that throws is reported, and the other lights go on", () => {
  const { arbiter, writes, errors, attach } = setUp();
  arbiter.attach("broken", "caps", { write: () => assert.fail() });
  attach("a");
  arbiter.claim("x").set("caps", true);
  assert.deepEqual([errors, writes], [["broken/caps"], ["a:true"]]);
});

Deno.test("a value is fitted to what the light can do", () => {
  assert.deepEqual(toLightState("#FF8800", "binary"), { on: true });
  assert.deepEqual(toLightState("#000000", "binary"), { on: false });
  assert.deepEqual(toLightState(0.25, "dimmable"), { on: true, level: 0.25 });
  assert.deepEqual(toLightState(NaN, "dimmable"), { on: false, level: 0 });
  assert.deepEqual(toLightState("#FF8800", "color"), { on: true, level: 1, color: "#ff8800" });
  assert.deepEqual(toLightState(false, "color"), { on: false, level: 0, color: "#000000" });
});

Deno.test("an excluded light shows its base beneath any layer, until it is let in again", async () => {
  using folder = tempDir();
  const exclude = (service, excluded) =>
    service.call("PATCH", "/api/lights/virtual/num", { excluded });
  for (const [before, excluded] of [[true, true], [false, false], [true, false]]) {
    await using service = await testService({ plugins: [], dataDir: folder.path });
    service.core.lights.claim("test").set("virtual/num", true);
    assert.equal(service.light("virtual/num").on, before);
    const { body } = await exclude(service, excluded);
    assert.deepEqual([body.on, body.excluded ?? false], [!excluded, excluded]);
    assert.deepEqual(service.emitted("light.changed").at(-1), body);
  }
});

Deno.test("within a layer an id beats a bare name, whichever was set first", async () => {
  for (const names of [["virtual/caps", "caps"], ["caps", "virtual/caps"]]) {
    await using service = await testService({ plugins: [] });
    const layer = service.core.lights.claim("test");
    for (const name of names) layer.set(name, name !== "caps");
    assert.equal(service.light("virtual/caps").on, true);
  }
});

Deno.test("it tells whose layer lies beneath another plugin's", () => {
  const { arbiter, attach } = setUp();
  attach("a");
  attach("b");
  arbiter.claim("low").set("caps", false);
  arbiter.claim("low").set("caps", true);
  assert.deepEqual(arbiter.covers(), []);
  arbiter.claim("high", { priority: 1 }).set("b/caps", true);
  assert.deepEqual(arbiter.covers(), [{ light: "b/caps", owner: "low", by: "high" }]);
});
