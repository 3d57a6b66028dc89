import assert from "node:assert/strict";
import { ledsTest } from "./rig.js";

const COLORS = ["red", "green", "blue"];

/** Makes the three LEDs that `pattern` names, and gives a function that reads one file of each. */
function makeTrio(t, pattern, maxima = [255, 255, 255], files = {}) {
  const names = COLORS.map((color) => pattern.replace("*", color));
  names.forEach((name, at) =>
    t.make(name, { brightness: 0, max_brightness: maxima[at], ...files })
  );
  return (file = "brightness") => names.map((name) => t.read(`${name}/${file}`)).join(" ");
}

function makeMulticolor(t, multi_index, multi_intensity, max_brightness = 255) {
  t.make("pad:rgb:status", { brightness: 1, max_brightness, multi_index, multi_intensity });
  return () =>
    `${t.read("pad:rgb:status/multi_intensity")}, ${t.read("pad:rgb:status/brightness")}`;
}

for (
  const [pattern, maxima, expected] of [
    ["luxafor0:*:led0", [255, 255, 255], "255 128 51"],
    ["riso_kagaku0:*", [1, 1, 1], "1 1 0"],
    ["*:status", [100, 63, 1], "100 32 0"],
    ["shredder-rgb_*", [10, 10, 10], "10 5 2"],
  ]
) {
  ledsTest(`the trio ${pattern} is one colour light, and is restored`, async (t) => {
    const read = makeTrio(t, pattern, maxima, { brightness: 1, trigger: "none [mmc0]" });
    const name = pattern.replace("*", "rgb");
    await t.enable("sysfs-leds", { leds: [name] });
    assert.deepEqual(t.core.devices.get(`sysfs-${name}`).lights, [`sysfs-${name}/rgb`]);
    t.claim.set("rgb", "#ff8033");
    await t.reach(() => [read(), read("trigger")], [expected, "none none none"]);
    t.claim.unset("rgb");
    await t.reach(() => [read(), read("trigger"), t.state.keys()], ["1 1 1", "mmc0 mmc0 mmc0", []]);
  });
}

ledsTest("a trio shows its own colour while unclaimed, and a faint one is not dark", async (t) => {
  const read = makeTrio(t, "*:status", [1, 1, 1]);
  t.make("blue:status", { brightness: 1 });
  await t.enable("sysfs-leds", { leds: ["rgb:status"] });
  assert.equal(t.light("sysfs-rgb:status/rgb").color, "#0000ff");
  t.claim.set("rgb", { on: true, color: "#ff4000", level: 0.1 });
  await t.reach(read, "1 0 0");
});

ledsTest("a trio is listed beside its channels, and an incomplete one is not", async (t) => {
  makeTrio(t, "*:status");
  for (const name of ["red:power", "green:power"]) t.make(name, { max_brightness: 1 });
  await t.enable("sysfs-leds");
  const { body } = await t.call("GET", "/api/plugins/sysfs-leds/leds");
  assert.equal(body.length, 6);
  assert.deepEqual(body.filter(({ color }) => color), [{
    name: "rgb:status",
    light: "sysfs-rgb:status/rgb",
    color: true,
    channels: ["red:status", "green:status", "blue:status"],
    maxBrightness: 255,
    trigger: "none",
    picked: false,
  }]);
});

ledsTest("a channel that is picked alone stays a light, and its trio is not used", async (t) => {
  const read = makeTrio(t, "*:status");
  await t.enable("sysfs-leds", { leds: ["rgb:status"] });
  t.claim.set("rgb", "#ff00ff");
  await t.reach(read, "255 0 255");
  const { notice } = await t.enable("sysfs-leds", { leds: ["rgb:status", "green:status"] });
  assert.match(notice, /"rgb:status" is not used.*"green:status".*Unpick/);
  t.claim.set("sysfs-green:status/led", 0.5);
  await t.reach(read, "0 128 0");
  await t.enable("sysfs-leds", { leds: ["rgb:status"] });
  await t.reach(read, "255 0 255");
  await t.enable("sysfs-leds", { leds: [] });
  assert.equal(read(), "0 0 0");
});

ledsTest(
  "a trio names the HID device that it is part of, and is removed with a channel",
  async (t) => {
    makeTrio(t, "luxafor3:*:led0");
    t.make("luxafor3:red:led0/device/hidraw/hidraw3", {});
    await t.enable("sysfs-leds", { leds: ["luxafor3:rgb:led0", "luxafor3:rgb:led1"] });
    assert.deepEqual(t.core.devices.get("sysfs-luxafor3:rgb:led0").details, {
      paths: "/dev/hidraw3",
    });
    Deno.removeSync(`${t.root}/luxafor3:blue:led0`, { recursive: true });
    t.poll();
    await t.reach(() => t.core.devices.get("sysfs-luxafor3:rgb:led0"), undefined);
  },
);

for (
  const [index, usual, max, color, expected] of [
    ["green blue red", "1 2 3", 255, "#ff8033", "128 51 255, 255"],
    ["white red amber green blue", "9 0 9 0 0", 100, "#ffff00", "0 100 0 100 0, 100"],
    ["red green blue", "0 0 1", 1, "#802000", "1 0 0, 1"],
    ["amber white", "0 9", 255, "#ff8000", "128 0, 255"],
    ["red green ir", "0 9 0", 255, "#000080", "128 128 0, 255"],
  ]
) {
  ledsTest(`a multicolour LED of ${index} shows ${color}, and is restored`, async (t) => {
    const read = makeMulticolor(t, index, usual, max);
    await t.enable("sysfs-leds", { leds: ["pad:rgb:status"] });
    t.claim.set("rgb", color);
    await t.reach(read, expected);
    t.claim.set("rgb", false);
    await t.reach(() => t.read("pad:rgb:status/brightness"), "0");
    t.claim.unset("rgb");
    await t.reach(() => [read(), t.state.keys()], [`${usual}, 1`, []]);
  });
}

ledsTest("a multicolour LED's `led` still dims it in its own colour", async (t) => {
  const read = makeMulticolor(t, "blue green red", "255 0 0");
  await t.enable("sysfs-leds", { leds: ["pad:rgb:status"] });
  assert.equal(t.light("sysfs-pad:rgb:status/rgb").color, "#0000ff");
  t.claim.set("rgb", "#ff0000");
  await t.reach(read, "0 0 255, 255");
  t.claim.set("sysfs-pad:rgb:status/led", 0.5);
  await t.reach(read, "255 0 0, 128");
});

ledsTest("a multicolour LED whose colour may not be set says so, and still dims", async (t) => {
  makeMulticolor(t, "red green blue", "");
  Deno.removeSync(`${t.root}/pad:rgb:status/multi_intensity`);
  Deno.mkdirSync(`${t.root}/pad:rgb:status/multi_intensity`);
  await t.enable("sysfs-leds", { leds: ["pad:rgb:status"] });
  const { notice, lights } = t.core.devices.get("sysfs-pad:rgb:status");
  assert.match(notice, /Cannot write .*multi_intensity.*udev rule/);
  t.claim.set(lights.join(), true);
  await t.reach(() => t.read("pad:rgb:status/brightness"), "255");
});
