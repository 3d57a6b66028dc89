import { decodeText, messageOf } from "../../../core/mod.ts";

/** The largest answer that a poll reads. */
export const MAX_ANSWER_BYTES = 4 << 20;

/** Asks an address. Errors name only its host, as the rest may be a secret. */
export async function get(
  url: string,
  headers: HeadersInit | undefined,
  signal: AbortSignal,
): Promise<Response> {
  // A redirect would hand the headers on, and one to a login page would end in a healthy 200.
  return await fetch(url, { headers, signal, redirect: "manual" }).catch((error) => {
    const cause = messageOf(error.cause ?? error).split(": ").at(-1);
    throw new Error(`Cannot reach ${new URL(url).host}: ${cause}.`);
  });
}

/** Throws unless the answer is a success. */
export async function requireSuccess({ ok, status, url, body }: Response): Promise<void> {
  if (ok) return;
  await body?.cancel();
  const fix = status < 400 ? " Use the address it redirects to." : "";
  throw Object.assign(new Error(`${new URL(url).host} answered ${status}.${fix}`), {
    value: status,
  });
}

/** The text of an answer, within the limit. */
export async function textOf({ body }: Response): Promise<string> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > MAX_ANSWER_BYTES) throw new Error(`The answer is over ${MAX_ANSWER_BYTES} bytes.`);
    chunks.push(chunk);
  }
  return decodeText(await new Blob(chunks).bytes(), "windows-1252");
}
