import assert from "node:assert/strict";
import { viaFirmware } from "../../support/via_firmware.js";
import { driverTest } from "./rig.js";

const RAW_HID = { usagePage: 0xff60, usage: 0x61, serialNumber: "q" };
const LIGHT = "hid-0001-0002-q/backlight";
const USUAL = { on: true, mode: 7, hue: 10, sat: 200, val: 101, max: 150 };

async function plugKeyboard(t, version, zones) {
  const firmware = viaFirmware(version, structuredClone(zones));
  const keyboard = await t.plug({
    ...RAW_HID,
    onWrite(report) {
      this.handle.emit("data", firmware.answer(report.slice(1)));
    },
  });
  return Object.assign(keyboard, firmware);
}
const looks = ({ on, mode, hue, sat, val }) => ({ on, mode, hue, sat, val });
const stored = (t) => t.core.store.state("usb-hid").keys();

driverTest("a keyboard is not even opened until its backlight is named", async (t) => {
  const keyboard = await plugKeyboard(t, 12, { 3: USUAL });
  t.claim.set("rgb", "#ff0000");
  await t.poll();
  assert.deepEqual([t.devices()[0].lights, keyboard.sent, keyboard.handle], [
    [LIGHT],
    [],
    undefined,
  ]);
});

for (const [version, ...channels] of [[12, 2, 3], [11, 3], [10, 3], [9, 2]]) {
  const zonesOf = (zone) => Object.fromEntries(channels.map((channel) => [channel, { ...zone }]));

  driverTest(`protocol ${version}: a backlight shows colours, and is restored`, async (t) => {
    const keyboard = await plugKeyboard(t, version, zonesOf(USUAL));
    for (let round = 0; round < 3; round++) {
      t.claim.set(LIGHT, { on: true, color: "#8080ff", level: 0.5 });
      await t.settle();
      for (const zone of Object.values(keyboard.zones)) {
        assert.deepEqual(looks(zone), { on: true, mode: 1, hue: 170, sat: 127, val: 75 });
      }
      t.claim.set(LIGHT, false);
      await t.settle();
      assert.equal(keyboard.zones[channels[0]].val, 0);
      t.claim.unset(LIGHT);
      await t.poll();
      assert.deepEqual(keyboard.zones, zonesOf(USUAL));
    }
    assert.deepEqual([keyboard.unsafe, keyboard.handle, stored(t)], [[], undefined, []]);
  });

  driverTest(`protocol ${version}: lighting that was off is lit, then off again`, async (t) => {
    const keyboard = await plugKeyboard(t, version, zonesOf({ ...USUAL, on: false }));
    const zone = keyboard.zones[channels[0]];
    t.claim.set(LIGHT, "#00ff00");
    await t.settle();
    assert.deepEqual([zone.on, zone.mode, zone.hue], [true, 1, 85]);
    await t.call("POST", "/api/plugins/usb-hid/disable");
    assert.deepEqual([zone.on, zone.hue, zone.sat, zone.val], [false, 10, 200, 101]);
    assert.deepEqual([keyboard.unsafe, stored(t)], [[], []]);
  });
}

driverTest("stored lighting is restored only if the keyboard still shows our colour", async (t) => {
  const later = { ...USUAL, mode: 9, hue: 99 };
  let keyboard = await plugKeyboard(t, 12, { 3: USUAL });
  for (const [found, expected] of [[{ ...USUAL, mode: 1, hue: 85 }, USUAL], [later, later]]) {
    t.claim.set(LIGHT, "#00ff00");
    await t.settle();
    keyboard.handle.emit("error", new Error("No such device"));
    t.present.delete(keyboard);
    await t.poll();
    t.claim.unset(LIGHT);
    keyboard = await plugKeyboard(t, 12, { 3: found });
    assert.deepEqual([keyboard.zones[3], stored(t)], [expected, []]);
  }
});

driverTest("a keyboard that cannot show colours says why, and is asked once", async (t) => {
  t.claim.set(LIGHT, true);
  for (
    const [version, onWrite, cause, reports] of [
      [12, undefined, /no RGB lighting/, 3],
      [9, undefined, /no RGB lighting/, 2],
      [8, undefined, /protocol 8.*9 or later/, 1],
      [12, () => {}, /does not answer.*VIA/, 1],
    ]
  ) {
    const keyboard = await plugKeyboard(t, version, {});
    if (onWrite) {
      t.claim.unset(LIGHT);
      await t.poll();
      Object.assign(keyboard, { onWrite, sent: [] });
      t.claim.set(LIGHT, true);
    }
    await t.poll(5);
    t.claim.set(LIGHT, `#0000${version + 10}`);
    await t.poll(5);
    assert.match(t.devices()[0].error, cause);
    assert.equal(keyboard.sent.length, reports);
    assert.ok(keyboard.sent.every((report) => /^000[18]/.test(report)));
    t.present.delete(keyboard);
    await t.poll();
  }
});

driverTest("answers to another program are ignored", async (t) => {
  const keyboard = await plugKeyboard(t, 12, { 3: USUAL });
  const { onWrite } = keyboard;
  keyboard.onWrite = (report) => {
    keyboard.handle.emit("data", Uint8Array.of(8, 3, 3, 77));
    keyboard.handle.emit("data", Uint8Array.of(0xff, 1, 2, 0));
    onWrite.call(keyboard, report);
  };
  t.claim.set(LIGHT, "#00ff00");
  await t.settle();
  assert.equal(keyboard.zones[3].hue, 85);
  t.claim.unset(LIGHT);
  await t.settle();
  assert.deepEqual(keyboard.zones[3], USUAL);
});
