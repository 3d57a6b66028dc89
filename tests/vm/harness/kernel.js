import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { which } from "../../support/needs.js";

const MODULES = [
  ...["virtio_pci", "virtio_console", "virtio_net", "9pnet_virtio", "9p", "overlay"],
  ...["xhci-pci", "usbhid", "hid-generic", "evdev", "uinput", "uhid"],
  ...["ledtrig-timer", "ledtrig-heartbeat", "hid-led", "hid-apple", "hid-playstation"],
];

/** Runs a program on the host and gives its output, or throws what it complained of. */
async function run(program, args, cwd) {
  const { success, stdout, stderr } = await new Deno.Command(which(program), { args, cwd })
    .output();
  const text = new TextDecoder();
  if (!success) throw new Error(`${program} ${args.join(" ")} failed: ${text.decode(stderr)}`);
  return text.decode(stdout);
}

/** A folder with Debian's `vmlinuz` and its `modules/` in loading order, fetched on first use. */
export async function fetchKernel() {
  const parent = Deno.env.get("XDG_CACHE_HOME") || join(Deno.env.get("HOME"), ".cache");
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(MODULES.join()));
  const folder = join(parent, "blinkbus-vm", new Uint8Array(digest, 0, 6).toHex());
  await Deno.mkdir(join(folder, ".."), { recursive: true });
  using lock = await Deno.open(`${folder}.lock`, { create: true, write: true });
  await lock.lock(true);
  if (existsSync(folder)) return folder;

  const work = await Deno.makeTempDir({ dir: join(folder, "..") });
  try {
    await unpackKernel(work);
    await Deno.rename(join(work, "kept"), folder);
  } finally {
    await Deno.remove(work, { recursive: true });
  }
  return folder;
}

async function unpackKernel(work) {
  const depends = await run("apt-cache", ["depends", "linux-image-amd64"]);
  const [name, version] = /linux-image-(\d\S+)/.exec(depends) ?? [];
  if (!name) throw new Error("apt knows no linux-image-amd64. Run: apt-get update");
  await run("apt-get", ["download", name], work);
  await run("sh", ["-c", "dpkg-deb -x *.deb . && { [ -e lib ] || ln -s usr/lib lib; }"], work);
  await run("depmod", ["-b", work, version]);
  const plan = await run("modprobe", ["-d", work, "-S", version, "-aD", ...MODULES]);
  const files = new Set(Array.from(plan.matchAll(/^insmod (.*\.ko\S*)/gm), (match) => match[1]));

  await Deno.mkdir(join(work, "kept/modules"), { recursive: true });
  await Deno.rename(join(work, `boot/vmlinuz-${version}`), join(work, "kept/vmlinuz"));
  for (const [index, file] of [...files].entries()) {
    await Deno.rename(file, join(work, `kept/modules/${100 + index}-${basename(file)}`));
  }
}

/** Writes `<work>/initramfs`, which holds busybox, the kernel's modules and `files` by name. */
export async function buildInitramfs(kernel, work, files) {
  const root = join(work, "root");
  await Deno.mkdir(root);
  await Deno.copyFile(which("busybox"), join(root, "busybox"));
  await run("cp", ["-r", join(kernel, "modules"), root]);
  for (const [name, text] of Object.entries(files)) {
    await Deno.writeTextFile(join(root, name), text, { mode: 0o755 });
  }
  await run("sh", ["-c", "find . | cpio --quiet -o -H newc >../initramfs"], root);
  return join(work, "initramfs");
}
