import { join } from "node:path";
import { withTimeout } from "../../../core/util/timers.ts";
import { which } from "../../support/needs.js";
import { tempDir } from "../../support/process.js";
import { until } from "../../support/wait.js";
import { buildInitramfs } from "./images.js";

/** The guest's name for the host's loopback, on the ports that were asked for. */
export const HOST_ADDRESS = "10.0.2.100";
/** The one port of the guest that the host can reach. */
export const GUEST_PORT = 8420;
/** Emulation is slow, and slower under load: this only ends a hang. */
export const PATIENCE_MS = 120_000;

const KERNEL_OPTIONS = [
  ...["quiet", "panic=-1", "no_timer_check"],
  ...["mitigations=off", "init_on_alloc=0", "cryptomgr.notests"],
  // QEMU translates a program anew for each address that it is loaded at.
  "norandmaps",
];

/**
 * Boots an `image` on a `machine`, with `shares` of the host's folders by their path in the guest.
 * `shell` runs a script there, `read` gives a file's text, and `qmp` sends QEMU a command.
 */
export async function startQemu({ machine, image, shares, hostPorts, slowClock }) {
  await using held = new AsyncDisposableStack();
  const work = held.use(tempDir()).path;
  const initramfs = await buildInitramfs(image, work, {
    "init": await Deno.readTextFile(new URL("init.sh", import.meta.url)),
    "serve.pl": await Deno.readTextFile(new URL("serve.pl", import.meta.url)),
    "shared-paths": Object.keys(shares).map((path) => `${path}\n`).join(""),
  });
  const network = [
    "user,id=net,restrict=on,ipv6=off",
    `hostfwd=tcp:127.0.0.1:0-:${GUEST_PORT}`,
    ...hostPorts.map((port) =>
      `guestfwd=tcp:${HOST_ADDRESS}:${port}-cmd:${which("busybox")} nc 127.0.0.1 ${port}`
    ),
  ];
  const child = new Deno.Command(which(machine.qemu), {
    args: [
      ...["-nodefaults", "-display", "none", "-no-reboot", "-m", "1536", ...machine.options],
      ...slowClock ? ["-icount", "shift=0"] : [],
      ...["-netdev", network.join(), "-device", "virtio-net-pci,netdev=net,romfile="],
      ...["-kernel", image.kernel, "-initrd", initramfs],
      ...["-append", `console=${machine.console} ${KERNEL_OPTIONS.join(" ")}`],
      ...["-serial", "file:console", "-qmp", "unix:qmp,server=on,wait=off"],
      ...["-chardev", "stdio,id=shell,signal=off", "-device", "virtio-serial"],
      ...["-device", "virtserialport,chardev=shell", "-device", "qemu-xhci,p2=8,p3=8"],
      ...Object.values(shares).flatMap((path, index) => [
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
  async function ask(verb, text) {
    const answer = await guest.ask(`${verb} ${new TextEncoder().encode(text).toHex()}\n`);
    const [code, output] = answer.split(" ");
    return { code: Number(code), output: new TextDecoder().decode(Uint8Array.fromHex(output)) };
  }
  const shell = (script) => ask("run", script);
  const read = async (path) => (await ask("read", path)).output;
  await qmp("qmp_capabilities");
  const running = held.move();
  return { qmp, shell, read, [Symbol.asyncDispose]: () => running.disposeAsync() };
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
        .then(() => withTimeout(exchange(question, pattern), PATIENCE_MS, "QEMU does not answer"))
        .catch((error) => Promise.reject(new Error(`${error.message}. ${explain()}`))),
    [Symbol.asyncDispose]: () => Promise.allSettled([reader.cancel(), writer.abort()]),
  };
}
