// The thread that `jobs.ts` starts.
import { setPriority } from "node:os";
import { messageOf, Problem } from "../util/problem.ts";
import type { Instance, Reply, Request } from "./protocol.ts";

/** How long it stays after its last job, as one upload or scrape is often followed by another. */
const IDLE_MS = 5000;

// On Linux this is the thread's alone. With few cores, a key would otherwise wait for its turn.
if (Deno.build.os === "linux") Promise.try(() => setPriority(15)).catch(() => {});

const jobs = new Map<number, Promise<Instance>>();
let idle: ReturnType<typeof setTimeout> | undefined;

function reply(message: Reply, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

async function answer(
  { job, call, name, args }: Extract<Request, { call: number }>,
): Promise<void> {
  try {
    const value = await (await jobs.get(job)!)[name](...args);
    // A view may be of a buffer that the job goes on using, all of which would be copied.
    const bytes = value instanceof Uint8Array ? value.slice() : undefined;
    reply({ call, value: bytes ?? value }, bytes && [bytes.buffer]);
  } catch (error) {
    const { status, extra } = error instanceof Problem ? error : {} as Partial<Problem>;
    reply({ call, failure: { message: messageOf(error), status, extra } });
  }
}

onmessage = ({ data }: MessageEvent<Request>) => {
  clearTimeout(idle);
  if ("call" in data) return void answer(data);
  if ("url" in data) {
    const made = import(data.url).then((module) => new module.default());
    made.catch(() => {});
    return void jobs.set(data.job, made);
  }
  jobs.get(data.job)?.then((instance) => instance[Symbol.dispose]?.(), () => {});
  jobs.delete(data.job);
  if (jobs.size === 0) idle = setTimeout(() => reply("idle"), IDLE_MS);
};
