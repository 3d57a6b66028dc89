import assert from "node:assert/strict";
import { ROOT } from "../support/process.js";
import { addAda, AS_ADA, vmTestWith } from "./harness/desktops.js";
import { apiOf, BLINKBUS, bootVm, eventually, patiently } from "./harness/mod.js";
import { plugHid, plugLid, readConsole, readRecords } from "./harness/programs.js";
import { installPackage, startSystemd } from "./harness/systemd.js";

const KEYBOARD = "qemu-usb-keyboard";
const BLINK1 = {
  name: "ThingM blink(1)",
  vendorId: 0x27b8,
  productId: 0x01ed,
  descriptor: "0600ff0901a101150026ff007508850195080900b20201c0",
};
/** The part of a MacBook for which hid-apple makes the LED apple::kbd_backlight. */
const BACKLIGHT = {
  name: "Apple Backlight",
  vendorId: 0x05ac,
  productId: 0x027a,
  descriptor: "0600ff090fa101150026ff00750885019501090f8102" + "85bf95070901b10285b095050901b102c0",
  feature: "bf01000001006400",
};
const PERMISSIONS =
  `cd /dev; for file in input/event[01] uinput hidraw* /sys/class/leds/*kana/brightness; do
  stat -c '%n %U:%G %a' $file; getfacl -cs $file 2>&-; done`;

const systemTest = vmTestWith(
  ["upower", "dbus-daemon", "getfacl", "systemctl"],
  "upower dbus acl systemd udev",
);

