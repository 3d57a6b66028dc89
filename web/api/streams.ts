import * as z from "zod";
import { typePattern } from "../../core/bus/pattern.ts";
import { MAX_PATTERNS } from "../../core/bus/wire.ts";
import { Problem } from "../../core/util/problem.ts";
import { PartialMessageLimit } from "./partial_message_limit.ts";

/** How many event streams may be open at once. */
export const MAX_STREAMS = 256;

/** Validates the types and prefixes that a client subscribes to. */
export const patternList: z.ZodType<string[]> = z.array(typePattern).max(MAX_PATTERNS);

/** The events that a client requests when it connects. */
export interface Subscription {
  patterns: readonly string[];
  /** The `seq` to resume after. */
  after?: number;
}

/**
 * Tracks the open streams (Server-Sent Events and WebSockets), in order to limit their number and
 * to close them.
 */
export class Streams implements Disposable {
  /** The client's address for each WebSocket request, if the server has provided it. */
  readonly remoteAddresses = new WeakMap<Request, Deno.NetAddr>();
  readonly partialMessages = new PartialMessageLimit();
  #closeCallbacks = new Set<() => void>();

  /**
   * Registers a stream until the result is disposed. `close` is called when the client's token is
   * revoked, which aborts `revoked`, or when the service stops. Throws a 429 if too many streams
   * are open.
   */
  add(revoked: AbortSignal, close: () => void): Disposable {
    if (this.#closeCallbacks.size >= MAX_STREAMS) {
      throw new Problem(429, {
        code: "too-many-streams",
        cause: `${MAX_STREAMS} streams are open, which is the limit.`,
        fix: "Close a stream that is no longer needed.",
      });
    }
    if (revoked.aborted) {
      throw new Problem(401, { code: "token-invalid", cause: "The token was revoked." });
    }
    this.#closeCallbacks.add(close);
    revoked.addEventListener("abort", close);
    return {
      [Symbol.dispose]: () => {
        this.#closeCallbacks.delete(close);
        revoked.removeEventListener("abort", close);
      },
    };
  }

  [Symbol.dispose](): void {
    for (const close of [...this.#closeCallbacks]) close();
    this.partialMessages[Symbol.dispose]();
  }
}
