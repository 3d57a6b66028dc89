import assert from "node:assert/strict";
import { GRACE_MS, SCAN_DELAY_MS } from "../../../plugins/evdev/driver.ts";
import { REASSERT_MS } from "../../../plugins/evdev/lights/lock_light.ts";
import { SETTLE_MS } from "../../../plugins/evdev/lights/locks.ts";
import evdev from "../../../plugins/evdev/mod.ts";
import { EV_KEY, EV_LED } from "../../../plugins/evdev/device/records.ts";
import { testService } from "../../support/service.js";
import { driverTest, ID } from "./driver.js";

const [KEY_A, KEY_CAPSLOCK, CAPS] = [30, 58, 1];

driverTest("with no device it runs on, and says why", async ({ keyboard, clock, plugin }) => {
  assert.equal(plugin.status.notice, undefined);
  keyboard.unplug();
  await clock.tickAsync(SCAN_DELAY_MS);
  assert.equal(plugin.status.state, "running");
  assert.match(plugin.status.notice, /no keyboard or mouse.*Plug a keyboard in/);
  assert.equal(clock.countTimers(), 0);
});

driverTest("a forbidden device is listed with the fix until it is allowed", async (t) => {
  const second = t.machine.plug({ port: 2 });
  second.openError = "EACCES";
  await t.clock.tickAsync(SCAN_DELAY_MS);
  assert.equal(t.plugin.status.notice, undefined, "udev may yet allow it");
  await t.clock.tickAsync(GRACE_MS);
  t.machine.changed();
  await t.clock.tickAsync(SCAN_DELAY_MS);
  const [denied, ...repeated] = t.emitted("device.added").filter(({ id }) => id === `${ID}-2`);
  assert.match(denied.error, /may not read and write \/dev\/input\/event2.*udev rule/);
  assert.deepEqual([t.plugin.status.notice, repeated], [denied.error, []]);

  second.openError = undefined;
  t.machine.changed();
  await t.clock.tickAsync(SCAN_DELAY_MS);
  assert.equal(t.core.devices.get(`${ID}-2`).state, "connected");
  assert.equal(t.plugin.status.notice, undefined);
});

driverTest("an ignored device is not opened", async ({ plugin, keyboard, device }) => {
  await plugin.configure({ ignore: [ID] });
  assert.deepEqual([keyboard.isOpen, device()], [false, undefined]);
});

driverTest("a key held since before the start is not reported", async (t) => {
  await t.plugin.setEnabled(false);
  t.keyboard.send(EV_KEY, KEY_A, 1);
  await t.plugin.setEnabled(true);
  for (const value of [2, 0, 1, 2]) t.keyboard.send(EV_KEY, KEY_A, value);
  assert.deepEqual(t.emitted("key.down").map(({ repeat }) => repeat), [undefined, true]);
  assert.deepEqual(t.emitted("key.up"), []);
});

driverTest("late echoes of our own writes leave the base alone", async ({ cover, keyboard }) => {
  const layer = await cover(true);
  for (const on of [false, true]) layer.set("caps", on);
  keyboard.flush();
  layer[Symbol.dispose]();
  assert.equal(keyboard.lit.has(CAPS), false);
});

driverTest("a change that we write over before hearing of it becomes the base", async (t) => {
  const layer = await t.cover(false);
  t.keyboard.queue(EV_LED, CAPS, 1);
  layer.set("caps", true);
  t.keyboard.flush();
  layer[Symbol.dispose]();
  assert.equal(t.keyboard.lit.has(CAPS), true);
});

driverTest("a fight over a light is held to a bounded rate", async ({ cover, keyboard, clock }) => {
  await cover(true);
  for (let ms = 0; ms < 10 * REASSERT_MS; ms++) {
    keyboard.send(EV_LED, CAPS, 0);
    await clock.tickAsync(1);
  }
  assert.equal(keyboard.written.length, 1 + 10);
  assert.deepEqual([keyboard.lit.has(CAPS), clock.countTimers()], [true, 0]);
});

driverTest("a release shows the truth at once, even in a fight", async (t) => {
  const layer = await t.cover(false);
  t.keyboard.send(EV_LED, CAPS, 1);
  layer[Symbol.dispose]();
  assert.deepEqual([t.keyboard.lit.has(CAPS), t.clock.countTimers()], [true, 0]);
});

