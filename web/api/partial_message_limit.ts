import { every } from "../../core/util/timers.ts";
import { TcpSocket } from "./tcp_socket.ts";

/** How many bytes one WebSocket may send without completing a message. */
export const MAX_PARTIAL_BYTES = 8 << 20;
/** How many bytes of incomplete messages all WebSockets together may have sent. */
export const MAX_TOTAL_PARTIAL_BYTES = 32 << 20;

const CHECK_INTERVAL_MS = 25;

interface WatchedSocket {
  tcp: TcpSocket;
  onExceeded(): void;
  /**
   * `tcp.bytesReceived` after the last complete message. Undefined until the next check reads it.
   */
  completeBytes?: number;
  /** How many bytes have arrived since the last complete message. */
  partialBytes: number;
  hasExceeded: boolean;
}

/**
 * Limits the memory that incomplete WebSocket messages can use. Deno buffers a message's fragments
 * with no limit, and reports nothing until the message is complete. This class therefore polls the
 * kernel for the number of bytes that each connection has received. It works only on Linux.
 */
export class PartialMessageLimit implements Disposable {
  #sockets = new Set<WatchedSocket>();
  #timer: Disposable | undefined;

  /**
   * Watches `socket` until it closes. If a limit is exceeded, calls `onExceeded` and then
   * disconnects the socket.
   */
  watch(remoteAddress: Deno.NetAddr, socket: WebSocket, onExceeded: () => void): void {
    const tcp = TcpSocket.find(remoteAddress);
    if (!tcp) return;
    const watched: WatchedSocket = {
      tcp,
      onExceeded,
      completeBytes: tcp.bytesReceived,
      partialBytes: 0,
      hasExceeded: false,
    };
    this.#sockets.add(watched);
    socket.addEventListener("message", () => {
      watched.completeBytes = undefined;
    });
    socket.addEventListener("close", () => this.#unwatch(watched));
    this.#timer ??= every(CHECK_INTERVAL_MS, () => this.#enforceLimits());
  }

  [Symbol.dispose](): void {
    for (const watched of this.#sockets) this.#unwatch(watched);
  }

  #enforceLimits(): void {
    let totalBytes = 0;
    for (const watched of this.#sockets) {
      if (watched.hasExceeded) watched.tcp.shutdown();
      const { bytesReceived } = watched.tcp;
      if (bytesReceived === undefined) {
        this.#unwatch(watched);
        continue;
      }
      watched.completeBytes ??= bytesReceived;
      watched.partialBytes = bytesReceived - watched.completeBytes;
      totalBytes += watched.partialBytes;
    }
    // While the total is within the limit for one socket, neither limit can be exceeded.
    if (totalBytes > MAX_PARTIAL_BYTES) this.#rejectLargest(totalBytes);
  }

  /** Rejects sockets, starting with the largest partial message, until both limits are met. */
  #rejectLargest(totalBytes: number): void {
    const largestFirst = [...this.#sockets].sort((a, b) => b.partialBytes - a.partialBytes);
    for (const watched of largestFirst) {
      if (watched.partialBytes <= MAX_PARTIAL_BYTES && totalBytes <= MAX_TOTAL_PARTIAL_BYTES) {
        return;
      }
      totalBytes -= watched.partialBytes;
      // The next check disconnects the socket, which leaves time to tell the client why.
      watched.hasExceeded = true;
      watched.onExceeded();
    }
  }

  #unwatch(watched: WatchedSocket): void {
    if (this.#sockets.delete(watched)) watched.tcp[Symbol.dispose]();
    if (this.#sockets.size > 0) return;
    this.#timer?.[Symbol.dispose]();
    this.#timer = undefined;
  }
}
