import assert from "node:assert/strict";
import { buildPackages } from "../support/package.js";
import { addAda } from "./harness/desktops.js";
import { apiOf, bootVm, eventually, patiently } from "./harness/mod.js";
import { readConsole } from "./harness/programs.js";
import { startSystemd } from "./harness/systemd.js";

export const KEYBOARD = "qemu-usb-keyboard";

/** A guest under systemd, with no network, whose dpkg knows of what the package depends on. */
export async function bootDebian(arch) {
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

/** Asserts that the spinner, the flasher and the mapper work with the emulated keyboard. */
export async function assertKeyboardWorks(vm, { api, map }) {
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
