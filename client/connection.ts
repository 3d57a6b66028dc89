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

/** How many commands may be waiting for their replies. */
export const MAX_PENDING = 10_000;
const OPEN_TIMEOUT_MS = 10_000;
/**
 * A broken network does not close the socket, so two missed keep-alives count as a lost connection.
 * The extra 0.4 allows for a late keep-alive.
 */
const SILENCE_TIMEOUT_MS = 2.4 * KEEP_ALIVE_MS;
const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 5000;

/** The callbacks through which a connection talks to its `RemoteBus`. */
export interface ConnectionHandlers {
  /** Returns the first command to send on each new socket. */
  initialCommand(): Command;
  onMessage(message: BusEvent | Reply): void;
}

interface PendingCommand {
  json: string;
  resolve(): void;
  reject(error: Error): void;
}

/** A WebSocket to the service. It reconnects with backoff, unless the service refuses access. */
export class Connection {
  /** The WebSocket route, as an `http:` or `https:` URL. */
  #url: string;
  #options: RemoteBusOptions;
  #handlers: ConnectionHandlers;
  #socket: Socket | undefined;
  #isOpen = false;
  /** Defined once the connection has been closed permanently. */
  #closeReason: Problem | undefined;
  #pendingById = new Map<unknown, PendingCommand>();
  #nextId = 1;
  #consecutiveFailures = 0;
  /** Depending on the state, this is the open timeout, the silence timeout or the retry delay. */
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(url: string | URL, options: RemoteBusOptions, handlers: ConnectionHandlers) {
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
    this.#handlers = handlers;
    this.#connect();
  }

  /**
   * Sends `command` only if the socket is open. Use this for a change that can safely be lost,
   * because `initialCommand` repeats it on the next socket.
   */
  sendIfOpen(command: Command): void {
    if (this.#isOpen) this.#socket?.send(JSON.stringify(command));
  }

  /**
   * Sends `command` now, or as soon as the next socket opens, and resolves with its reply. Rejects
   * if the reply is an error or if that socket fails.
   */
  request(command: Command): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#closeReason) throw this.#closeReason;
      const id = this.#nextId++;
      const json = JSON.stringify({ ...command, id });
      if (json.length > MAX_MESSAGE) {
        throw new Problem(413, {
          code: "event-too-large",
          cause: `The event is over the limit of ${MAX_MESSAGE} characters.`,
          fix: "Send a smaller payload.",
        });
      }
      if (this.#pendingById.size >= MAX_PENDING) {
        throw new Problem(429, {
          code: "too-many-pending-events",
          cause: `${MAX_PENDING} events are already waiting to be confirmed.`,
          fix: "Await some of them before you emit more.",
        });
      }
      this.#pendingById.set(id, { json, resolve, reject });
      if (this.#isOpen) this.#socket?.send(json);
    });
  }

  /** Closes permanently. Pending and later requests are rejected with `reason`. */
  close(reason: Problem): void {
    if (this.#closeReason) return;
    this.#closeReason = reason;
    this.#discardSocket();
    this.#rejectPending(reason);
    this.#options.onState?.("closed", reason);
  }

  #connect(): void {
    const { token, WebSocket = globalThis.WebSocket } = this.#options;
    const protocols = token ? [TOKEN_PROTOCOL + encodeToken(token)] : [];
    const socket: Socket = new WebSocket(this.#url.replace(/^http/, "ws"), protocols);
    this.#socket = socket;
    const listen: Socket["addEventListener"] = (type, listener) => {
      socket.addEventListener(type, (event) => {
        // A discarded socket can still fire events.
        if (this.#socket === socket) listener(event);
      });
    };
    listen("open", () => this.#handleOpen());
    listen("message", ({ data }) => this.#handleMessage(JSON.parse(String(data))));
    listen("close", ({ reason }) => this.#handleDisconnect(reason));
    // Some WebSocket implementations report a failed handshake with an `error` event and no `close`
    // event.
    listen("error", () => this.#handleDisconnect());
    this.#setTimer(OPEN_TIMEOUT_MS, () => this.#handleDisconnect());
  }

  #handleOpen(): void {
    this.#isOpen = true;
    this.sendIfOpen(this.#handlers.initialCommand());
    for (const { json } of this.#pendingById.values()) this.#socket?.send(json);
    this.#options.onState?.("open");
  }

  #handleMessage(message: BusEvent | Reply): void {
    this.#consecutiveFailures = 0;
    this.#setTimer(
      SILENCE_TIMEOUT_MS,
      () => this.#handleDisconnect("The service has gone silent."),
    );
    this.#handlers.onMessage(message);
    if (!("id" in message)) return;
    const pending = this.#pendingById.get(message.id);
    this.#pendingById.delete(message.id);
    if (message.op === "error") {
      const { status, detail, code, cause, fix, commands } = message;
      pending?.reject(new Problem(status, detail, { code, cause, fix, commands }));
    } else {
      pending?.resolve();
    }
  }

  async #handleDisconnect(reason?: string): Promise<void> {
    const wasOpen = this.#isOpen;
    this.#discardSocket();
    const cause = reason || `The connection to ${this.#url} was lost.`;
    const error = wasOpen
      ? new Problem(503, { code: "connection-lost", cause })
      : await this.#diagnoseHandshake();
    if (this.#closeReason) return;
    const isAccessRefused = error.status === 401 || error.status === 403;
    if (isAccessRefused) return this.close(error);
    this.#rejectPending(error);
    this.#scheduleReconnect();
    this.#options.onState?.("reconnecting", error);
  }

  #scheduleReconnect(): void {
    const backoffMs = Math.min(MAX_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#consecutiveFailures);
    this.#consecutiveFailures++;
    // A random factor from 0.5 to 1 prevents all clients of a restarted service from reconnecting
    // at the same moment.
    const jitter = 1 - Math.random() / 2;
    this.#setTimer(backoffMs * jitter, () => this.#connect());
  }

  /** A WebSocket hides why its handshake failed, so this repeats the request with `fetch`. */
  async #diagnoseHandshake(): Promise<Problem> {
    const { token } = this.#options;
    try {
      const response = await fetch(this.#url, {
        headers: token ? { authorization: `Bearer ${token}` } : {},
        signal: AbortSignal.timeout(OPEN_TIMEOUT_MS),
      });
      const { detail, ...extra } = await response.json();
      // A 400 says only that this plain request is not a WebSocket handshake.
      if (detail && response.status !== 400) return new Problem(response.status, detail, extra);
    } catch { /* Nothing is listening there, or it is not a blinkbus service. */ }
    return new Problem(503, {
      code: "service-unreachable",
      cause: `Cannot open a WebSocket to ${this.#url}.`,
      fix: "Is the service running?",
    });
  }

  #discardSocket(): void {
    const socket = this.#socket;
    this.#socket = undefined;
    this.#isOpen = false;
    clearTimeout(this.#timer);
    socket?.close();
  }

  #rejectPending(error: Problem): void {
    for (const { reject } of this.#pendingById.values()) reject(error);
    this.#pendingById.clear();
  }

  /** Replaces the current timer. */
  #setTimer(delayMs: number, callback: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(callback, delayMs);
  }
}

/**
 * Percent-encodes a token for use in a WebSocket subprotocol's name. Such a name cannot contain
 * parentheses, which `encodeURIComponent` leaves unchanged.
 */
function encodeToken(token: string): string {
  return encodeURIComponent(token).replaceAll("(", "%28").replaceAll(")", "%29");
}
