import { every } from "../../core/util/timers.ts";
import { TcpSocket } from "./tcp_socket.ts";

/** How many bytes one WebSocket may send without finishing a message, and all of them together. */
export const [MAX_UNFINISHED, MAX_ALL_UNFINISHED] = [8 << 20, 32 << 20];
const CHECK_MS = 25;

interface Watched {
  tcp: TcpSocket;
  onExcess(): void;
  /** How much had arrived by the last message; undefined if there has just been one. */
  finished?: number;
  unfinished: number;
}

/**
 * Bounds what WebSockets have begun to send. Deno gathers a message's fragments without a limit
 * and without a word, so the kernel is asked how much has arrived.
 */
export class Intake implements Disposable {
  #watched = new Set<Watched>();
  #timer: Disposable | undefined;

  /** Watches `socket` until it closes. After `onExcess` its connection is cut. */
  watch(peer: Deno.NetAddr, socket: WebSocket, onExcess: () => void): void {
    const tcp = TcpSocket.find(peer);
    if (!tcp) return;
    const watched: Watched = { tcp, onExcess, finished: tcp.received, unfinished: 0 };
    this.#watched.add(watched);
    socket.addEventListener("message", () => watched.finished = undefined);
    socket.addEventListener("close", () => this.#forget(watched));
    this.#timer ??= every(CHECK_MS, () => this.#check());
  }

  [Symbol.dispose](): void {
    for (const watched of this.#watched) this.#forget(watched);
  }

  #check(): void {
    let all = 0;
    for (const watched of this.#watched) {
      if (watched.unfinished === Infinity) watched.tcp.cut();
      const { received } = watched.tcp;
      if (received === undefined) this.#forget(watched);
      else all += watched.unfinished = received - (watched.finished ??= received);
    }
    if (all <= MAX_UNFINISHED) return;
    for (const watched of [...this.#watched].sort((a, b) => b.unfinished - a.unfinished)) {
      if (watched.unfinished <= MAX_UNFINISHED && all <= MAX_ALL_UNFINISHED) return;
      all -= watched.unfinished;
      // It is cut at the next check, which gives it time to be told why.
      watched.unfinished = Infinity;
      watched.onExcess();
    }
  }

  #forget(watched: Watched): void {
    if (this.#watched.delete(watched)) watched.tcp[Symbol.dispose]();
    if (this.#watched.size > 0) return;
    this.#timer?.[Symbol.dispose]();
    this.#timer = undefined;
  }
}
