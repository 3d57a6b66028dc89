// The protocol of event streams, shared by the service and the client. The client runs in any
// JavaScript runtime, so this file imports only types.

import type { ErrorDetails } from "../util/problem.ts";

/** How many types and prefixes one stream may follow. */
export const MAX_PATTERNS = 64;
/** The maximum number of characters in one message to the service. */
export const MAX_MESSAGE = 1 << 20;
/**
 * How often the service sends a keep-alive message. Proxies close a connection that stays silent.
 */
export const KEEP_ALIVE_MS = 25_000;
/** The prefix of the subprotocol that carries a token. A browser's WebSocket cannot set headers. */
export const TOKEN_PROTOCOL = "bearer.";

/** A client's request over the WebSocket. If it also has an `id`, the reply repeats that. */
export type Command =
  | { op: "subscribe"; types: string[]; after?: number }
  | { op: "unsubscribe"; types: string[] }
  | { op: "publish"; events: unknown };

/**
 * A message from the service that is not an event. Every subscribed event up to `seq` has been sent
 * before it.
 */
export type Reply =
  | { op: "ok"; id?: string | number; seq: number; accepted?: number }
  | { op: "error"; id?: string | number; status: number; detail: string } & Partial<ErrorDetails>
  | { op: "alive"; seq: number };
