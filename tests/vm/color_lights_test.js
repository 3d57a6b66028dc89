import assert from "node:assert/strict";
import { ROOT } from "../support/process.js";
import { addAda, AS_ADA, vmTestWith } from "./harness/desktops.js";
import { BLINKBUS, bootVm, eventually, patiently } from "./harness/mod.js";

const UHID = new URL("guest/uhid_device.js", import.meta.url);
const ALLOW = "/usr/local/libexec/blinkbus-allow";
const dataDir = "/var/lib/blinkbus";
const kuando = (step, sum) => `00${step.padEnd(112, "0")}0000ffffffff${sum}`;

/** The last report that each light is sent for #ff8033, and for dark. */
const LIGHTS = {
  luxafor: ["0001ffff8033000000", "0001ff000000000000"],
  blinkstick: ["01ff8033", "01000000"],
  square: ["0600" + "80ff33".repeat(8), "06" + "00".repeat(25)],
  blynclight: ["00ff3380000000ff22", "00000000010000ff22"],
  kuando: [kuando("1001643214ff0080", "0636"), kuando("1001000000ff0080", "058c")],
  muteme: ["0003", "0000"],
  prototype: ["0003", "0000"],
};
const [LIT, DARK] = [0, 1].map((at) => Object.values(LIGHTS).map((reports) => reports[at]));
const UNCOVERED = ["DualSense", "Foot switch", "Webmail Notifier"];
const BACKLIGHTS = ["hid-feed-000c/backlight", "hid-feed-0009/backlight"];
/** Whether a zone is on, and its effect, hue, saturation and value, of which it allows 150. */
const USUAL = ["true,7,10,200,101 true,7,10,200,101", "true,7,10,200,101"];
const BLUE = ["true,1,170,255,150 true,1,170,255,149", "true,1,170,255,150"];

