import assert from "node:assert/strict";
import { BOOT_DESCRIPTOR } from "../../../plugins/usb-hid/keyboard.ts";
import { STATUS_LIGHTS } from "../../../plugins/usb-hid/status_lights.ts";
import { ROOT } from "../../support/process.js";
import { driverTest } from "./rig.js";

const ids = (vendorId, productId, more) => ({ vendorId, productId, ...more });
const outputOf = (bytes) => Uint8Array.of(0x75, 8, 0x95, bytes, 0x91, 2);
const blinkStick = (version, release) =>
  ids(0x20a0, 0x41e5, { serialNumber: `BS0${release}-${version}`, release });
const kuando = (step, sum) => `00${step.padEnd(112, "0")}0000ffffffff${sum}`;
const LUXAFOR = ids(0x04d8, 0xf372);
const MUTEME = ids(0x20a0, 0x42da);
const KEEP_ALIVE = kuando("8f", "048b");
const KUANDO = [kuando("1001643214ff0080", "0636"), kuando("1001000000ff0080", "058c")];

/** What each is sent for #ff8033, and for dark. */
const CASES = {
  "Luxafor": [LUXAFOR, "0001ffff8033000000", "0001ff000000000000"],
  "BlinkStick": [blinkStick("1.0", 0x100), "01ff8033", "01000000"],
  "BlinkStick Pro": [blinkStick("2.1", 0x200), "01ff8033", "01000000"],
  "BlinkStick Nano": [
    blinkStick("3.0", 0x202),
    "0600" + "80ff33".repeat(8),
    "06" + "00".repeat(25),
  ],
  "BlinkStick Flex": [
    blinkStick("3.1", 0x203),
    "0800" + "20400d".repeat(32),
    "08" + "00".repeat(97),
  ],
  "Blynclight": [ids(0x2c0d, 0x0010), "00ff3380000000ff22", "00000000010000ff22"],
  "Kuando": [ids(0x27bb, 0x3bcd), ...KUANDO],
  "Kuando with Microchip's id": [ids(0x04d8, 0xf848, { descriptor: outputOf(64) }), ...KUANDO],
  "MuteMe": [MUTEME, "0003", "0000"],
  "MuteMe prototype": [ids(0x16c0, 0x27db, { manufacturer: "muteme.com" }), "0003", "0000"],
};

for (const [name, [facts, lit, dark]] of Object.entries(CASES)) {
  driverTest(`a ${name} shows a colour, and is dark after`, async (t) => {
    const light = await t.plug(facts);
    assert.deepEqual([light.sent, t.devices()[0].kinds], [[], ["light"]]);
    t.claim.set("rgb", "#ff8033");
    await t.poll();
    assert.equal(light.sent.at(-1), lit);
    await Promise.all([t.call("POST", "/api/plugins/usb-hid/disable"), t.poll()]);
    assert.equal(light.sent.at(-1), dark);
  });
}

driverTest("a device that only shares a light's ids is left alone", async (t) => {
  t.claim.set("rgb", "#ff0000");
  const strangers = [
    await t.plug(ids(0x16c0, 0x27db, { product: "Foot switch" })),
    await t.plug(ids(0x20a0, 0x41e5, { serialNumber: "1234" })),
    await t.plug(ids(0x04d8, 0xf848, { descriptor: outputOf(8) })),
    await t.plug({ ...MUTEME, descriptor: BOOT_DESCRIPTOR }),
  ];
  assert.deepEqual(strangers.flatMap(({ sent }) => sent), []);
  assert.deepEqual(t.core.lights.list().filter(({ id }) => /^hid.*rgb$/.test(id)), []);
});

driverTest("a MuteMe shows the nearest of its colours, however faint", async (t) => {
  const muteme = await t.plug(MUTEME);
  for (const value of ["#ff2020", "#000008", { on: true, color: "#00ffff", level: 0.3 }, true]) {
    t.claim.set("rgb", value);
    await t.settle();
  }
  assert.deepEqual(muteme.sent, ["0001", "0014", "0016", "0007"]);
});

driverTest("a Kuando is kept alive while it is lit, and no longer", async (t) => {
  const light = await t.plug(CASES.Kuando[0]);
  t.claim.set("rgb", "#ff8033");
  await t.poll(12);
  assert.deepEqual(light.sent, Array(3).fill([KEEP_ALIVE, KUANDO[0]]).flat());
  light.sent = [];
  t.claim.unset("rgb");
  await t.poll(30);
  assert.deepEqual(light.sent, [KUANDO[1]]);
});

driverTest("a BlinkStick gets a pause after each report", async (t) => {
  const light = await t.plug(CASES["BlinkStick Nano"][0]);
  for (const color of ["#ff0000", "#00ff00"]) {
    t.claim.set("rgb", color);
    await t.settle();
  }
  assert.equal(light.sent.length, 1);
  await t.poll();
  assert.equal(light.sent.length, 2);
  t.claim.unset("rgb");
  await Promise.all([t.call("POST", "/api/plugins/usb-hid/disable"), t.poll()]);
});

driverTest("a light is left to another driver that has its node", async (t) => {
  const light = await t.plug(LUXAFOR);
  const details = { paths: light.path };
  const other = t.core.devices.add("other", { id: "o", name: "o", kinds: ["light"], details });
  await t.settle();
  t.claim.set("rgb", "#ff8033");
  await t.settle();
  assert.deepEqual([t.devices()[0].lights, light.sent], [[], []]);
  other[Symbol.dispose]();
  await t.settle();
  assert.deepEqual(light.sent, [CASES.Luxafor[1]]);
});

Deno.test("the udev rule names the lights of the table, and no others", () => {
  const rules = Deno.readTextFileSync(`${ROOT}packaging/72-blinkbus.rules`);
  assert.deepEqual(
    new Set(rules.toLowerCase().match(/(?<=\*:)\w{4}:\w{4}(?=\.\*)/g)),
    new Set(STATUS_LIGHTS.flatMap(({ ids }) => ids)),
  );
});
