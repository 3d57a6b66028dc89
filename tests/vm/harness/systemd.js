import { ROOT } from "../../support/process.js";
import { DENO, patiently, shellWords } from "./mod.js";

/** Leaves behind what a global installation does, with the packages that a first start fetches. */
export function installPackage(vm) {
  return vm.sh(`
    mkdir -p /opt/blinkbus /opt/npm /var/cache/blinkbus/deno /usr/local/bin /home/ada/.cache/deno
    mount --bind ${shellWords(ROOT)} /opt/blinkbus
    mount --bind "$DENO_DIR/npm" /opt/npm
    for cache in /var/cache/blinkbus /home/ada/.cache; do ln -s /opt/npm $cache/deno/npm; done
    chown -R ada: /home/ada
    touch /opt/deno && mount --bind ${shellWords(DENO)} /opt/deno
    ln -sf /opt/blinkbus/bin/blinkbus /opt/deno /usr/local/bin/`);
}

/** Starts systemd with udevd, and gives the command prefix that runs a program beside it. */
export async function startSystemd(vm) {
  const init = await vm.spawn(
    "env -i /usr/bin/unshare --pid --fork --mount-proc --propagation unchanged " +
      "/lib/systemd/systemd --unit=systemd-udevd.service",
  );
  const pid = await patiently(() => vm.sh(`cat /proc/${init.pid}/task/*/children`));
  const inside = `nsenter -t ${pid} --pid --mount --root --wd env -u BLINKBUS_TOKEN ` +
    "PATH=/usr/local/bin:/usr/sbin:/usr/bin";
  await patiently(async () => (await vm.exec(`${inside} udevadm control --ping`)).code === 0);
  return inside;
}
