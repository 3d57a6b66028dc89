import assert from "node:assert/strict";
import { openStream } from "../support/sockets.js";
import { until } from "../support/wait.js";
import { bootVm, eventually, vmTestOnEach } from "./harness/mod.js";
import { plugHid } from "./harness/programs.js";

const UHID = new URL("guest/uhid_device.js", import.meta.url);
const BLINK1 = "hid-27b8-01ed-2000abcd";
const KEYPAD = "hid-1209-0001-pad1";
const DARK = "016e00000000000000";

/** Collects a service's key and report events, as `source type payload`. */
async function watch({ url }) {
  const stream = await openStream(url, { query: "?types=key.*,hid.report" });
  const describe = ({ type, source, payload }) =>
    `${source} ${type} ${payload.base64 ?? payload.code}`;
  return { ...stream, events: () => stream.events.map(describe) };
}

vmTestOnEach("usb-hid and sysfs-leds drive a real kernel's devices", async (t, arch) => {
  await using vm = await bootVm({ arch });
  await vm.sh("/busybox insmod /modules/*hid-led*");
  let blink1 = await vm.deno(UHID, "blink1");
  const keypad = await vm.deno(UHID, "keypad");
  let service = await vm.startService();

  // Each step builds on the one before, so the first failure ends the test.
  const step = async (name, test) => assert.ok(await t.step(name, test), await service.output());
  const call = async (method, path, body) => {
    const answer = await service.call(method, `/api/${path}`, body);
    assert.ok(answer.status < 300, `${path}: ${JSON.stringify(answer.body)}`);
    return answer.body;
  };
  const signal = (key, pattern, more) =>
    call("POST", "plugins/notifier/signals", { key, pattern, ...more });
  const cancel = (key) => call("DELETE", `plugins/notifier/signals/${key}`);
  const ours = async () => (await call("GET", "devices")).filter((d) => d.driver === "usb-hid");
  const device = async (id) => (await ours()).find((device) => device.id.startsWith(id));
  const lastReport = (fake) => async () => (await fake.output()).trim().split("\n").at(-1);
  const led = (name, ...files) => () =>
    vm.sh(
      `cd /sys/class/leds/${name}; cat ${files.join(" ")} | sed 's/.*\\[//; s/\\].*//' | xargs`,
    );
  const find = (pattern) => vm.sh(`cd /sys/class/leds; ls -d ${pattern} | head -1`);

  await step("lists every HID device, and leaves keyboards to evdev", async () => {
    await Promise.all([blink1, keypad].map((fake) => fake.waitFor(/ready/)));
    assert.equal((await call("POST", "plugins/usb-hid/enable")).error, undefined);
    await eventually(async () => (await ours()).map((d) => `${d.name}: ${d.lights}`).sort(), [
      "QEMU USB Keyboard (raw reports): ",
      "Test keypad (raw reports): ",
      `ThingM blink(1) mk2: ${BLINK1}/rgb`,
    ]);
  });

  await step("shows a signal on a blink(1), and darkens it after", async () => {
    await signal("red", "on", { color: "#ff0080" });
    await eventually(lastReport(blink1), "016eff003700000000");
    await cancel("red");
    await eventually(lastReport(blink1), DARK);
  });

  await step("reads the USB keyboard, and lets it out only once it is shared", async () => {
    await call("POST", "plugins/evdev/disable");
    await eventually(async () => (await device("hid-0627"))?.lights.length, 5);
    const { id } = await device("hid-0627");
    await using stream = await watch(service);
    await vm.press("s");
    await until(() => stream.events().length >= 2);
    await call("PATCH", `devices/${id}`, { shared: true });
    await vm.press("kp_1");
    await eventually(stream.events, [
      "usb-hid key.down null",
      "usb-hid key.up null",
      "usb-hid hid.report AABZAAAAAAA=",
      "usb-hid key.down Numpad1",
      "usb-hid hid.report AAAAAAAAAAA=",
      "usb-hid key.up Numpad1",
    ]);
  });

  await step("reads a keyboard whose usage page follows its usages", async () => {
    const id = "hid-1209-0002";
    await using late = await plugHid(vm, {
      name: "Late page",
      vendorId: 0x1209,
      productId: 0x0002,
      descriptor: "05010906a101050719e029e715002501750195088102" + "05081901290895089102" +
        "190029650507256575089506" + "8100c0",
    });
    await until(() => device(id));
    await call("PATCH", `devices/${id}`, { shared: true });
    await eventually(async () => (await device(id)).lights.length, 5);
    await using stream = await watch(service);
    await late.send("00040000000000", "00000000000000");
    await eventually(() => stream.events().filter((event) => event.includes("key.")), [
      "usb-hid key.down KeyA",
      "usb-hid key.up KeyA",
    ]);
  });
  await until(async () => !await device("hid-1209-0002"));

  await step("sets a keyboard's lights by output report, beside the real locks", async () => {
    await signal("lock", "on", { lights: ["scroll"] });
    await eventually(lastReport(keypad), "0004");
    await vm.press("caps_lock");
    await eventually(lastReport(keypad), "0006");
    await cancel("lock");
    await eventually(lastReport(keypad), "0002");
    await vm.press("caps_lock");
    assert.deepEqual((await ours()).map(({ state }) => state), Array(3).fill("connected"));
  });

  await step("takes an unplug in mid-write, and goes on after a replug", async () => {
    const before = (await ours()).map(({ id }) => id).sort();
    await signal("busy", "blink:20", { color: "#0000ff" });
    await blink1.waitFor(/016e0000ff/);
    await blink1.stop("SIGKILL");
    await vm.unplug("kbd");
    await eventually(async () => (await ours()).map(({ id }) => id), [KEYPAD]);
    await signal("busy", "on", { color: "#00ff00" });
    blink1 = await vm.deno(UHID, "blink1");
    await vm.plug("kbd", "usb-kbd", { port: "1" });
    await blink1.waitFor(/016e00ff00/);
    await eventually(async () => (await ours()).map(({ id }) => id).sort(), before);
    await cancel("busy");
  });

  const caps = await find("*::capslock");
  const dimmer = await until(() => find("thingm*:red:led1"));

  await step("takes a sysfs LED from its trigger, and gives it back", async () => {
    await call("PATCH", "plugins/sysfs-leds/config", { leds: [caps, dimmer] });
    await call("POST", "plugins/sysfs-leds/enable");
    await vm.sh(`echo 40 >/sys/class/leds/${dimmer}/brightness`);
    await signal("caps", "on", { lights: [`sysfs-${caps}/led`] });
    await signal("dim", "progress:0.5", { lights: [`sysfs-${dimmer}/led`] });
    await eventually(led(caps, "brightness", "trigger"), "1 none");
    await eventually(led(dimmer, "brightness"), "128");
    await cancel("caps");
    await cancel("dim");
    await eventually(led(caps, "brightness", "trigger"), "0 kbd-capslock");
    await eventually(led(dimmer, "brightness"), "40");
  });

  await step("puts the lights right at the next start after kill -9", async () => {
    await signal("all", "on", { lights: ["rgb", "scroll", `sysfs-${caps}/led`] });
    await eventually(lastReport(blink1), "016effffff00000000");
    await eventually(led(caps, "brightness", "trigger"), "1 none");
    await service.stop("SIGKILL");
    service = await vm.startService();
    await eventually(lastReport(blink1), DARK);
    await eventually(lastReport(keypad), "0000");
    await eventually(led(caps, "brightness", "trigger"), "0 kbd-capslock");
  });

  await step("gives the lights back when the service stops", async () => {
    await signal("all", "on", { lights: ["rgb", `sysfs-${caps}/led`] });
    await eventually(lastReport(blink1), "016effffff00000000");
    assert.equal(await service.stop(), 0);
    assert.equal(await lastReport(blink1)(), DARK);
    assert.equal(await led(caps, "brightness", "trigger")(), "0 kbd-capslock");
  });
});
