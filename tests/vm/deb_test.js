import assert from "node:assert/strict";
import { assertWhole } from "../support/package.js";
import { assertKeyboardWorks, bootDebian, KEYBOARD } from "./debian.js";
import { AS_ADA } from "./harness/desktops.js";
import { patiently, vmTest } from "./harness/mod.js";

const PERMISSIONS =
  "ls -l /dev/input/event0 /dev/uinput | cut -c1-24; getfacl -cs /dev/input/event0 /dev/uinput";
const TRACES = `find /etc /home /root /var/lib /var/cache /run/*.socket /usr/bin /usr/lib/blinkbus \
  /usr/lib/systemd/system /usr/lib/udev/rules.d -name '*blinkbus*' -prune 2>&-
  grep blinkbus /etc/passwd /etc/group; pgrep -a deno; true`;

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