vmTestWith(["udevadm"], "udev")("colour lights, as a real kernel has them", async (t) => {
  await using vm = await bootVm({ devices: {} });
  await vm.sh(`/busybox insmod /modules/*hid-led*; echo blinkbus:x:900: >>/etc/group
    install -D -m 755 ${ROOT}packaging/blinkbus-allow ${ALLOW}
    install -D -m 644 -t /etc/udev/rules.d ${ROOT}packaging/72-blinkbus.rules`);
  const others = ["stranger", "riso", "qmk", "early", "dualsense"];
  const fakes = await vm.deno(UHID, ...Object.keys(LIGHTS), ...others);
  let service = await vm.startService({ dataDir });
  await fakes.waitFor(/ready/);

  // Each step builds on the one before, so the first failure ends the test.
  const step = async (name, test) => assert.ok(await t.step(name, test), await service.output());
  const signal = (color, lights) =>
    service.api("POST", "plugins/notifier/signals", { key: "k", pattern: "on", color, lights });
  const cancel = () => service.api("DELETE", "plugins/notifier/signals/k");
  const pick = (...leds) => service.api("PATCH", "plugins/sysfs-leds/config", { leds });
  async function sentTo(...names) {
    const lines = (await fakes.output()).split("\n").map((line) => line.split(/ (.*)/));
    return names.map((name) => lines.filter(([key]) => key === name).map(([, text]) => text));
  }
  const last = (...names) => async () => (await sentTo(...names)).map((sent) => sent.at(-1));
  const lights = last(...Object.keys(LIGHTS));
  const keyboards = last("qmk", "early");

  await step("the doctor takes a light that it may not open for a problem", async () => {
    await addAda(vm);
    const { output } = await vm.exec(`${AS_ADA} ${BLINKBUS} doctor --json 2>/dev/null`);
    const nodes = JSON.parse(output).filter(({ subject }) => subject.endsWith("(raw HID)"));
    const problems = nodes.filter(({ status }) => status === "problem");
    assert.equal(problems.length, Object.keys(LIGHTS).length);
    assert.deepEqual(
      nodes.filter(({ fix }) => /70-mine/.test(fix)).map(({ subject }) => subject).sort(),
      UNCOVERED.map((name) => `${name} (raw HID)`),
    );
  });

  await step("the udev rule covers the lights and QMK, and no stranger", async () => {
    const unmatched = await vm.sh(`for node in /sys/class/hidraw/*; do
      udevadm test $node 2>&1 | grep -q ^BLINKBUS=1 || sed -n s/^HID_NAME=//p $node/device/uevent
      done | sort`);
    assert.deepEqual(unmatched.split("\n"), UNCOVERED);
  });

  await step("a signal shows on each status light, and on nothing else", async () => {
    await service.api("POST", "plugins/usb-hid/enable");
    await patiently(async () => (await service.device("hid-feed-0009"))?.lights.length);
    await signal("#ff8033");
    await eventually(lights, LIT);
    const keepAlives = async () =>
      (await sentTo("kuando"))[0].filter((report) => report === kuando("8f", "048b")).length;
    await patiently(async () => await keepAlives() >= 2);
    await cancel();
    await eventually(lights, DARK);
    assert.deepEqual(await sentTo("stranger", "qmk", "early"), [[], [], []]);
  });

  await step("a QMK keyboard takes a colour by its id, and gets its own back", async () => {
    await signal("#0000ff", BACKLIGHTS);
    await eventually(keyboards, BLUE);
    await cancel();
    await eventually(keyboards, USUAL);
  });

  await service.api("POST", "plugins/sysfs-leds/enable");
  const listed = await service.api("GET", "plugins/sysfs-leds/leds");
  const [luxafor, riso, pad] = [/^luxafor\d+:rgb:led0/, /^riso.*:rgb/, /:rgb:indicator/]
    .map((pattern) => listed.find(({ name }) => pattern.test(name)));

  await step("hid-led's trios are colour lights, and its Luxafor bytes are ours", async () => {
    await pick(luxafor.name, riso.name);
    await eventually(async () => (await service.device("hid-04d8-f372"))?.lights, []);
    const [before] = await sentTo("luxafor");
    await signal("#ff8033");
    // They differ only in the third byte, which names one LED or all. Yellow is Riso's colour 5.
    const [lit, dark] = LIGHTS.luxafor.map((report) => report.replace(/^0001ff/, "000101"));
    await eventually(last("luxafor", "riso"), [lit, "000500000000"]);
    await cancel();
    await eventually(last("luxafor", "riso"), [dark, "000000000000"]);
    const [after] = await sentTo("luxafor");
    assert.deepEqual(after.slice(before.length).filter((sent) => !sent.startsWith("000101")), []);
    const ours = await vm.sh(
      `${ALLOW} leds; cd /sys/class/leds; find */brightness -group blinkbus`,
    );
    assert.deepEqual(
      ours.split("\n").sort(),
      [...luxafor.channels, ...riso.channels].map((name) => `${name}/brightness`).sort(),
    );
  });

  await step("a DualSense's multicolour LED is a colour light", async () => {
    const folder = `/sys/class/leds/${pad.name}`;
    const lightbar = async () => (await last("dualsense")())[0].slice(90, 96);
    await vm.sh(`cd ${folder}; echo 0 0 255 >multi_intensity; echo 64 >brightness`);
    await pick(pad.name);
    await signal("#ff8033", [pad.light]);
    await eventually(lightbar, "ff8033");
    await cancel();
    await eventually(lightbar, "000040");
    assert.equal(await vm.sh(`${ALLOW} leds; stat -c %G ${folder}/multi_intensity`), "blinkbus");
  });

  await step("all are put right at the next start after kill -9", async () => {
    await pick(riso.name);
    await signal("#0000ff", ["rgb", ...BACKLIGHTS]);
    await eventually(keyboards, BLUE);
    await eventually(last("luxafor", "riso"), ["0001ff0000ff000000", "000300000000"]);
    await service.stop("SIGKILL");
    service = await vm.startService({ dataDir });
    await eventually(keyboards, USUAL);
    await eventually(lights, DARK);
    await eventually(last("riso"), ["000000000000"]);
  });

  await step("and when the service stops", async () => {
    await signal("#0000ff", BACKLIGHTS);
    await service.api("POST", "plugins/notifier/signals", { pattern: "on", color: "#ff8033" });
    await eventually(keyboards, BLUE);
    await eventually(lights, LIT);
    assert.equal(await service.stop(), 0);
    assert.deepEqual([await lights(), await keyboards()], [DARK, USUAL]);
  });
});
