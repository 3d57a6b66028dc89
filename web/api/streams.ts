import * as z from "zod";
import { typePattern } from "../../core/bus/pattern.ts";
import { MAX_PATTERNS } from "../../core/bus/wire.ts";
import { Problem } from "../../core/util/problem.ts";
import { Intake } from "./intake.ts";

/** How many event streams may be open at once. */
export const MAX_STREAMS = 256;

/** Validates the types and prefixes that a reader asks for. */
export const patternList: z.ZodType<string[]> = z.array(typePattern).max(MAX_PATTERNS);

/** What a reader asks for as it connects. */
export interface Subscription {
  patterns: readonly string[];
  /** The `seq` to resume after. */
  after?: number;
}

/** The open event streams, of any transport. */
export class Streams implements Disposable {
  /** Where requests have come from, if the server has said. */
  readonly peers = new WeakMap<Request, Deno.NetAddr>();
  readonly intake = new Intake();
  #open = new Set<() => void>();

  /** Counts a stream until disposed, and calls `close` when `revoked` aborts or the service ends. */
  add(revoked: AbortSignal, close: () => void): Disposable {
    if (this.#open.size >= MAX_STREAMS) {
      throw new Problem(429, `${MAX_STREAMS} streams are open, which is the limit. Close one.`);
    }
    if (revoked.aborted) throw new Problem(401, "The token was revoked.");
    this.#open.add(close);
    revoked.addEventListener("abort", close);
    return {
      [Symbol.dispose]: () => {
        this.#open.delete(close);
        revoked.removeEventListener("abort", close);
      },
    };
  }

  [Symbol.dispose](): void {
    for (const close of [...this.#open]) close();
    this.intake[Symbol.dispose]();
  }
}
