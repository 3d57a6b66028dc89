// What the service and its guard say to each other, over a Unix socket that keeps messages apart.
import { lastError, libc } from "./libc.ts";

/** The first byte of each message. `PROTECT` is followed by the role of each of its descriptors. */
export const [PROTECT, BEAT, REST, READY, RELEASED] = [1, 2, 3, 4, 5];
/** A descriptor's role. A `TWIN` belongs to the descriptor before it. */
export const [GRABBED, TWIN, OWN] = [1, 2, 3];

/** Linux's `SCM_MAX_FD`. */
const MAX_DESCRIPTORS = 253;
/** `struct cmsghdr` in 32-bit words: its length in two, then `SOL_SOCKET` and `SCM_RIGHTS`. */
const HEADER = [0, 0, 1, 1];
/** `MSG_DONTWAIT | MSG_NOSIGNAL | MSG_CMSG_CLOEXEC`. */
const FLAGS = 0x40 | 0x4000 | 0x40000000;

/** One message. */
export interface Message {
  bytes: number[];
  descriptors: number[];
}

/** Sends a message without waiting, and gives a negative number if it cannot. */
export function send(socket: number, bytes: number[], descriptors: number[] = []): number {
  const control = Int32Array.from(descriptors.length > 0 ? [...HEADER, ...descriptors] : []);
  control[0] = control.byteLength;
  return transfer(libc().sendmsg, socket, Uint8Array.from(bytes), control);
}

/** The next message: undefined if none waits, and one without bytes once the other end has gone. */
export function receive(socket: number): Message | undefined {
  const bytes = new Uint8Array(1 + MAX_DESCRIPTORS);
  const control = new Int32Array(HEADER.length + MAX_DESCRIPTORS);
  const length = transfer(libc().recvmsg, socket, bytes, control);
  if (length < 0 && lastError() === "EAGAIN") return undefined;
  return {
    bytes: [...bytes.subarray(0, Math.max(0, length))],
    descriptors: [...control.subarray(HEADER.length, control[0] / 4)],
  };
}

/** Keeps the buffers of a call from being collected while only their addresses are in use. */
const pinned: unknown[] = [];

function transfer(
  call: (socket: number, header: BigUint64Array<ArrayBuffer>, flags: number) => number,
  socket: number,
  bytes: Uint8Array<ArrayBuffer>,
  control: Int32Array<ArrayBuffer>,
): number {
  const extent = (view: ArrayBufferView<ArrayBuffer>): bigint[] => [
    Deno.UnsafePointer.value(Deno.UnsafePointer.of(view.buffer)),
    BigInt(view.byteLength),
  ];
  const vector = BigUint64Array.from(extent(bytes));
  pinned.splice(0, 3, bytes, control, vector);
  // `struct msghdr`: no address, one `iovec`, the control data, and flags.
  return call(
    socket,
    BigUint64Array.of(0n, 0n, extent(vector)[0], 1n, ...extent(control), 0n),
    FLAGS,
  );
}
