/** The machines that a guest can be, by Debian's name for their architecture. */
export const MACHINES = {
  amd64: {
    qemu: "qemu-system-x86_64",
    // Newer models have Linux and libc copy memory with instructions that are slow to emulate.
    options: [
      ...["-machine", "pc,i8042=off,vmport=off", "-cpu", "Nehalem,+rdrand"],
      ...["-global", "PIIX4_PM.disable_s3=0"],
    ],
    console: "ttyS0",
    kernel: "^linux-image-amd64$",
    uname: "x86_64",
    pageBytes: 4096,
  },
  /** The processor and the page size of a Raspberry Pi 5. */
  arm64: {
    qemu: "qemu-system-aarch64",
    // As in a Raspberry Pi 5. The a72 hangs on 16 KiB pages.
    options: ["-machine", "virt", "-cpu", "cortex-a76"],
    console: "ttyAMA0",
    kernel: "^linux-image(-[0-9.]+)?-arm64-16k$",
    uname: "aarch64",
    pageBytes: 16384,
    /** What it has in place of the host's programs. */
    foreign: {
      deno: `@deno/linux-arm64-glibc@${Deno.version.deno}`,
      packages: [
        "?essential",
        "acl",
        "busybox-static",
        "libusb-1.0-0",
        "procps",
        "systemd",
        "udev",
      ],
    },
  },
};
