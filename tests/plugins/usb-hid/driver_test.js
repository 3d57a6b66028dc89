import assert from "node:assert/strict";
import { BOOT_DESCRIPTOR } from "../../../plugins/usb-hid/keyboard.ts";
import { driverTest } from "./rig.js";

const BLINK1 = { vendorId: 0x27b8, productId: 0x01ed, serialNumber: "A1" };
const KEYPAD = { descriptor: BOOT_DESCRIPTOR, eventNodes: ["/dev/input/event3"] };

driverTest("a slow light gets the latest colour and no backlog", async (t) => {
  const blink1 = await t.plug(BLINK1);
  assert.deepEqual(blink1.sent, [], "it is left as it is until it is claimed");
  const { promise, resolve } = Promise.withResolvers();
  blink1.onWrite = () => promise;
  for (const color of ["#ff0000", "#00ff00", "#ffffff", "#0000ff"]) {
    t.claim.set("rgb", color);
    await t.settle();
  }
  resolve();
  await t.call("POST", "/api/plugins/usb-hid/disable");
  assert.deepEqual([blink1.sent[0], blink1.sent.at(-1)], [
    "016eff000000000000",
    "016e00000000000000",
  ]);
  assert.ok(blink1.sent.length <= 3);
  assert.deepEqual([blink1.handle, t.core.store.state("usb-hid").keys()], [undefined, []]);
});

driverTest("an unplug in mid-write is no error, and releases the keys", async (t) => {
  const keypad = await t.plug(KEYPAD);
  keypad.handle.emit("data", Uint8Array.fromHex("0000590000000000"));
  keypad.onWrite = () => (t.present.delete(keypad), Promise.reject(new Error("No such device")));
  t.claim.set("num", true);
  await t.settle();
  assert.deepEqual(t.emitted("key.up"), [{ code: "Numpad1", device: "hid-0001-0002" }]);
  await t.poll();
  assert.deepEqual([t.devices(), t.emitted("device.changed").filter(({ error }) => error)], [
    [],
    [],
  ]);
});

driverTest("a device's error is reported, and the device is used once it recovers", async (t) => {
  t.claim.set("rgb", "#ff0000");
  const blink1 = await t.plug({ ...BLINK1, refusal: "cannot open: Permission denied" });
  assert.match(t.devices()[0].error, /hidraw0: permission denied. .* udev rule/);
  Object.assign(blink1, { refusal: undefined, onWrite: () => Promise.reject(new Error("EPIPE")) });
  await t.poll();
  await t.poll();
  assert.match(t.devices()[0].error, /EPIPE/);
  blink1.onWrite = undefined;
  await t.poll();
  assert.deepEqual([t.devices()[0].state, blink1.sent.length], ["connected", 3]);
});

driverTest("a keyboard is driven only while evdev does not own it", async (t) => {
  const keypad = await t.plug({ ...KEYPAD, locks: ["caps"] });
  t.claim.set("scroll", true);
  await t.settle();
  const details = { paths: "/dev/input/event2 /dev/input/event3" };
  const owner = t.core.devices.add("evdev", { id: "k", name: "k", kinds: ["keyboard"], details });
  await t.settle();
  assert.deepEqual([t.devices()[0].lights, keypad.handle], [[], undefined]);
  assert.deepEqual(keypad.sent, ["0006", "0002"]);
  owner.update({ error: "permission denied" });
  await t.settle();
  assert.equal(keypad.sent.at(-1), "0006");
});

driverTest("any other device is opened and read only while it is shared", async (t) => {
  const [gadget] = [await t.plug({ phys: "usb-1/input0" }), await t.plug({ phys: "usb-2/input0" })];
  assert.deepEqual(t.devices().map(({ id }) => id), ["hid-0001-0002-1", "hid-0001-0002-2"]);
  assert.equal(gadget.handle, undefined);
  t.core.devices.share("hid-0001-0002-1", true);
  await t.settle();
  gadget.handle.emit("data", Uint8Array.of(1, 2, 3));
  t.core.devices.share("hid-0001-0002-1", false);
  gadget.handle.emit("data", Uint8Array.of(4));
  await t.settle();
  assert.deepEqual(t.emitted("hid.report"), [{ device: "hid-0001-0002-1", base64: "AQID" }]);
  assert.equal(gadget.handle, undefined);
});
