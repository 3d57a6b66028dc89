const SYMBOLS = {
  getpeername: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  getsockopt: { parameters: ["i32", "i32", "i32", "buffer", "buffer"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  shutdown: { parameters: ["i32", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
} as const;

const [AF_INET, AF_INET6, IPPROTO_TCP, TCP_INFO, TCP_ESTABLISHED] = [2, 10, 6, 11, 1];
const [F_DUPFD_CLOEXEC, SHUT_RDWR] = [1030, 2];
/** Where `struct tcp_info` has `tcpi_bytes_received`. */
const RECEIVED_AT = 128;

let library: Deno.DynamicLibrary<typeof SYMBOLS> | undefined;

function libc(): Deno.DynamicLibrary<typeof SYMBOLS>["symbols"] {
  return (library ??= Deno.dlopen("libc.so.6", SYMBOLS)).symbols;
}

/** Linux's side of a connection that Deno serves, and of which Deno tells nothing. */
export class TcpSocket implements Disposable {
  #descriptor: number;

  private constructor(descriptor: number) {
    this.#descriptor = libc().fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  }

  /** This process's connection with `peer`; undefined where that cannot be had. */
  static find(peer: Deno.NetAddr): TcpSocket | undefined {
    if (Deno.build.os !== "linux") return undefined;
    const host = peer.hostname.includes(":") ? `[${peer.hostname}]` : peer.hostname;
    try {
      const wanted = new URL(`http://${host}:${peer.port}`).host;
      const found = Deno.readDirSync("/proc/self/fd").find(({ name }) => peerOf(+name) === wanted);
      return found && new TcpSocket(+found.name);
    } catch {
      return undefined;
    }
  }

  /** How many bytes have arrived in all; undefined once no more can. */
  get received(): number | undefined {
    const info = new DataView(new ArrayBuffer(RECEIVED_AT + 8));
    libc().getsockopt(
      this.#descriptor,
      IPPROTO_TCP,
      TCP_INFO,
      info,
      Int32Array.of(info.byteLength),
    );
    if (info.getUint8(0) !== TCP_ESTABLISHED) return undefined;
    return Number(info.getBigUint64(RECEIVED_AT, true));
  }

  /** Ends the connection, whatever its peer does. */
  cut(): void {
    libc().shutdown(this.#descriptor, SHUT_RDWR);
  }

  [Symbol.dispose](): void {
    libc().close(this.#descriptor);
    this.#descriptor = -1;
  }
}

function peerOf(descriptor: number): string | undefined {
  const address = new Uint8Array(28);
  if (libc().getpeername(descriptor, address, Int32Array.of(address.length)) < 0) return undefined;
  const [family, port] = [address[0], address[2] << 8 | address[3]];
  if (family === AF_INET) return new URL(`http://${address.slice(4, 8).join(".")}:${port}`).host;
  if (family !== AF_INET6) return undefined;
  return new URL(`http://[${address.slice(8, 24).toHex().match(/..../g)!.join(":")}]:${port}`).host;
}
