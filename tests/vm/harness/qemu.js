import { join } from "node:path";
import { deadline } from "../../../core/util/timers.ts";
import { which } from "../../support/needs.js";
import { tempDir } from "../../support/process.js";
import { until } from "../../support/wait.js";
import { buildInitramfs, fetchKernel } from "./kernel.js";

/** The guest's name for the host's loopback, on the ports that were asked for. */
export const HOST_ADDRESS = "10.0.2.100";
/** The one port of the guest that the host can reach. */
export const GUEST_PORT = 8420;
/** Emulation is slow, and slower under load: this only ends a hang. */
export const PATIENCE_MS = 120_000;

/**
 * Boots the guest with the host's `shares` at their own paths, and gives its two channels: `shell`
 * runs a script, and `qmp` sends QEMU a command.
 */
export async function startQemu({ shares, hostPorts, slowClock }) {
  await using held = new AsyncDisposableStack();
  const work = held.use(tempDir()).path;
  const kernel = await fetchKernel();
  const initramfs = await buildInitramfs(kernel, work, {
    "init": await Deno.readTextFile(new URL("init.sh", import.meta.url)),
    "shared-paths": shares.map((path) => `${path}\n`).join(""),
  });
  const network = [
    "user,model=virtio-net-pci,restrict=on,ipv6=off",
    `hostfwd=tcp:127.0.0.1:0-:${GUEST_PORT}`,
    ...hostPorts.map((port) =>
      `guestfwd=tcp:${HOST_ADDRESS}:${port}-cmd:${which("busybox")} nc 127.0.0.1 ${port}`
    ),
  ];
  const child = new Deno.Command(which("qemu-system-x86_64"), {
    args: [
      ...["-nodefaults", "-display", "none", "-no-reboot", "-m", "1536", "-cpu", "max"],
      ...slowClock ? ["-icount", "shift=0"] : [],
      ...["-machine", "pc,i8042=off,vmport=off", "-nic", network.join()],
      ...["-global", "PIIX4_PM.disable_s3=0"],
      ...["-kernel", join(kernel, "vmlinuz"), "-initrd", initramfs],
      ...[
        "-append",
        "console=ttyS0 quiet panic=-1 mitigations=off no_timer_check cryptomgr.notests",
      ],
      ...["-serial", "file:console", "-qmp", "unix:qmp,server=on,wait=off"],
      ...["-chardev", "stdio,id=shell,signal=off", "-device", "virtio-serial"],
      ...["-device", "virtserialport,chardev=shell", "-device", "qemu-xhci,p2=8,p3=8"],
      ...shares.flatMap((path, index) => [
        "-virtfs",
        `local,path=${path.replaceAll(",", ",,")},mount_tag=share${index},` +
        "security_model=none,readonly=on,multidevs=remap",
      ]),
    ],
    cwd: work,
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  held.defer(async () => {
    try {
      child.kill("SIGKILL");
    } catch { /* It has ended already. */ }
    await child.status;
  });

  const explain = () => `The guest's console:\n${Deno.readTextFileSync(join(work, "console"))}`;
  const guest = held.use(converse(child.stdout, child.stdin, explain));
  await guest.ask("");
  const path = join(work, "qmp");
  const socket = await until(() => Deno.connect({ transport: "unix", path }).catch(() => {}));
  const monitor = held.use(converse(socket.readable, socket.writable, explain));

  async function qmp(execute, args) {
    const request = `${JSON.stringify({ execute, arguments: args })}\n`;
    const answer = JSON.parse(await monitor.ask(request, /^\{"(return|error)"/));
    if (answer.error) throw new Error(`QEMU refused ${execute}: ${answer.error.desc}`);
    return answer.return;
  }
  async function shell(script) {
    const answer = await guest.ask(`${new TextEncoder().encode(script).toBase64()}\n`);
    const [code, output] = answer.split(" ");
    return { code: Number(code), output: new TextDecoder().decode(Uint8Array.fromBase64(output)) };
  }
  await qmp("qmp_capabilities");
  const running = held.move();
  return { qmp, shell, [Symbol.asyncDispose]: () => running.disposeAsync() };
}

/** Questions and one-line answers over a pair of streams, one exchange at a time. */
function converse(readable, writable, explain) {
  const reader = readable.pipeThrough(new TextDecoderStream()).getReader();
  const writer = writable.getWriter();
  let unread = "";
  let turn = Promise.resolve();

  async function exchange(question, pattern) {
    if (question) await writer.write(new TextEncoder().encode(question));
    while (true) {
      while (!unread.includes("\n")) {
        const { value, done } = await reader.read();
        if (done) throw new Error("QEMU has ended");
        unread += value;
      }
      const [line] = unread.split("\n", 1);
      unread = unread.slice(line.length + 1);
      if (pattern.test(line)) return line;
    }
  }
  return {
    ask: (question, pattern = /^/) =>
      turn = turn.catch(() => {})
        .then(() => deadline(exchange(question, pattern), PATIENCE_MS, "QEMU does not answer"))
        .catch((error) => Promise.reject(new Error(`${error.message}. ${explain()}`))),
    [Symbol.asyncDispose]: () => Promise.allSettled([reader.cancel(), writer.abort()]),
  };
}
