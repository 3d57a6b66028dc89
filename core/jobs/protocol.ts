/**
 * The messages between the service and a worker process. They travel over the worker's standard
 * input and output. The worker handles one request at a time, and replies to each call in order.
 *
 * @module
 */

import { serialize } from "node:v8";
import type { Problem } from "../util/problem.ts";

/** Calls a method of a job, which its first call creates, or closes a job. */
export type Request =
  | { type: "call"; job: number; url: string; method: string; args: unknown[] }
  | { type: "close"; job: number };

/** What a call returned or threw. */
export interface Reply {
  value?: unknown;
  error?: { message: string } & Partial<Pick<Problem, "status" | "extra">>;
}

/** The size of the header that comes before each message and holds its length. */
export const HEADER_BYTES = 4;

/** Returns the header and the body of a message. `deserialize` of `node:v8` reads the body. */
export function encodeMessage(message: Request | Reply): Uint8Array[] {
  const body = serialize(message);
  return [new Uint8Array(Uint32Array.of(body.length).buffer), body];
}

/** Returns the length of the body that follows `header`. */
export function bodyLength(header: Uint8Array): number {
  return new Uint32Array(header.buffer)[0];
}
