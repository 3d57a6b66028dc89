/**
 * A real Linux kernel with emulated USB devices, in which the real service runs.
 *
 * ```js
 * vmTest("typing flashes Scroll Lock", async () => {
 *   await using vm = await bootVm();
 *   const service = await vm.startService();
 *   await service.call("POST", "/api/plugins/keystroke-flasher/enable");
 *   await vm.press("a");
 *   await eventually(vm.leds, [{ num: false, caps: false, scroll: true }]);
 * });
 * ```
 *
 * The guest sees this repository at its own path, and the host's /usr or, on ARM64, a small Debian;
 * what it writes stays in its memory. It has /dev/uinput and /dev/uhid, and no udevd. Debian builds
 * no uleds: for a sysfs light that dims, run `/busybox insmod /modules/*hid-led*` and make a
 * /dev/uhid device that it drives.
 * @module
 */
import assert from "node:assert/strict";
import { basename, dirname, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { testsNeeding, which } from "../../support/needs.js";
import { ROOT, tempDir } from "../../support/process.js";
import { client, TOKEN } from "../../support/service.js";
import { until } from "../../support/wait.js";
import { prepareDenoCache } from "./deno_cache.js";
import { fetchImage } from "./images.js";
import { shellWords, startJob } from "./jobs.js";
import { MACHINES } from "./machines.js";
import { GUEST_PORT, HOST_ADDRESS, PATIENCE_MS, startQemu } from "./qemu.js";

export { HOST_ADDRESS, shellWords };

const PROGRAMS = ["qemu-system-x86_64", "busybox", "cpio", "depmod", "xz", "apt-get"];

/** Whether `bootVm` can work here. */
export const hasVm = Deno.build.target === "x86_64-unknown-linux-gnu" &&
  PROGRAMS.every((name) => which(name));

/** The command that makes it so. */
export const INSTALL_VM = "apt-get install qemu-system-x86 busybox-static cpio kmod xz-utils";

/** `Deno.test` for a test that needs the VM. */
export const vmTest = testsNeeding("QEMU on x86-64 Debian", hasVm, INSTALL_VM);

/** `Deno.test` for a test that needs it with `arch: "arm64"`. */
export const armTest = testsNeeding(
  "QEMU for ARM on x86-64 Debian, or npm,",
  hasVm && which(MACHINES.arm64.qemu) && which("npm"),
  `${INSTALL_VM} qemu-system-arm`,
);

/** Makes a test for each machine. `body` is given its `arch`, after the test's context. */
export function vmTestOnEach(name, body) {
  vmTest(name, (test) => body(test, "amd64"));
  armTest(`${name}, on ARM64 with 16 KiB pages`, (test) => body(test, "arm64"));
}

/** Deno's path in the guest. */
export const DENO = `/opt/runtime/${basename(Deno.execPath())}`;
const DENO_RUN = shellWords(DENO, "run", "-A", "--config", `${ROOT}deno.json`);

/** The shell command for `blinkbus` in the guest. */
export const BLINKBUS = `${DENO_RUN} ${shellWords(`${ROOT}cli/main.ts`)}`;

/** Waits until `read` gives `expected`, and shows the difference if it never does. */
export async function eventually(read, expected) {
  let actual;
  await until(async () => isDeepStrictEqual(actual = await read(), expected), { timeoutMs: 30_000 })
    .catch((error) => assert.deepEqual(actual, expected) ?? Promise.reject(error));
}

/** Ways to call the service in a guest. */
export function apiOf(vm, token) {
  const call = client(fetch, vm.url, token);
  async function api(method, path, body) {
    const answer = await call(method, `/api/${path}`, body);
    assert.ok(answer.status < 300, `${path}: ${JSON.stringify(answer.body)}`);
    return answer.body;
  }
  const device = async (id) => (await api("GET", "devices")).find((device) => device.id === id);
  return {
    call,
    api,
    device,
    /** Replaces the mapper's config, and waits for its grabs. */
    async map(config) {
      await api("PUT", "plugins/input-mapper/config", config);
      for (const id of Object.keys(config.grab ?? {})) {
        await patiently(async () => (await device(id))?.grabbed);
      }
    },
    /** Holds lights lit, until the function given is called. */
    async light(...lights) {
      const { id } = await api("POST", "plugins/notifier/signals", { pattern: "on", lights });
      return () => api("DELETE", `plugins/notifier/signals/${id}`);
    },
  };
}

/** `until` for what takes a guest long, and must not be slowed by the asking. */
export function patiently(check) {
  const pause = () => new Promise((resolve) => setTimeout(resolve, 300));
  return until(async () => await check() || await pause(), { timeoutMs: PATIENCE_MS });
}

/**
 * Boots a guest of an `arch` in `MACHINES`. `devices` are plugged in by id, and `hostPorts` of the host's loopback, which are
 * all that the guest can reach, appear at `HOST_ADDRESS`. With `slowClock` its time goes by its
 * instructions, so that emulation trips none of the service's timeouts. Use it with `await using`.
 */
export async function bootVm(
  { arch = "amd64", devices = { kbd: "usb-kbd" }, hostPorts = [], slowClock } = {},
) {
  await using held = new AsyncDisposableStack();
  const machine = MACHINES[arch];
  const image = await fetchImage(arch);
  const denoDir = held.use(tempDir()).path;
  const npmDir = await prepareDenoCache(denoDir);
  const shares = {
    "/usr": image.usr,
    [dirname(DENO)]: dirname(image.deno),
    ...Object.fromEntries([resolve(ROOT), denoDir, npmDir].map((path) => [path, path])),
  };
  const { qmp, shell, read } = held.use(
    await startQemu({ machine, image, shares, hostPorts, slowClock }),
  );
  const environment = shellWords(
    ...["HOME=/root", "PATH=/usr/sbin:/usr/bin", "NO_COLOR=1", "DENO_NO_UPDATE_CHECK=1"],
    ...[`DENO_DIR=${denoDir}`, `BLINKBUS_TOKEN=${TOKEN}`],
  );
  const send = (...events) => qmp("input-send-event", { events });

  const vm = {
    /** Runs a shell script as root, and gives `{code, output}`. */
    exec: (script) => shell(`export ${environment}\n${script}`),
    /** Runs a shell script that must succeed, and gives its output, trimmed. */
    async sh(script) {
      const { code, output } = await vm.exec(script);
      assert.equal(code, 0, `${script}\n${output}`);
      return output.trim();
    },
    /** Starts one command in the background. `stop` signals it and gives its exit code. */
    spawn: (command) => startJob(vm, read, command),
    /** Starts a Deno script of the repository, given by URL or absolute path, as `spawn` does. */
    deno: (script, ...args) => vm.spawn(`${DENO_RUN} ${shellWords(script, ...args)}`),
    /**
     * Starts the real service, one at a time, after any words in `prefix`. It is a `spawn` with
     * `url` and `call`, and `api` for calls that must succeed.
     */
    async startService({ dataDir = "/tmp/data", args = [], prefix = "", preload } = {}) {
      const flags = shellWords("--host", "0.0.0.0", "--data-dir", dataDir, ...args);
      const program = preload
        ? `${DENO_RUN} ${shellWords("--preload", preload, `${ROOT}cli/main.ts`)}`
        : BLINKBUS;
      const job = await vm.spawn(`${prefix} ${program} start ${flags}`);
      await job.waitFor(/Devices .*\n/);
      // A descriptor may be closed between the listing and its turn.
      const openFiles = async () =>
        (await vm.sh(`readlink /proc/${job.pid}/fd/*; true`)).split("\n");
      return { ...job, dataDir, openFiles, url: vm.url, ...apiOf(vm, TOKEN) };
    },

    /** Runs a command of QEMU's monitor, and gives its output. */
    monitor: (line) => qmp("human-monitor-command", { "command-line": line }),
    /** Plugs in a `usb-kbd` or `usb-mouse`. Keys go to the keyboard that was plugged in last. */
    async plug(id, driver = "usb-kbd", properties = {}) {
      const before = await countNodes();
      await qmp("device_add", { id, driver, ...properties });
      await until(async () => await countNodes() > before, { timeoutMs: PATIENCE_MS });
    },
    /** Pulls a device out. */
    async unplug(id) {
      const before = await countNodes();
      await qmp("device_del", { id });
      await until(async () => await countNodes() < before, { timeoutMs: PATIENCE_MS });
    },
    /** Holds or releases a key, named as QEMU does: `a`, `ret`, `ctrl`, `caps_lock`, `kp_1`. */
    async key(name, down) {
      await send({ type: "key", data: { down, key: { type: "qcode", data: name } } });
      // The emulated keyboard queues only 16 changes, and the guest must have time to drain it.
      await shell("sleep 0.05");
    },
    /** Presses and releases each key in turn; `ctrl-j` holds both together. */
    async press(...chords) {
      for (const names of chords.map((chord) => chord.split("-"))) {
        for (const name of names) await vm.key(name, true);
        for (const name of names.reverse()) await vm.key(name, false);
      }
    },
    /** Holds or releases a mouse button: `left`, `right`, `middle`, `wheel-up`, `wheel-down`. */
    button: (button, down) => send({ type: "btn", data: { button, down } }),
    /** Moves the mouse. */
    move: (x, y) =>
      send(
        ...Object.entries({ x, y }).map(([axis, value]) => ({
          type: "rel",
          data: { axis, value },
        })),
      ),
    /** `{num, caps, scroll}` of each USB keyboard, oldest first, as sysfs has them. */
    async leds() {
      const output = await vm.sh(`
        for input in /sys/bus/usb/devices/*:*/*/input/input*; do
          for light in num caps scroll; do
            read lit <$input/\${input##*/}::\${light}lock/brightness && printf '%s ' $lit
          done 2>&- && echo \${input##*input}
        done; true`);
      return Array.from(output.matchAll(/^(\d) (\d) (\d) (\d+)$/gm)).sort((a, b) => a[4] - b[4])
        .map((row) => ({ num: row[1] > 0, caps: row[2] > 0, scroll: row[3] > 0 }));
    },
  };
  const countNodes = async () =>
    (await vm.sh("echo /sys/bus/usb/devices/*:*/*/input/input*/event*")).match(/event\d/g)
      ?.length ??
      0;

  const identity = await vm.sh("uname -m; getconf PAGESIZE");
  assert.equal(identity, `${machine.uname}\n${machine.pageBytes}`);
  const forward = new RegExp(`127\\.0\\.0\\.1 +(\\d+) +\\S+ +${GUEST_PORT}`);
  /** Where the host reaches the guest's service. */
  vm.url = `http://127.0.0.1:${forward.exec(await vm.monitor("info usernet"))[1]}`;
  for (const [id, driver] of Object.entries(devices)) await vm.plug(id, driver);
  const running = held.move();
  return Object.assign(vm, { [Symbol.asyncDispose]: () => running.disposeAsync() });
}
