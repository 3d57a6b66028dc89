import { basename, join } from "node:path";
import { cached, run } from "../../support/cached.js";
import { which } from "../../support/needs.js";
import { MACHINES } from "./machines.js";

const MODULES = [
  ...["virtio_pci", "virtio_console", "virtio_net", "9pnet_virtio", "9p", "overlay"],
  ...["xhci-pci", "usbhid", "hid-generic", "evdev", "uinput", "uhid"],
  ...["ledtrig-timer", "ledtrig-heartbeat", "hid-led", "hid-apple", "hid-playstation"],
];

/**
 * The paths of a machine's `kernel`, its `modules`, which are named in loading order, and its
 * `usr`, `busybox` and `deno`. What the host lacks is fetched on first use.
 */
export async function fetchImage(arch) {
  const { kernel, foreign } = MACHINES[arch];
  const folder = await cached({ kernel, foreign, MODULES }, async (work, kept) => {
    const apt = foreign ? await foreignApt(arch, work) : [];
    await Promise.all([
      unpackKernel(kernel, apt, work, kept),
      foreign && unpackPrograms(foreign, apt, work, kept),
    ]);
  });
  const usr = foreign ? join(folder, "usr") : "/usr";
  return {
    kernel: join(folder, "vmlinuz"),
    modules: join(folder, "modules"),
    usr,
    busybox: foreign ? join(usr, "bin/busybox") : which("busybox"),
    deno: foreign ? join(folder, "package/deno") : Deno.execPath(),
  };
}

/** The options of an apt for `arch` that keeps its state in `work`, and so leaves the host's be. */
async function foreignApt(arch, work) {
  for (const name of ["lists", "archives"]) await Deno.mkdir(join(work, name));
  const options = [
    ...[`APT::Architecture=${arch}`, `APT::Architectures=${arch}`],
    ...[`Dir::State=${work}`, `Dir::Cache=${work}`, "Dir::State::status=/dev/null"],
  ].flatMap((option) => ["-o", option]);
  await run("apt-get", [...options, "update", "--error-on=any"]);
  return options;
}

async function unpackKernel(pattern, apt, cwd, kept) {
  const depends = await run("apt-cache", [...apt, "depends", pattern]).catch(() => "");
  const [, name, version] = /Depends: (linux-image-(\S+))/.exec(depends) ?? [];
  if (!name) throw new Error(`apt knows no package like ${pattern}. Run: apt-get update`);
  await run("apt-get", [...apt, "download", name], { cwd });
  await run("sh", ["-c", "dpkg-deb -x *.deb . && { [ -e lib ] || ln -s usr/lib lib; }"], { cwd });
  await run(which("depmod"), ["-b", cwd, version]);
  const plan = await run(which("modprobe"), ["-d", cwd, "-S", version, "-aD", ...MODULES]);
  const files = new Set(Array.from(plan.matchAll(/^insmod (.*\.ko\S*)/gm), (match) => match[1]));

  await Deno.mkdir(join(kept, "modules"));
  for (const [index, file] of [...files].entries()) {
    const path = join(kept, `modules/${100 + index}-${basename(file)}`);
    await Deno.rename(file, path);
    if (path.endsWith(".xz")) await run("xz", ["-d", path]);
  }
  await Deno.rename(join(cwd, `boot/vmlinuz-${version}`), join(kept, "vmlinuz"));
}

async function unpackPrograms({ packages, deno }, apt, work, cwd) {
  const download = ["install", "--download-only", "--no-install-recommends", "-y"];
  await run("apt-get", [...apt, ...download, ...packages]);
  const script = `
    for name in bin sbin lib; do mkdir -p usr/$name; ln -s usr/$name $name; done
    for deb in "$1"/archives/*.deb; do
      dpkg-deb --fsys-tarfile "$deb" | tar x --keep-directory-symlink
    done
    npm pack --silent "$2"; tar xf *.tgz; rm *.tgz; chmod +x package/deno`;
  await run("sh", ["-ec", script, "sh", work, deno], { cwd });
}

/** Writes `<work>/initramfs`, which holds an image's busybox and modules, and `files` by name. */
export async function buildInitramfs({ busybox, modules }, work, files) {
  const cwd = join(work, "root");
  await Deno.mkdir(cwd);
  await Deno.copyFile(busybox, join(cwd, "busybox"));
  await run("cp", ["-r", modules, cwd]);
  for (const [name, text] of Object.entries(files)) {
    await Deno.writeTextFile(join(cwd, name), text, { mode: 0o755 });
  }
  await run("sh", ["-c", "find . | cpio --quiet -o -H newc >../initramfs"], { cwd });
  return join(work, "initramfs");
}
