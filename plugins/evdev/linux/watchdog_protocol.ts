/**
 * The messages between the service and the watchdog process. They travel over a Unix socket of the
 * type `SOCK_SEQPACKET`, which keeps messages separate and can carry file descriptors.
 *
 * @module
 */

import { lastError, libc } from "./libc.ts";

/** The first byte of a message. */
export const MessageType = {
  /**
   * To the watchdog: the nodes to protect. One {@linkcode NodeRole} byte follows per descriptor.
   */
  PROTECT: 1,
  /** To the watchdog: the service is alive, and will send another heartbeat soon. */
  HEARTBEAT: 2,
  /** To the watchdog: there is nothing to release, so the heartbeats stop. */
  IDLE: 3,
  /** To the service: the watchdog has started. */
  READY: 4,
  /** To the service: the watchdog has detected a stall, and has released the grabs and keys. */
  RELEASED: 5,
} as const;

/** The role of a descriptor in a `PROTECT` message. */
export const NodeRole = {
  GRABBED: 1,
  /** The virtual copy of the grabbed node that comes just before it in the message. */
  VIRTUAL_COPY: 2,
  /** The uinput node that sends the input that no virtual copy can send. */
  FALLBACK: 3,
} as const;

/** The maximum number of descriptors that Linux allows in one message (`SCM_MAX_FD`). */
const MAX_DESCRIPTORS = 253;

const SOL_SOCKET = 1;
const SCM_RIGHTS = 1;
/**
 * Descriptors travel in a message's "control" data, after this `struct cmsghdr`, written as 32-bit
 * words. The first two words are the data's length in bytes, which is filled in later.
 */
const CONTROL_HEADER = [0, 0, SOL_SOCKET, SCM_RIGHTS];

const MSG_DONTWAIT = 0x40;
const MSG_NOSIGNAL = 0x4000;
const MSG_CMSG_CLOEXEC = 0x40000000;
const FLAGS = MSG_DONTWAIT | MSG_NOSIGNAL | MSG_CMSG_CLOEXEC;

export interface WatchdogMessage {
  bytes: number[];
  descriptors: number[];
}

/** Sends a message without blocking. Returns a negative number on failure. */
export function sendMessage(socket: number, bytes: number[], descriptors: number[] = []): number {
  let control = new Int32Array(0);
  if (descriptors.length > 0) {
    control = Int32Array.from([...CONTROL_HEADER, ...descriptors]);
    control[0] = control.byteLength;
  }
  return callWithHeader(libc().sendmsg, socket, Uint8Array.from(bytes), control);
}

/**
 * Returns the next message, or undefined if none is queued. A message without bytes means that the
 * other process has closed the socket.
 */
export function receiveMessage(socket: number): WatchdogMessage | undefined {
  // The longest message has its type, and one role for each descriptor.
  const bytes = new Uint8Array(1 + MAX_DESCRIPTORS);
  const control = new Int32Array(CONTROL_HEADER.length + MAX_DESCRIPTORS);
  const length = callWithHeader(libc().recvmsg, socket, bytes, control);
  if (length < 0 && lastError() === "EAGAIN") return undefined;
  const controlWords = control[0] / Int32Array.BYTES_PER_ELEMENT;
  return {
    bytes: [...bytes.subarray(0, Math.max(0, length))],
    descriptors: [...control.subarray(CONTROL_HEADER.length, controlWords)],
  };
}

/**
 * Prevents garbage collection of the latest call's buffers while only their addresses are used.
 */
const pinnedBuffers: unknown[] = [];

/** Builds the `struct msghdr` for `sendmsg` or `recvmsg`, and makes the call. */
function callWithHeader(
  systemCall: (socket: number, header: BigUint64Array<ArrayBuffer>, flags: number) => number,
  socket: number,
  bytes: Uint8Array<ArrayBuffer>,
  control: Int32Array<ArrayBuffer>,
): number {
  const iovec = BigUint64Array.of(addressOf(bytes), BigInt(bytes.byteLength));
  pinnedBuffers.splice(0, pinnedBuffers.length, bytes, control, iovec);
  const header = BigUint64Array.of(
    0n, // msg_name
    0n, // msg_namelen
    addressOf(iovec), // msg_iov
    1n, // msg_iovlen
    addressOf(control), // msg_control
    BigInt(control.byteLength), // msg_controllen
    0n, // msg_flags
  );
  return systemCall(socket, header, FLAGS);
}

function addressOf(view: ArrayBufferView<ArrayBuffer>): bigint {
  return Deno.UnsafePointer.value(Deno.UnsafePointer.of(view.buffer));
}