systemTest("permissions, the doctor and the system service", async (test) => {
  await using vm = await bootVm();
  await using _blink1 = await plugHid(vm, BLINK1);
  await addAda(vm);
  await installPackage(vm);
  async function doctor(command) {
    const { code, output } = await vm.exec(`${command} doctor --json 2>/dev/null`);
    return { code, at: (path) => JSON.parse(output).find(({ paths }) => paths[0] === path) };
  }

  await test.step("the doctor names each cause and its fix", async () => {
    await vm.plug("second");
    await vm.sh("/busybox rmmod uinput; chown ada /dev/input/event1");
    await using _rival = await readRecords(vm, "/dev/input/event1", { grab: true });
    const { code, at } = await doctor(`${AS_ADA} ${BLINKBUS}`);
    assert.equal(code, 1);
    assert.match(at("/dev/input/event0").cause, /No permission.*root:root, with mode 600/);
    assert.match(
      at("/dev/input/event0").fix,
      /blinkbus setup.*install\.sh'?\n.*\n.*chown ada \/dev\/input\/event0/,
    );
    assert.match(at("/dev/input/event1").cause, /Another program has grabbed it/);
    assert.match(at("/dev/uinput").fix, /modprobe uinput/);
    assert.deepEqual([0, 1].map((n) => at(`/dev/hidraw${n}`).status), ["note", "problem"]);
    await vm.sh("/busybox insmod /modules/*uinput*");
  });
  await vm.unplug("second");
  await plugLid(vm);
  await using _backlight = await plugHid(vm, BACKLIGHT);

  await vm.sh("mkdir /etc/default; echo BLINKBUS_FLAGS=--host=0.0.0.0 >/etc/default/blinkbus");
  const inside = await startSystemd(vm);
  const root = (command) => vm.sh(`${inside} ${command}`);
  const asAda = `${inside} ${AS_ADA}`;
  const log = () => root("journalctl -n 30");
  // Each step builds on the one before, so the first failure ends the test.
  const step = async (name, body) => assert.ok(await test.step(name, body), await log());
  /** What the real UPower, and a process with bluetoothd's capabilities, can use. */
  async function neighbours() {
    await root("systemctl restart upower");
    const { output } = await vm.exec(`
      ${inside} upower --dump
      ${inside} busctl call org.freedesktop.UPower /org/freedesktop/UPower/KbdBacklight \
        org.freedesktop.UPower.KbdBacklight SetBrightness i 7 && echo backlight works
      setpriv --bounding-set=-all,+net_admin sh -c 'exec 3<>/dev/uinput; echo uinput works'`);
    return [/lid-is-present: +yes/, /backlight works/, /uinput works/].map((is) => is.test(output));
  }
  await root("systemd-sysusers");
  // The guest has no PAM, and its root is a chroot, in which Linux makes no user namespace.
  await vm.sh(`mkdir -p /etc/systemd/system; cd /etc/systemd/system
    mkdir upower.service.d user@.service.d
    printf '%s\\n' [Service] PrivateUsers=no >upower.service.d/guest.conf
    printf '%s\\n' [Service] PAMName= Environment=XDG_RUNTIME_DIR=/run/user/%i \\
      >user@.service.d/guest.conf`);
  await root("systemctl daemon-reload");
  await root("udevadm trigger --settle -s input -s misc -s hidraw -s leds");
  // As a desktop gives its user a gamepad.
  await vm.sh("setfacl -m user:ada:r /dev/hidraw0");
  const untouched = await vm.sh(PERMISSIONS);
  let service;

  await step("a rule that makes the service the owner breaks the neighbours", async () => {
    assert.deepEqual(await neighbours(), [true, true, true]);
    await vm.sh(`
      install -D ${ROOT}tests/fixtures/owner.rules -m 644 /etc/udev/rules.d/72-blinkbus.rules
      ${inside} systemd-sysusers ${ROOT}packaging/blinkbus.sysusers
      ${inside} udevadm control --reload
      ${inside} udevadm trigger --settle -s input -s misc -s hidraw -s leds`);
    assert.deepEqual(await neighbours(), [false, false, false]);
  });

  await step("install.sh upgrades it, and gives them their devices back", async () => {
    await root("sh /opt/blinkbus/packaging/install.sh");
    assert.deepEqual(await neighbours(), [true, true, true]);
    await patiently(async () => (await vm.exec("cat /var/lib/blinkbus/service.json")).code === 0);
    const token = await vm.sh("cat /var/lib/blinkbus/token");
    service = apiOf(vm, token);
    assert.equal(await vm.sh("stat -c %U /var/lib/blinkbus/token"), "blinkbus");
    assert.ok(!(await log()).includes(token));
    assert.doesNotMatch(await vm.sh(PERMISSIONS), / blinkbus:/);
  });

  await step("it drives keyboards, a blink(1), and the LEDs that are picked alone", async () => {
    const { api, device, light } = service;
    await api("POST", "plugins/keystroke-flasher/enable");
    await vm.plug("later");
    await patiently(async () => (await device(`${KEYBOARD}-2`))?.state === "connected");
    await vm.press("a");
    await eventually(async () => (await vm.leds()).map(({ scroll }) => scroll), [true, true]);
    await vm.unplug("later");

    await api("POST", "plugins/usb-hid/enable");
    await api("PATCH", "plugins/sysfs-leds/config", { leds: ["input0::kana"] });
    await api("POST", "plugins/sysfs-leds/enable");
    await light("sysfs-input0::kana/led");
    await eventually(() => vm.sh("cat /sys/class/leds/input0::kana/brightness"), "1");
    const ours = await vm.sh("find /sys/class/leds/*/brightness -group blinkbus");
    assert.equal(ours, "/sys/class/leds/input0::kana/brightness");
    const devices = await api("GET", "devices");
    assert.deepEqual(devices.filter(({ error }) => error), []);
    assert.ok(devices.some(({ lights }) => lights.some((id) => /27b8.*rgb/.test(id))));
    await api("POST", "plugins/usb-hid/disable");
  });

  await step(
    "setup lets a key open a program as the user, which outlives the service",
    async () => {
      await root("systemctl start user@1000");
      const said = await root("env SUDO_USER=ada blinkbus setup");
      assert.match(said, /This will:.*72-blinkbus.rules.*open programs as ada.*blinkbus open/s);
      assert.match(await vm.sh(`${asAda} blinkbus plugins`), /evdev +running/);
      assert.equal(
        await vm.sh("stat -c '%U %a' /home/ada/.config/blinkbus/system.json"),
        "ada 600",
      );

      const { api, map } = service;
      await patiently(async () =>
        (await api("GET", "plugins/desktop-link/status")).reach === "helper"
      );
      await map({
        bindings: [{ input: "Numpad1", action: "open" }],
        actions: { open: { do: [{ type: "launch", argv: ["sleep", "4321"] }] } },
        grab: { [KEYBOARD]: {} },
      });
      await vm.press("kp_1");
      const launched = () => vm.sh("ps -o user=,cls= -p $(pgrep -f 'sleep 432[1]$') 2>&- | xargs");
      await eventually(launched, "ada TS");
    },
  );

  await step("only the thread that waits for keys has a real-time priority", async () => {
    const classes = () => vm.sh("ps -L -u blinkbus -o cls=,rtprio= | grep -v TS | xargs");
    await eventually(classes, "FF 2");
  });

  await step("a frozen service gives the keyboard back", async () => {
    const { typed } = await readConsole(vm);
    await root("systemctl freeze blinkbus");
    await vm.sh("sleep 1");
    await vm.press("b");
    // An earlier step has typed "a", and a slow guest holds a key long enough to repeat it.
    let text = "";
    await patiently(async () => /b/.test(text += await typed()));
    assert.match(text, /^a*b+$/);
    assert.match(await log(), /has stalled or was stopped/);
    await root("systemctl thaw blinkbus");
    await patiently(async () => (await service.device(KEYBOARD)).grabbed);
  });

  await step("--undo leaves the machine as it was, and the settings", async () => {
    await root("blinkbus setup --undo");
    assert.deepEqual((await vm.leds()).map(({ scroll }) => scroll), [false]);
    assert.equal(await vm.sh(PERMISSIONS), untouched);
    const left =
      `find /etc /home/ada/.config /usr/local/libexec /run/*.socket -name '*blinkbus*' 2>&-
      grep blinkbus /etc/passwd /etc/group; pgrep -a deno; pgrep -cf 'sleep 432[1]$'
      ls /var/lib/blinkbus/blinkbus.db`;
    assert.equal(await vm.sh(left), "/etc/default/blinkbus\n1\n/var/lib/blinkbus/blinkbus.db");
  });
});
