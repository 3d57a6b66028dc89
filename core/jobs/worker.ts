/** The main module of a worker process. It runs jobs until its standard input closes. @module */

import { setPriority } from "node:os";
import { deserialize } from "node:v8";
import { listFolder } from "../util/files.ts";
import { messageOf, Problem } from "../util/problem.ts";
import { bodyLength, encodeMessage, HEADER_BYTES, type Reply, type Request } from "./protocol.ts";

/** With few cores, a key would otherwise wait for this process's turn on the processor to end. */
const NICENESS = 19;

type Instance = Record<string, (...args: unknown[]) => unknown> & Partial<Disposable>;

const jobs = new Map<number, Instance>();

lowerPriority();
while (true) {
  const request: Request = deserialize(read(bodyLength(read(HEADER_BYTES))));
  if (request.type === "call") {
    encodeMessage(await call(request)).forEach(write);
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

function lowerPriority(): void {
  // On Linux each thread has a priority of its own, including the garbage collector's threads.
  const ids = Deno.build.os === "linux" ? listFolder("/proc/self/task").map(Number) : [Deno.pid];
  for (const id of ids) {
    try {
      setPriority(id, NICENESS);
    } catch { /* The thread has ended, or the system does not allow it. */ }
  }
}
