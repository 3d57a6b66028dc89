const SYMBOLS = {
  open: { parameters: ["buffer", "i32"], result: "i32" },
  access: { parameters: ["buffer", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  // The counts are small, and a 64-bit result would cost a BigInt on the path of a key.
  read: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  write: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  ioctl: { parameters: ["i32", "usize", "buffer"], result: "i32" },
  ioctlNumber: { name: "ioctl", parameters: ["i32", "usize", "usize"], result: "i32" },
  poll: { parameters: ["buffer", "usize", "i32"], result: "i32", nonblocking: true },
  pollNow: { name: "poll", parameters: ["buffer", "usize", "i32"], result: "i32" },
  eventfd: { parameters: ["u32", "i32"], result: "i32" },
  inotify_init1: { parameters: ["i32"], result: "i32" },
  inotify_add_watch: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  socketpair: { parameters: ["i32", "i32", "i32", "buffer"], result: "i32" },
  connect: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  sendmsg: { parameters: ["i32", "buffer", "i32"], result: "i32" },
  recvmsg: { parameters: ["i32", "buffer", "i32"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  sched_setscheduler: { parameters: ["i32", "i32", "buffer"], result: "i32" },
  __errno_location: { parameters: [], result: "pointer" },
} as const;

/** `O_NONBLOCK | O_CLOEXEC`: no call waits, and no command that we run inherits a keyboard. */
export const DESCRIPTOR_FLAGS = 0o4000 | 0o2000000;
export const POLLIN = 1;
const O_RDWR = 2;
const R_OK_W_OK = 6;

const ERRORS: Record<number, string> = {
  1: "EPERM",
  2: "ENOENT",
  4: "EINTR",
  6: "ENXIO",
  11: "EAGAIN",
  13: "EACCES",
  16: "EBUSY",
  19: "ENODEV",
  22: "EINVAL",
  24: "EMFILE",
  28: "ENOSPC",
};

type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

let loaded: { symbols: Libc; errno: Int32Array } | undefined;

/** The C library, loaded on first use. Deno's own files would hold a thread for each device. */
export function libc(): Libc {
  if (!loaded) {
    const { symbols } = Deno.dlopen("libc.so.6", SYMBOLS);
    const errno = Deno.UnsafePointerView.getArrayBuffer(symbols.__errno_location()!, 4);
    loaded = { symbols, errno: new Int32Array(errno) };
  }
  return loaded.symbols;
}

/** Why the call just made has failed, by its name in C. */
export function lastError(): string {
  const number = loaded!.errno[0];
  return ERRORS[number] ?? `error ${number}`;
}

/** A system call's failure. */
export class SystemError extends Error {
  constructor(readonly code: string, verb: string, readonly subject: string) {
    super(`Cannot ${verb} ${subject}: ${code}`);
  }
}

/** The `result` of a call, unless it tells of failure. */
export function check(result: number, verb: string, subject: string): number {
  if (result < 0) throw new SystemError(lastError(), verb, subject);
  return result;
}

/** `text` as C takes it. */
export function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

/** Opens a device for reading and writing, and gives its descriptor. */
export function openDevice(path: string): number {
  return check(libc().open(cString(path), O_RDWR | DESCRIPTOR_FLAGS), "open", path);
}

/** Throws what {@linkcode openDevice} would for want of permission. */
export function checkAccess(path: string): void {
  check(libc().access(cString(path), R_OK_W_OK), "open", path);
}

/** Whether `descriptor` can be read, or has failed, within `timeoutMs`. The thread waits. */
export function isReadable(descriptor: number, timeoutMs: number): boolean {
  return libc().pollNow(Int32Array.of(descriptor, POLLIN), 1n, timeoutMs) > 0;
}

/** The number of an `ioctl` request, as the kernel's `_IO`, `_IOW` and `_IOR` make it. */
export function request(way: "" | "W" | "R", group: string, number: number, size = 0): bigint {
  const direction = { "": 0, W: 1, R: 2 }[way];
  return BigInt(direction * 2 ** 30 + (size << 16 | group.charCodeAt(0) << 8 | number));
}
