import assert from "node:assert/strict";
import { setImmediate as nextTurn } from "node:timers/promises";
import { addIndicatorLights, addToggledLights } from "../../../plugins/windows-keyboard/lights.ts";
import driver from "../../../plugins/windows-keyboard/mod.ts";
import { testService } from "../../support/service.js";

async function rig(makeLights) {
  const service = await testService({ plugins: [] });
  const port = service.core.devices.add("test", { id: "k", name: "k", kinds: ["light"] });
  const state = { locks: new Set(["num"]), written: [], modifier: false };
  const lights = makeLights(port, {
    isLocked: (name) => state.locks.has(name),
    toggle: (name) => state.locks.delete(name) || state.locks.add(name),
    isModifierDown: () => state.modifier,
    setIndicators: (lit) => Promise.resolve(state.written.push(lit.join())),
  }, ["scroll"]);
  return Object.assign(state, service, {
    port,
    lights,
    claim: () => service.core.lights.claim("t"),
  });
}

Deno.test("indicators show the latest claim over the lock state, and change no lock", async () => {
  await using r = await rig(addIndicatorLights);
  const claim = r.claim();
  for (const on of [true, false, true]) claim.set("scroll", on);
  await nextTurn();
  r.locks.add("caps");
  r.lights.checkLocks();
  await nextTurn();
  r.port[Symbol.dispose]();
  await r.lights.restore();
  assert.deepEqual(r.written, ["num,scroll", "num,caps,scroll", "num,caps"]);
  assert.deepEqual([...r.locks], ["num", "caps"]);
});

Deno.test("a toggled lock is put back as the claim found it", async () => {
  await using r = await rig(addToggledLights);
  r.locks.add("scroll");
  const claim = r.claim();
  for (const name of ["scroll", "num"]) claim.set(name, false);
  assert.deepEqual([...r.locks], ["num"]);
  r.locks.add("scroll");
  r.lights.checkLocks();
  assert.deepEqual([...r.locks], ["num"]);
  claim[Symbol.dispose]();
  assert.deepEqual([...r.locks], ["num", "scroll"]);
});

Deno.test("no lock is toggled under a modifier, except to restore it at the end", async () => {
  await using r = await rig(addToggledLights);
  const checkWithModifier = (modifier) => {
    r.modifier = modifier;
    r.lights.checkLocks();
    return r.locks.has("scroll");
  };
  checkWithModifier(true);
  r.claim().set("scroll", true);
  assert.deepEqual([true, false, true].map(checkWithModifier), [false, true, true]);
  r.port[Symbol.dispose]();
  r.lights.restore();
  assert.deepEqual([...r.locks], ["num"]);
});

Deno.test("off Windows the driver is off, and says so if it is turned on", async () => {
  await using service = await testService({ plugins: [driver] });
  assert.equal(service.core.host.get(driver.id).status.state, "stopped");
  assert.match((await service.enable(driver.id)).notice, /needs Windows/);
});
