/** The main module of a worker process. It runs jobs until its standard input closes. @module */

import { messageOf, Problem } from "../util/problem.ts";
import { lowerPriority } from "./priority.ts";
import {
  decodeRequest,
  encodeReply,
  HEADER_BYTES,
  lengthsIn,
  type Reply,
  type Request,
} from "./protocol.ts";

type Instance = Record<string, (...args: unknown[]) => unknown> & Partial<Disposable>;

const jobs = new Map<number, Instance>();

lowerPriority();
// Ctrl-C reaches this process too, but the service stops its plugins first and then its workers.
Deno.addSignalListener("SIGINT", () => {});
while (true) {
  const lengths = lengthsIn(read(HEADER_BYTES));
  const request = decodeRequest(read(lengths.body), read(lengths.attachment));
  if (request.type === "call") {
    encodeReply(await call(request)).forEach(write);
  } else {
    jobs.get(request.job)?.[Symbol.dispose]?.();
    jobs.delete(request.job);
  }
}

async function call({ job, url, method, args }: Request & { type: "call" }): Promise<Reply> {
  try {
    if (!jobs.has(job)) jobs.set(job, new (await import(url)).default());
    return { value: await jobs.get(job)![method](...args) };
  } catch (error) {
    const details = error instanceof Problem && { status: error.status, extra: error.extra };
    return { error: { message: messageOf(error), ...details } };
  }
}

function read(length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let filled = 0;
  while (filled < length) filled += Deno.stdin.readSync(bytes.subarray(filled)) ?? Deno.exit();
  return bytes;
}

function write(bytes: Uint8Array): void {
  let written = 0;
  while (written < bytes.length) written += Deno.stdout.writeSync(bytes.subarray(written));
}