driverTest("a twin that the desktop darkens on arrival still hears the first unlock", async (t) => {
  t.keyboard.send(EV_LED, CAPS, 1);
  assert.equal(t.machine.made("twin/event1"), undefined);
  const layer = await t.cover(false);
  const twin = t.machine.made("twin/event1");
  assert.deepEqual([twin.identity.name, twin.identity.vendorId], ["Acme Acme Keys", "1209"]);
  twin.send(EV_LED, CAPS, 0);
  layer.unset("caps");
  assert.equal(t.keyboard.lit.has(CAPS), true);

  layer.set("caps", false);
  t.keyboard.send(EV_KEY, KEY_CAPSLOCK, 1);
  twin.send(EV_LED, CAPS, 0);
  layer[Symbol.dispose]();
  assert.equal(t.keyboard.lit.has(CAPS), false);
});

driverTest("a bare num skips the keyboards on which it would change the keys", async (t) => {
  const powerBook = t.machine.plug({ port: 2, name: "Old", vendorId: "05ac", productId: "0239" });
  const magic = t.machine.plug({ port: 3, name: "New", vendorId: "05ac", productId: "0267" });
  await t.clock.tickAsync(SCAN_DELAY_MS);
  const layer = t.core.lights.claim("test");
  layer.set("num", true);
  assert.deepEqual([powerBook.lit.size, magic.lit.size], [0, 1]);
  assert.match(t.light("old/num").caution, /digits/);
  layer.set("old/num", true);
  assert.equal(powerBook.lit.size, 1);
});

driverTest("without uinput, presses of a lock key are followed", async (t) => {
  for (const presses of [1, 2, 3]) {
    const before = t.keyboard.lit.has(CAPS);
    const layer = await t.cover(true);
    for (let count = 1; count <= presses; count++) {
      t.keyboard.send(EV_KEY, KEY_CAPSLOCK, 1);
      t.keyboard.send(EV_LED, CAPS, (Number(before) + count) % 2);
      t.keyboard.send(EV_KEY, KEY_CAPSLOCK, 0);
      await t.clock.tickAsync(REASSERT_MS);
    }
    await t.clock.tickAsync(SETTLE_MS);
    layer[Symbol.dispose]();
    assert.equal(t.keyboard.lit.has(CAPS), (Number(before) + presses) % 2 === 1);
  }
  assert.throws(() => t.grabs.openOutput(), /uinput module is not loaded.*modprobe/);
}, { uinputError: "ENOENT" });

driverTest("what a killed service left is put right, unless the light was reset", async (t) => {
  const state = t.core.store.state("evdev");
  const key = `light:${ID}/caps`;
  const layer = await t.cover(true);
  const left = state.get(key);
  layer[Symbol.dispose]();
  for (const [session, lit] of [[left.session, false], ["another boot", true]]) {
    await t.plugin.setEnabled(false);
    t.keyboard.lit.add(CAPS);
    state.set(key, { ...left, session });
    await t.plugin.setEnabled(true);
    assert.deepEqual([t.keyboard.lit.has(CAPS), state.get(key)], [lit, undefined]);
  }
});

driverTest("a key that goes down as the grab begins puts the grab off", async (t) => {
  t.keyboard.down.add(KEY_A);
  await t.grab();
  assert.deepEqual([t.keyboard.grabbed, t.device().grabbed], [false, false]);
  assert.equal(t.emitted("key.down").length, 1);
  t.keyboard.send(EV_KEY, KEY_A, 0);
  assert.deepEqual([t.keyboard.grabbed, t.device().grabbed], [true, true]);
});

driverTest("a refused grab's error goes with the wish", async (t) => {
  t.keyboard.grabError = "EBUSY";
  const wish = await t.grab();
  assert.match(t.device().error, /Another program has grabbed it/);
  wish[Symbol.dispose]();
  assert.equal(t.device().state, "connected");
});

driverTest("a sent key is down while any user holds it", ({ grabs, machine }) => {
  const [first, second] = [grabs.openOutput(), grabs.openOutput()];
  first.key("KeyA", true);
  second.key("KeyA", true);
  first.key("KeyA", false);
  second.wheel(0, 2);
  assert.throws(() => second.key("Linux304", true), /Cannot send "Linux304"/);
  second[Symbol.dispose]();
  assert.deepEqual(machine.made("output").written, [[EV_KEY, KEY_A, 1], ["wheel", 0, 2], [
    EV_KEY,
    KEY_A,
    0,
  ]]);
});

Deno.test({
  name: "the real driver gives back every descriptor",
  ignore: Deno.build.os !== "linux",
  async fn() {
    await using service = await testService({ plugins: [evdev] });
    const plugin = service.core.host.get("evdev");
    const count = () => [...Deno.readDirSync("/proc/self/fd")].length;
    await plugin.setEnabled(false);
    const before = count();
    for (let round = 0; round < 20; round++) {
      assert.equal((await plugin.setEnabled(true)).state, "running");
      await plugin.setEnabled(false);
    }
    assert.equal(count(), before);
  },
});
