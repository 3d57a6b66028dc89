import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { ledsTest } from "./rig.js";

ledsTest(
  "a level is scaled, never rounded to dark, and the latest brightness returns",
  async (t) => {
    t.make("kbd backlight", { brightness: 1, max_brightness: 3 });
    await t.enable("sysfs-leds", { leds: ["kbd backlight"] });
    t.make("kbd backlight", { brightness: 2 });
    for (const [level, written] of [[1, "3"], [0.01, "1"], [0, "0"]]) {
      t.claim.set("sysfs-kbd%20backlight/led", level);
      await t.reach(() => t.read("kbd backlight/brightness"), written);
    }
    t.claim[Symbol.dispose]();
    await t.reach(() => [t.read("kbd backlight/brightness"), t.state.keys()], ["2", []]);
    await t.reach(() => t.light("sysfs-kbd%20backlight/led").level, 2 / 3);
  },
);

ledsTest("every LED is listed, and only the picked ones are lights", async (t) => {
  t.make("ACT", { brightness: 0, max_brightness: 1, trigger: "none [mmc0] timer" });
  t.make("PWR", { brightness: 1, max_brightness: 1, trigger: "[none] mmc0" });
  await t.enable("sysfs-leds", { leds: ["ACT"] });
  t.claim.set("sysfs-ACT/led", true);
  await t.reach(() => [t.read("ACT/trigger"), t.light("sysfs-PWR/led")], ["none", undefined]);
  assert.deepEqual((await t.call("GET", "/api/plugins/sysfs-leds/leds")).body, [
    { name: "ACT", light: "sysfs-ACT/led", maxBrightness: 1, trigger: "mmc0", picked: true },
    { name: "PWR", light: "sysfs-PWR/led", maxBrightness: 1, trigger: "none", picked: false },
  ]);
});

ledsTest("a picked LED may come and go", async (t) => {
  t.make("ACT", { brightness: 0, max_brightness: 1 });
  const { notice } = await t.enable("sysfs-leds", { leds: ["act"] });
  assert.match(notice, /"act" is not in .* Did you mean "ACT"/);
  t.claim.set("sysfs-act/led", true);
  t.make("act", { brightness: 0, max_brightness: 1 });
  t.poll();
  await t.reach(() => t.read("act/brightness"), "1");
  Deno.removeSync(`${t.root}/act`, { recursive: true });
  t.claim.set("sysfs-act/led", false);
  t.poll();
  await t.reach(() => [t.light("sysfs-act/led"), t.state.keys()], [undefined, []]);
});

ledsTest("an LED that cannot be written shows an error, and has no light", async (t) => {
  t.make("ACT", { max_brightness: 1 });
  Deno.mkdirSync(`${t.root}/ACT/brightness`);
  await t.enable("sysfs-leds", { leds: ["ACT"] });
  const { error, lights } = t.core.devices.get("sysfs-ACT");
  assert.match(error, /Cannot write .*ACT\/brightness.*udev rule/);
  assert.deepEqual(lights, []);
});

ledsTest("what was stored before a reboot is dropped", async (t) => {
  t.make("ACT", { brightness: 0, max_brightness: 1 });
  t.state.set("ACT", { brightness: 1, trigger: "none", settings: [], boot: "an earlier one" });
  await t.enable("sysfs-leds");
  assert.deepEqual([t.read("ACT/brightness"), t.state.keys()], ["0", []]);
});

ledsTest("a name cannot lead out of the folder", async (t) => {
  for (const name of ["..", "../backlight/x", ""]) {
    const { status } = await t.call("PATCH", "/api/plugins/sysfs-leds/config", { leds: [name] });
    assert.equal(status, 422);
  }
});

ledsTest("picking another LED leaves the first alone, and unpicking restores it", async (t) => {
  for (const name of ["ACT", "PWR"]) t.make(name, { brightness: 0, max_brightness: 1 });
  await t.enable("sysfs-leds", { leds: ["ACT"] });
  t.claim.set("led", true);
  await t.reach(() => t.read("ACT/brightness"), "1");
  await t.enable("sysfs-leds", { leds: ["ACT", "PWR"] });
  assert.deepEqual(t.emitted("device.removed"), []);
  await t.enable("sysfs-leds", { leds: ["PWR"] });
  assert.deepEqual([t.read("ACT/brightness"), t.light("sysfs-ACT/led")], ["0", undefined]);
});

ledsTest("an LED whose write does not return does not block the service", async (t) => {
  t.make("ACT", { brightness: 0, max_brightness: 9 });
  await t.enable("sysfs-leds", { leds: ["ACT"] });
  t.claim.set("led", true);
  await t.reach(() => t.read("ACT/brightness"), "9");
  const path = `${t.root}/ACT/brightness`;
  Deno.removeSync(path);
  new Deno.Command("mkfifo", { args: [path] }).outputSync();
  t.claim.set("led", 1 / 9);
  await setImmediate();
  assert.equal((await t.call("GET", "/api/lights")).status, 200);
  assert.equal(await Deno.readTextFile(path), "1\n");
  Deno.removeSync(path);
  t.make("ACT", { brightness: 1 });
});
