import assert from "node:assert/strict";
import { GRACE_PERIOD_MS, REFRESH_DELAY_MS } from "../../../plugins/evdev/driver.ts";
import { REASSERT_MS } from "../../../plugins/evdev/lights/lock_light.ts";
import { SETTLE_MS } from "../../../plugins/evdev/lights/lock_tracker.ts";
import evdev from "../../../plugins/evdev/mod.ts";
import { EV_KEY, EV_LED } from "../../../plugins/evdev/device/records.ts";
import { testService } from "../../support/service.js";
import { driverTest, ID } from "./driver.js";

const [KEY_A, KEY_CAPSLOCK, CAPS] = [30, 58, 1];

driverTest(
  "with no device, the driver keeps running and shows a notice",
  async ({ keyboard, clock, plugin }) => {
    assert.equal(plugin.status.notice, undefined);
    keyboard.unplug();
    await clock.tickAsync(REFRESH_DELAY_MS);
    assert.equal(plugin.status.state, "running");
    assert.match(plugin.status.notice, /no keyboard or mouse.*Plug a keyboard in/);
    assert.equal(clock.countTimers(), 0);
  },
);

driverTest("a forbidden device is listed with the fix until it is allowed", async (t) => {
  const second = t.machine.plug({ port: 2 });
  second.openError = "EACCES";
  await t.clock.tickAsync(REFRESH_DELAY_MS);
  assert.equal(t.plugin.status.notice, undefined, "udev may yet allow it");
  await t.clock.tickAsync(GRACE_PERIOD_MS);
  t.machine.changed();
  await t.clock.tickAsync(REFRESH_DELAY_MS);
  const [denied, ...repeated] = t.emitted("device.added").filter(({ id }) => id === `${ID}-2`);
  assert.match(denied.error, /may not read and write \/dev\/input\/event2.*udev rule/);
  assert.deepEqual([t.plugin.status.notice, repeated], [denied.error, []]);

  second.openError = undefined;
  t.machine.changed();
  await t.clock.tickAsync(REFRESH_DELAY_MS);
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

driverTest(
  "late records of the driver's own writes do not change the lock state",
  async ({ claimCaps, keyboard }) => {
    const claim = await claimCaps(true);
    for (const on of [false, true]) claim.set("caps", on);
    keyboard.flush();
    claim[Symbol.dispose]();
    assert.equal(keyboard.lit.has(CAPS), false);
  },
);

driverTest(
  "an external change that is overwritten before it is read becomes the lock state",
  async (t) => {
    const claim = await t.claimCaps(false);
    t.keyboard.queue(EV_LED, CAPS, 1);
    claim.set("caps", true);
    t.keyboard.flush();
    claim[Symbol.dispose]();
    assert.equal(t.keyboard.lit.has(CAPS), true);
  },
);

driverTest(
  "writes are rate-limited when another program competes for a light",
  async ({ claimCaps, keyboard, clock }) => {
    await claimCaps(true);
    for (let ms = 0; ms < 10 * REASSERT_MS; ms++) {
      keyboard.send(EV_LED, CAPS, 0);
      await clock.tickAsync(1);
    }
    assert.equal(keyboard.written.length, 1 + 10);
    assert.deepEqual([keyboard.lit.has(CAPS), clock.countTimers()], [true, 0]);
  },
);

driverTest(
  "ending a claim shows the lock state at once, even after an external change",
  async (t) => {
    const claim = await t.claimCaps(false);
    t.keyboard.send(EV_LED, CAPS, 1);
    claim[Symbol.dispose]();
    assert.deepEqual([t.keyboard.lit.has(CAPS), t.clock.countTimers()], [true, 0]);
  },
);

driverTest("a virtual copy whose light starts off still reports the first unlock", async (t) => {
  t.keyboard.send(EV_LED, CAPS, 1);
  assert.equal(t.machine.made("twin/event1"), undefined);
  const claim = await t.claimCaps(false);
  const copy = t.machine.made("twin/event1");
  assert.deepEqual([copy.identity.name, copy.identity.vendorId], ["Acme Acme Keys", "1209"]);
  copy.send(EV_LED, CAPS, 0);
  claim.unset("caps");
  assert.equal(t.keyboard.lit.has(CAPS), true);

  claim.set("caps", false);
  t.keyboard.send(EV_KEY, KEY_CAPSLOCK, 1);
  copy.send(EV_LED, CAPS, 0);
  claim[Symbol.dispose]();
  assert.equal(t.keyboard.lit.has(CAPS), false);
});

driverTest("a bare num skips the keyboards on which it would change the keys", async (t) => {
  const powerBook = t.machine.plug({ port: 2, name: "Old", vendorId: "05ac", productId: "0239" });
  const magic = t.machine.plug({ port: 3, name: "New", vendorId: "05ac", productId: "0267" });
  await t.clock.tickAsync(REFRESH_DELAY_MS);
  const claim = t.core.lights.claim("test");
  claim.set("num", true);
  assert.deepEqual([powerBook.lit.size, magic.lit.size], [0, 1]);
  assert.match(t.light("old/num").caution, /digits/);
  claim.set("old/num", true);
  assert.equal(powerBook.lit.size, 1);
});

driverTest("without uinput, presses of a lock key are followed", async (t) => {
  for (const presses of [1, 2, 3]) {
    const before = t.keyboard.lit.has(CAPS);
    const claim = await t.claimCaps(true);
    for (let count = 1; count <= presses; count++) {
      t.keyboard.send(EV_KEY, KEY_CAPSLOCK, 1);
      t.keyboard.send(EV_LED, CAPS, (Number(before) + count) % 2);
      t.keyboard.send(EV_KEY, KEY_CAPSLOCK, 0);
      await t.clock.tickAsync(REASSERT_MS);
    }
    await t.clock.tickAsync(SETTLE_MS);
    claim[Symbol.dispose]();
    assert.equal(t.keyboard.lit.has(CAPS), (Number(before) + presses) % 2 === 1);
  }
  assert.throws(() => t.grabs.openOutput(), /uinput module is not loaded.*modprobe/);
}, { uinputError: "ENOENT" });

driverTest("a light is restored after a crash, unless it has been reset", async (t) => {
  const state = t.core.store.state("evdev");
  const key = `light:${ID}/caps`;
  const claim = await t.claimCaps(true);
  const left = state.get(key);
  claim[Symbol.dispose]();
  for (const [session, lit] of [[left.session, false], ["another boot", true]]) {
    await t.plugin.setEnabled(false);
    t.keyboard.lit.add(CAPS);
    state.set(key, { ...left, session });
    await t.plugin.setEnabled(true);
    assert.deepEqual([t.keyboard.lit.has(CAPS), state.get(key)], [lit, undefined]);
  }
});

driverTest("a key that goes down as the grab begins delays the grab", async (t) => {
  t.keyboard.down.add(KEY_A);
  await t.grab();
  assert.deepEqual([t.keyboard.grabbed, t.device().grabbed], [false, false]);
  assert.equal(t.emitted("key.down").length, 1);
  t.keyboard.send(EV_KEY, KEY_A, 0);
  assert.deepEqual([t.keyboard.grabbed, t.device().grabbed], [true, true]);
});

driverTest("a refused grab's error is cleared when the request ends", async (t) => {
  t.keyboard.grabError = "EBUSY";
  const request = await t.grab();
  assert.match(t.device().error, /Another program has grabbed it/);
  request[Symbol.dispose]();
  assert.equal(t.device().state, "connected");
});

driverTest("a sent key is down while any handle holds it", ({ grabs, machine }) => {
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
  name: "the real driver closes every descriptor",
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
