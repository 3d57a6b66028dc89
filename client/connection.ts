import type { BusEvent } from "../core/bus/event.ts";
import {
  type Command,
  KEEP_ALIVE_MS,
  MAX_MESSAGE,
  type Reply,
  TOKEN_PROTOCOL,
} from "../core/bus/wire.ts";
import { Problem } from "../core/util/problem.ts";
import type { RemoteBusOptions, Socket } from "./types.ts";

/** How many commands may await their replies. */
export const MAX_PENDING = 10_000;
const OPEN_TIMEOUT_MS = 10_000;
/** A path that dies without a word shows only as silence. */
const SILENCE_MS = 2.4 * KEEP_ALIVE_MS;
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 5000;

/** What a connection needs of its owner. */
export interface Peer {
  /** The first command on each new socket. */
  greet(): Command;
  receive(message: BusEvent | Reply): void;
}

interface Pending {
  text: string;
  resolve(): void;
  reject(error: Error): void;
}

/** A WebSocket to the service that opens again whenever it is lost, until the token is refused. */
export class Connection {
  #url: string;
  #options: RemoteBusOptions;
  #peer: Peer;
  #socket: Socket | undefined;
  #open = false;
  #ended: Problem | undefined;
  #pending = new Map<unknown, Pending>();
  #nextId = 1;
  #failures = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(url: string | URL, options: RemoteBusOptions, peer: Peer) {
    if (!/^(http|ws)s?:\/\//.test(String(url))) {
      throw new TypeError(`Cannot connect to "${url}": use a URL such as http://127.0.0.1:8420`);
    }
    if (!(options.WebSocket ?? globalThis.WebSocket)) {
      throw new TypeError(
        "There is no WebSocket here: pass one as an option, or run node --experimental-websocket",
      );
    }
    this.#url = new URL("/api/ws", url).href.replace(/^ws/, "http");
    this.#options = options;
    this.#peer = peer;
    this.#connect();
  }

  /** Sends `command` if there is a socket; the next one's greeting makes up for it if not. */
  tell(command: Command): void {
    if (this.#open) this.#socket?.send(JSON.stringify(command));
  }

  /** Sends `command` now or on the next socket, and settles with its reply or that socket's end. */
  ask(command: Command): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#ended) throw this.#ended;
      const id = this.#nextId++;
      const text = JSON.stringify({ ...command, id });
      if (text.length > MAX_MESSAGE) {
        throw new Problem(413, `The event is over the limit of ${MAX_MESSAGE} characters.`);
      }
      if (this.#pending.size >= MAX_PENDING) {
        throw new Problem(429, `${MAX_PENDING} events are on their way already. Await some.`);
      }
      this.#pending.set(id, { text, resolve, reject });
      if (this.#open) this.#socket?.send(text);
    });
  }

  /** Closes for good. */
  end(cause: Problem): void {
    if (this.#ended) return;
    this.#ended = cause;
    this.#abandon(cause);
    this.#options.onState?.("closed", cause);
  }

  #connect(): void {
    const { token, WebSocket = globalThis.WebSocket } = this.#options;
    const protocols = token ? [TOKEN_PROTOCOL + encodeToken(token)] : [];
    const socket: Socket = new WebSocket(this.#url.replace(/^http/, "ws"), protocols);
    this.#socket = socket;
    const listen: Socket["addEventListener"] = (type, listener) =>
      socket.addEventListener(type, (event) => this.#socket === socket && listener(event));
    listen("open", () => this.#opened());
    listen("message", ({ data }) => this.#receive(JSON.parse(String(data))));
    listen("close", ({ reason }) => this.#lost(reason));
    // Some WebSockets report a failed handshake with no close after it.
    listen("error", () => this.#lost());
    this.#after(OPEN_TIMEOUT_MS, () => this.#lost());
  }

  #opened(): void {
    this.#open = true;
    this.tell(this.#peer.greet());
    for (const { text } of this.#pending.values()) this.#socket?.send(text);
    this.#options.onState?.("open");
  }

  #receive(message: BusEvent | Reply): void {
    this.#failures = 0;
    this.#after(SILENCE_MS, () => this.#lost("The service has gone silent."));
    this.#peer.receive(message);
    if (!("id" in message)) return;
    const pending = this.#pending.get(message.id);
    this.#pending.delete(message.id);
    if (message.op === "error") {
      const { status, detail, code, cause, fix, commands } = message;
      pending?.reject(new Problem(status, detail, { code, cause, fix, commands }));
    } else pending?.resolve();
  }

  async #lost(reason?: string): Promise<void> {
    const wasOpen = this.#open;
    this.#abandon();
    const cause = wasOpen
      ? new Problem(503, reason || `The connection to ${this.#url} was lost.`)
      : await this.#diagnose();
    if (this.#ended) return;
    if (cause.status === 401 || cause.status === 403) return this.end(cause);
    this.#abandon(cause);
    // Chance spreads out the clients of a service that has restarted.
    const delayMs = Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#failures++);
    this.#after(delayMs * (1 - Math.random() / 2), () => this.#connect());
    this.#options.onState?.("reconnecting", cause);
  }

  /** A WebSocket hides why its handshake failed, but a plain request is told. */
  async #diagnose(): Promise<Problem> {
    const { token } = this.#options;
    try {
      const response = await fetch(this.#url, {
        headers: token ? { authorization: `Bearer ${token}` } : {},
        signal: AbortSignal.timeout(OPEN_TIMEOUT_MS),
      });
      const { detail, ...extra } = await response.json();
      if (detail && response.status !== 400) return new Problem(response.status, detail, extra);
    } catch { /* Nothing answers there, or not the service. */ }
    return new Problem(503, `Cannot open a WebSocket to ${this.#url}. Is the service running?`);
  }

  /** Lets go of the socket and, given a `cause`, of the commands that await a reply. */
  #abandon(cause?: Problem): void {
    const socket = this.#socket;
    this.#socket = undefined;
    this.#open = false;
    clearTimeout(this.#timer);
    socket?.close();
    if (!cause) return;
    for (const { reject } of this.#pending.values()) reject(cause);
    this.#pending.clear();
  }

  #after(delayMs: number, callback: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(callback, delayMs);
  }
}

/** A subprotocol's name may hold all that a URI component may, but for brackets. */
function encodeToken(token: string): string {
  return encodeURIComponent(token).replaceAll("(", "%28").replaceAll(")", "%29");
}
