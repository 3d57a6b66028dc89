import assert from "node:assert/strict";
import { assertWhole, buildPackages } from "../support/package.js";
import { addAda, AS_ADA } from "./harness/desktops.js";
import { apiOf, armTest, bootVm, eventually, patiently, vmTest } from "./harness/mod.js";
import { readConsole } from "./harness/programs.js";
import { startSystemd } from "./harness/systemd.js";

const KEYBOARD = "qemu-usb-keyboard";
const PERMISSIONS =
  "ls -l /dev/input/event0 /dev/uinput | cut -c1-24; getfacl -cs /dev/input/event0 /dev/uinput";
const TRACES = `find /etc /home /root /var/lib /var/cache /run/*.socket /usr/bin /usr/lib/blinkbus \
  /usr/lib/systemd/system /usr/lib/udev/rules.d -name '*blinkbus*' -prune 2>&-
  grep blinkbus /etc/passwd /etc/group; pgrep -a deno; true`;

/** A guest under systemd, with no network, whose dpkg knows of what the package depends on. */
async function bootDebian(arch) {
  await using held = new AsyncDisposableStack();
  const deb = held.use(await buildPackages([arch]))[arch];
  const vm = held.use(await bootVm({ arch }));
  await addAda(vm);
  await vm.sh(`
    mkdir -p /etc/default /etc/systemd/system /var/log /var/lib/dpkg/info /var/lib/dpkg/updates
    echo BLINKBUS_FLAGS=--host=0.0.0.0 >/etc/default/blinkbus
    # A host that is a container forbids packages to start services.
    rm -f /usr/sbin/policy-rc.d
    for name in $(dpkg-deb --field ${deb} Depends | sed 's/([^)]*)//g; s/,//g'); do
      printf '%s\\n' "Package: $name" 'Status: install ok installed' 'Version: 99' \
        'Architecture: all' 'Maintainer: none' 'Description: none' ''
      touch /var/lib/dpkg/info/$name.list
    done >/var/lib/dpkg/status`);
  const inside = `${await startSystemd(vm)} env -u DENO_DIR`;
  const root = async (command) => {
    const job = await vm.spawn(`${inside} ${command}`);
    assert.equal(await job.ended(), 0, `${command}\n${await job.output()}`);
    return (await job.output()).trim();
  };
  const running = held.move();
  return {
    vm,
    root,
    install: () => root(`dpkg --install ${deb}`),
    /** The service's API, once it has the keyboard. */
    async reach() {
      await patiently(async () => (await vm.exec("cat /var/lib/blinkbus/service.json")).code === 0);
      const service = apiOf(vm, await vm.sh("cat /var/lib/blinkbus/token"));
      await patiently(async () => (await service.device(KEYBOARD))?.state === "connected");
      return service;
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

async function assertKeyboardWorks(vm, { api, map }) {
  const shows = (name) =>
    eventually(vm.leds, [{ num: false, caps: false, scroll: false, ...name && { [name]: true } }]);
  await api("PATCH", "plugins/led-spinner/config", { intervalMs: 500, pattern: "chase" });
  await api("POST", "plugins/led-spinner/enable");
  for (const name of ["num", "caps", "scroll"]) await shows(name);
  await api("POST", "plugins/led-spinner/disable");
  await shows();

  await api("POST", "plugins/keystroke-flasher/enable");
  await vm.press("shift");
  await shows("scroll");

  const { typed } = await readConsole(vm);
  await map({
    bindings: [{ input: "Numpad1", action: "type" }],
    actions: { type: { do: [{ type: "keys", keys: "x" }] } },
    grab: { [KEYBOARD]: {} },
  });
  await vm.press("kp_1");
  assert.match(await typed(1), /^x+$/);
}

vmTest("the Debian package, from installation to purge", async (test) => {
  await using debian = await bootDebian("amd64");
  const { vm, root, install, reach } = debian;
  await root("udevadm trigger --settle -s input -s misc");
  const untouched = await vm.sh(PERMISSIONS);
  const mainPid = () => root("systemctl show -P MainPID blinkbus");
  // Each step builds on the one before, so the first failure ends the test.
  const step = async (name, body) =>
    await test.step(name, body) || assert.fail(await root("journalctl -n 30"));

  await step("one command starts the service, and names the next", async () => {
    assert.match(await install(), /blinkbus is running.*sudo blinkbus setup\n +blinkbus open/s);
    assert.equal(await root("systemctl is-enabled blinkbus"), "enabled");
    await assertWhole(await reach());
  });

  await step("the spinner, the flasher and the mapper work, under the guard", async () => {
    await assertKeyboardWorks(vm, await reach());
    assert.match(await root("systemctl list-units blinkbus-guard@*"), /active +running/);
    assert.equal(await vm.sh("ps -L -u blinkbus -o cls=,rtprio= | grep 'FF  *2' | xargs"), "FF 2");
  });

  await step("setup gives a user the token, and drops the units that it once wrote", async () => {
    await vm.sh("cp /usr/lib/systemd/system/blinkbus.service /etc/systemd/system");
    await root("blinkbus setup --user ada");
    const unit = await root("systemctl show -P FragmentPath blinkbus");
    assert.match(unit, /^(\/usr)?\/lib\/systemd/);
    assert.match(await root(`${AS_ADA} blinkbus plugins`), /evdev +running/);
  });

  await step("an upgrade restarts it, and keeps the settings", async () => {
    const before = await mainPid();
    await install();
    assert.notEqual(await mainPid(), before);
    const { api, device } = await reach();
    assert.equal((await api("GET", "plugins/led-spinner")).config.intervalMs, 500);
    await patiently(async () => (await device(KEYBOARD)).grabbed);
  });

  await step("removal leaves the settings alone, and a purge nothing", async () => {
    await root("dpkg --remove blinkbus");
    assert.equal(await vm.sh(PERMISSIONS), untouched);
    assert.deepEqual(await vm.leds(), [{ num: false, caps: false, scroll: false }]);
    const left = (await vm.sh(TRACES)).split("\n").filter((path) => !path.includes("/dpkg/"));
    assert.deepEqual(left, ["/etc/default/blinkbus", "/var/lib/blinkbus"]);
    await root("dpkg --purge blinkbus");
    assert.equal(await vm.sh(TRACES), "");
  });
});

armTest("the Debian package works on ARM64 with 16 KiB pages", async () => {
  await using debian = await bootDebian("arm64");
  assert.match(await debian.install(), /blinkbus is running/);
  const service = await debian.reach();
  await assertKeyboardWorks(debian.vm, service);
  await service.api("POST", "plugins/usb-hid/enable");
  await patiently(() => debian.vm.sh("grep -l HID_hidraw-linux-arm64 /proc/[0-9]*/maps; true"));
});
