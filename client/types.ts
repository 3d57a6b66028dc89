import type { CorePayloads } from "../core/bus/core_events.ts";

/** The part of the standard WebSocket that the client uses. */
export interface Socket {
  /** Sends a text message. */
  send(text: string): void;
  /** Closes the socket. */
  close(): void;
  /** Adds a listener for one of the socket's events. */
  addEventListener(
    type: "open" | "message" | "close" | "error",
    listener: (event: { type: string; data?: unknown; reason?: string }) => void,
  ): void;
}

/** Options of a new {@linkcode RemoteBus}. */
export interface RemoteBusOptions {
  /**
   * Listening needs a `read` token, and emitting needs an `admin` token. A signed-in browser needs
   * none.
   */
  token?: string;
  /**
   * The `lastSeq` of an earlier run, to resume after it. By default, no past events are replayed.
   */
  after?: number;
  /** The WebSocket class to use, such as that of the `ws` package. Defaults to the global class. */
  WebSocket?: new (url: string, protocols: string[]) => Socket;
  /** Called when missed events can no longer be replayed. Defaults to `console.warn`. */
  onGap?: (detail: string) => void;
  /** Called whenever the client connects or fails to connect. The state `closed` is final. */
  onState?: (state: "open" | "reconnecting" | "closed", cause?: Error) => void;
  /** Called when a listener throws or rejects. Defaults to `console.error`. */
  onError?: (error: unknown) => void;
}

/** Options of {@linkcode RemoteBus.on}. */
export interface RemoteListenOptions {
  /** The position among the listeners of this type, counted from 0. Defaults to `"last"`. */
  position?: number | "first" | "last";
  /** Whether to remove the listener after its first event. */
  once?: boolean;
  /** The listener is removed when this signal aborts. */
  signal?: AbortSignal;
}

/**
 * The payload that a listener receives for the event type `T`, or `unknown` if `T` is not known.
 */
export type Received<Payloads, T> = T extends keyof CorePayloads ? CorePayloads[T]
  : T extends keyof Payloads ? Payloads[T]
  : unknown;

/**
 * The payload argument of `emit`. `device` is optional, because input from a client always belongs
 * to the virtual keyboard.
 */
export type Posted<Payloads, T> = T extends keyof CorePayloads
  ? [payload: Omit<CorePayloads[T], "device"> & { device?: "virtual" }]
  : T extends keyof Payloads ? [payload: Payloads[T]]
  : [payload?: unknown];
