// What both ends of an event stream agree on. The client runs anywhere, so this imports only types.

import type { ErrorDetails } from "../util/problem.ts";

/** How many types and prefixes one stream may follow. */
export const MAX_PATTERNS = 64;
/** The most characters in one message to the service. */
export const MAX_MESSAGE = 1 << 20;
/** How often an open stream hears from the service. Proxies close one that stays silent. */
export const KEEP_ALIVE_MS = 25_000;
/** Begins the subprotocol that carries a token, as the standard WebSocket cannot set headers. */
export const TOKEN_PROTOCOL = "bearer.";

/** What a client asks over the WebSocket. An `id` beside these comes back in the reply. */
export type Command =
  | { op: "subscribe"; types: string[]; after?: number }
  | { op: "unsubscribe"; types: string[] }
  | { op: "publish"; events: unknown };

/** What the service sends besides events. Every subscribed event up to `seq` came before it. */
export type Reply =
  | { op: "ok"; id?: string | number; seq: number; accepted?: number }
  | { op: "error"; id?: string | number; status: number; detail: string } & Partial<ErrorDetails>
  | { op: "alive"; seq: number };
