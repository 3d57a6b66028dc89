/**
 * The C library functions that the driver calls through FFI, and helpers for their errors.
 *
 * Deno's own file API is not used for devices, because each pending read would occupy a thread.
 *
 * @module
 */

const SYMBOLS = {
  open: { parameters: ["buffer", "i32"], result: "i32" },
  access: { parameters: ["buffer", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  // The results are declared as 32-bit. The counts are small, and a 64-bit result would allocate a
  // BigInt for every key.
  read: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  write: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  ioctl: { parameters: ["i32", "usize", "buffer"], result: "i32" },
  // The same function, for requests whose argument is a number and not a pointer.
  ioctlNumber: { name: "ioctl", parameters: ["i32", "usize", "usize"], result: "i32" },
  // `poll` waits on another thread and returns a promise. `pollSync` blocks the calling thread.
  poll: { parameters: ["buffer", "usize", "i32"], result: "i32", nonblocking: true },
  pollSync: { name: "poll", parameters: ["buffer", "usize", "i32"], result: "i32" },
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

const O_RDWR = 2;
const O_NONBLOCK = 0o4000;
const O_CLOEXEC = 0o2000000;
const R_OK = 4;
const W_OK = 2;
export const POLLIN = 1;

/** Flags for every descriptor, so that no call blocks and no child process inherits a keyboard. */
export const DESCRIPTOR_FLAGS = O_NONBLOCK | O_CLOEXEC;

const ERROR_NAMES: Record<number, string> = {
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

/** Returns the C library's functions, and loads the library on first use. */
export function libc(): Libc {
  if (!loaded) {
    const { symbols } = Deno.dlopen("libc.so.6", SYMBOLS);
    const errno = Deno.UnsafePointerView.getArrayBuffer(symbols.__errno_location()!, 4);
    loaded = { symbols, errno: new Int32Array(errno) };
  }
  return loaded.symbols;
}

/** Returns the name of `errno`, such as `EACCES`. Call it directly after the call that failed. */
export function lastError(): string {
  const errno = loaded!.errno[0];
  return ERROR_NAMES[errno] ?? `error ${errno}`;
}

/** A failed system call. `code` is the name of `errno`, and `subject` is usually a path. */
export class SystemError extends Error {
  constructor(readonly code: string, verb: string, readonly subject: string) {
    super(`Cannot ${verb} ${subject}: ${code}`);
  }
}

/** Returns the result of a system call, or throws a `SystemError` if the result is negative. */
export function checkResult(result: number, verb: string, subject: string): number {
  if (result < 0) throw new SystemError(lastError(), verb, subject);
  return result;
}

/** Encodes `text` as a null-terminated string. */
export function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

/** Opens a device for reading and writing, and returns its descriptor. */
export function openDevice(path: string): number {
  return checkResult(libc().open(cString(path), O_RDWR | DESCRIPTOR_FLAGS), "open", path);
}

/** Throws the error that {@linkcode openDevice} would throw if permission is missing. */
export function checkAccess(path: string): void {
  checkResult(libc().access(cString(path), R_OK | W_OK), "open", path);
}

/** A timeout for `poll` that never expires. */
export const NO_TIMEOUT = -1;

/** Blocks for up to `timeoutMs`, and returns whether `descriptor` has data or has failed. */
export function isReadable(descriptor: number, timeoutMs: number): boolean {
  return libc().pollSync(Int32Array.of(descriptor, POLLIN), 1n, timeoutMs) > 0;
}

const IOCTL_DIRECTIONS = { none: 0, write: 1, read: 2 };

/** Computes the number of an `ioctl` request, like the kernel's `_IO`, `_IOW` and `_IOR` macros. */
export function ioctlRequest(
  direction: keyof typeof IOCTL_DIRECTIONS,
  group: string,
  number: number,
  argumentBytes = 0,
): bigint {
  // From the highest bit down: direction (2 bits), size (14), group (8) and number (8).
  const lowBits = (argumentBytes << 16) | (group.charCodeAt(0) << 8) | number;
  // A shift by 30 would overflow JavaScript's signed 32-bit arithmetic.
  return BigInt(IOCTL_DIRECTIONS[direction] * 2 ** 30 + lowBits);
}
