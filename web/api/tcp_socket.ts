const SYMBOLS = {
  getpeername: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  getsockopt: { parameters: ["i32", "i32", "i32", "buffer", "buffer"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  shutdown: { parameters: ["i32", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
} as const;

// These constants have the same names and values as in the Linux headers.
const AF_INET = 2;
const AF_INET6 = 10;
const IPPROTO_TCP = 6;
const TCP_INFO = 11;
const TCP_ESTABLISHED = 1;
const F_DUPFD_CLOEXEC = 1030;
const SHUT_RDWR = 2;
/** The offsets of `tcpi_state` and `tcpi_bytes_received` in `struct tcp_info`. */
const STATE_OFFSET = 0;
const BYTES_RECEIVED_OFFSET = 128;
/** The size of `struct sockaddr_in6`, which also has room for an IPv4 address. */
const SOCKET_ADDRESS_SIZE = 28;

let library: Deno.DynamicLibrary<typeof SYMBOLS> | undefined;

function libc(): Deno.DynamicLibrary<typeof SYMBOLS>["symbols"] {
  library ??= Deno.dlopen("libc.so.6", SYMBOLS);
  return library.symbols;
}

/**
 * The Linux socket of a connection that Deno is serving. Deno does not expose the socket, so this
 * class finds it among the process's file descriptors and uses a duplicate of the descriptor.
 */
export class TcpSocket implements Disposable {
  #descriptor: number;

  private constructor(descriptor: number) {
    this.#descriptor = libc().fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  }

  /** Finds this process's connection to `peer`. Returns undefined if it cannot, as on Windows. */
  static find(peer: Deno.NetAddr): TcpSocket | undefined {
    if (Deno.build.os !== "linux") return undefined;
    try {
      const wanted = formatAddress(peer.hostname, peer.port);
      const descriptor = Deno.readDirSync("/proc/self/fd")
        .map(({ name }) => Number(name))
        .find((descriptor) => peerAddressOf(descriptor) === wanted);
      return descriptor === undefined ? undefined : new TcpSocket(descriptor);
    } catch {
      return undefined;
    }
  }

  /** The total number of bytes received. Undefined once the connection is no longer established. */
  get bytesReceived(): number | undefined {
    const size = BYTES_RECEIVED_OFFSET + BigUint64Array.BYTES_PER_ELEMENT;
    const info = new DataView(new ArrayBuffer(size));
    libc().getsockopt(this.#descriptor, IPPROTO_TCP, TCP_INFO, info, Int32Array.of(size));
    if (info.getUint8(STATE_OFFSET) !== TCP_ESTABLISHED) return undefined;
    const littleEndian = true;
    return Number(info.getBigUint64(BYTES_RECEIVED_OFFSET, littleEndian));
  }

  /** Ends the connection without waiting for the peer to cooperate. */
  shutdown(): void {
    libc().shutdown(this.#descriptor, SHUT_RDWR);
  }

  [Symbol.dispose](): void {
    libc().close(this.#descriptor);
    this.#descriptor = -1;
  }
}

/** Returns the `host:port` at the other end of `descriptor`, if it is a connected IP socket. */
function peerAddressOf(descriptor: number): string | undefined {
  const address = new Uint8Array(SOCKET_ADDRESS_SIZE);
  if (libc().getpeername(descriptor, address, Int32Array.of(address.length)) < 0) return undefined;
  // The offsets are those of `struct sockaddr_in` and `struct sockaddr_in6`.
  const family = address[0];
  const port = (address[2] << 8) | address[3];
  if (family === AF_INET) return formatAddress(address.slice(4, 8).join("."), port);
  if (family !== AF_INET6) return undefined;
  // An IPv6 address is written as eight groups of four hex digits.
  const groups = address.slice(8, 24).toHex().match(/..../g)!;
  return formatAddress(groups.join(":"), port);
}

/** Returns `host:port` in a canonical form, because an IPv6 address can be written in many ways. */
function formatAddress(ip: string, port: number): string {
  const host = ip.includes(":") ? `[${ip}]` : ip;
  return new URL(`http://${host}:${port}`).host;
}
