// Real desktops in the guest, as the user ada. Each gives `typed`, the text that its window has
// been given since the last call, and `env`, the command prefix that puts a program inside it.
import { testsNeeding, which } from "../../support/needs.js";
import { hasVm, INSTALL_VM, patiently, shellWords } from "./mod.js";
import { newText } from "./programs.js";

/** `Deno.test` for a test that needs the VM, and `programs` of these Debian `packages` in it. */
export const vmTestWith = (programs, packages) =>
  testsNeeding(
    `QEMU or ${programs.join(" or ")}`,
    hasVm && programs.every((name) => which(name)),
    `${INSTALL_VM} ${packages}`,
  );

/** The command prefix that runs a program as ada. */
export const AS_ADA =
  "setpriv --reuid 1000 --regid 1000 --clear-groups env HOME=/home/ada XDG_RUNTIME_DIR=/run/user/1000";

/** Adds the user ada, who may run Deno. */
export function addAda(vm) {
  return vm.sh(`
    echo 'ada:x:1000:1000::/home/ada:/bin/sh' >>/etc/passwd
    echo 'ada:x:1000:' >>/etc/group
    install -d -o ada -g ada -m 700 /home/ada /run/user/1000
    chown ada "$DENO_DIR" "$DENO_DIR"/*cache*`);
}

/** Starts udevd, without which libinput finds no device. */
export function startUdev(vm) {
  return vm.sh(`
    export SYSTEMD_IGNORE_CHROOT=1
    /lib/systemd/systemd-udevd --daemon >/dev/null 2>&1
    udevadm trigger -s input -c add; udevadm settle`);
}

/** Starts sway with `config`, and a window of the application `wev`. */
export async function startSway(vm, config) {
  await vm.sh(`printf '%s\\n' 'xwayland disable' ${shellWords(config)} >/home/ada/sway.conf`);
  await (await vm.spawn("seatd -u ada -l info")).waitFor(/seatd started/);
  await vm.spawn(
    `${AS_ADA} WLR_BACKENDS=headless,libinput WLR_RENDERER=pixman LIBSEAT_BACKEND=seatd ` +
      "sway -c /home/ada/sway.conf",
  );
  const socket = await patiently(() => vm.sh("ls /run/user/1000/sway-ipc.* 2>&-; true"));
  const env = `${AS_ADA} WAYLAND_DISPLAY=wayland-1 SWAYSOCK=${socket}`;
  const ask = async (what) => JSON.parse(await vm.sh(`${env} swaymsg -r ${what}`));
  await patiently(() => ask("-t get_version").catch(() => {}));
  const window = await vm.spawn(`${env} stdbuf -oL wev -f wl_keyboard`);
  await window.waitFor(/enter:/);

  async function text() {
    // wev binds the keyboard anew for each device that comes, and then prints keys once for each.
    const presses = /key: serial: (\d+);.*\(pressed\)\n.*utf8: '(.*)'/g;
    const bySerial = (await window.output()).matchAll(presses).map(([, n, text]) => [n, text]);
    return [...new Map(bySerial).values()].join("");
  }
  return {
    env,
    ask,
    typed: newText(text),
    /** Waits until sway has this many keyboards of this name. */
    adopted: (name, count) =>
      patiently(async () =>
        (await ask("-t get_inputs")).filter((input) => input.name === name).length === count
      ),
  };
}

/** Starts Xorg, and a window that fills its screen. */
export async function startXorg(vm) {
  await vm.sh(`mkdir -p /var/log /var/lib/xkb; cat >/etc/xorg.conf <<END
Section "Device"
  Identifier "card"
  Driver "dummy"
  VideoRam 4096
EndSection
Section "Screen"
  Identifier "screen"
  Device "card"
  SubSection "Display"
    Virtual 640 480
  EndSubSection
EndSection
END`);
  await vm.spawn("/usr/lib/xorg/Xorg :7 vt2 -config /etc/xorg.conf -noreset -extension GLX");
  const env = `${AS_ADA} DISPLAY=:7 LC_ALL=C.UTF-8`;
  await patiently(async () => (await vm.exec(`${env} xinput list`)).output.includes("QEMU"));
  const window = await vm.spawn(`${env} stdbuf -oL xev -geometry 640x480`);
  await window.waitFor(/MapNotify/);

  async function text() {
    const presses = /^KeyPress.*\n.*\n.*\(keysym \w+, (\w+)\)/gm;
    return Array.from((await window.output()).matchAll(presses), ([, name]) => `${name} `).join("");
  }
  return { env, typed: newText(text) };
}
