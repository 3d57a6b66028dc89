/**
 * The messages between the service and a worker process. They travel over the worker's standard
 * input and output. The worker handles one request at a time, and replies to each call in order.
 *
 * A message is a header, a serialized body and an attachment. Bytes that are a call's only argument
 * or its result travel as the attachment. Only a full garbage collection frees the bytes that
 * `node:v8` has handled, so serializing a large dump would cause several, and each delays keys.
 *
 * @module
 */

import { deserialize, serialize } from "node:v8";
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

/** The size of the header, which holds the lengths of the body and of the attachment. */
export const HEADER_BYTES = 8;

/** Returns the parts of a request, to be written in order. */
export function encodeRequest(request: Request): Uint8Array[] {
  if (request.type === "call" && request.args.length === 1 && isAttachable(request.args[0])) {
    return encode({ ...request, args: [] }, request.args[0]);
  }
  return encode(request);
}

/** Returns the parts of a reply, to be written in order. */
export function encodeReply(reply: Reply): Uint8Array[] {
  return isAttachable(reply.value) ? encode({}, reply.value) : encode(reply);
}

/** Returns the lengths of the two parts that follow `header`. */
export function lengthsIn(header: Uint8Array): { body: number; attachment: number } {
  const [body, attachment] = new Uint32Array(header.buffer);
  return { body, attachment };
}

/** The reverse of {@linkcode encodeRequest}. */
export function decodeRequest(body: Uint8Array, attachment: Uint8Array): Request {
  const request = deserialize(body);
  return attachment.length > 0 ? { ...request, args: [attachment] } : request;
}

/** The reverse of {@linkcode encodeReply}. */
export function decodeReply(body: Uint8Array, attachment: Uint8Array): Reply {
  return attachment.length > 0 ? { value: attachment } : deserialize(body);
}

function isAttachable(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array && value.length > 0;
}

function encode(message: Request | Reply, attachment?: Uint8Array): Uint8Array[] {
  const body = serialize(message);
  const start = new Uint8Array(HEADER_BYTES + body.length);
  new Uint32Array(start.buffer, 0, 2).set([body.length, attachment?.length ?? 0]);
  start.set(body, HEADER_BYTES);
  return attachment ? [start, attachment] : [start];
}
