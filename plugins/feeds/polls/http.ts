/**
 * HTTP requests for polls. Errors name only the host, because the rest of a URL may be secret.
 *
 * @module
 */

import { decodeText, messageOf } from "../../../core/mod.ts";

/** The largest response that a poll reads. */
const MAX_RESPONSE_BYTES = 4 * 1024 * 1024;

/** The server responded with a status other than 2xx. */
export class HttpStatusError extends Error {
  constructor(readonly status: number, host: string) {
    const isRedirect = status < 400;
    super(`${host} answered ${status}.${isRedirect ? " Use the address it redirects to." : ""}`);
  }
}

/**
 * Sends a GET request. It follows no redirects, because that would send the headers to another
 * server, and a redirect to a login page would end in a 200 that looks healthy.
 */
export async function httpGet(
  url: string,
  headers: HeadersInit | undefined,
  signal: AbortSignal,
): Promise<Response> {
  return await fetch(url, { headers, signal, redirect: "manual" }).catch((error) => {
    // Deno's message is a chain of causes that includes the URL. Only the last cause is kept.
    const cause = messageOf(error.cause ?? error).split(": ").at(-1);
    throw new Error(`Cannot reach ${new URL(url).host}: ${cause}.`);
  });
}

/** Throws an `HttpStatusError` unless the status is 2xx. */
export async function requireSuccess({ ok, status, url, body }: Response): Promise<void> {
  if (ok) return;
  await body?.cancel();
  throw new HttpStatusError(status, new URL(url).host);
}

/** Reads the body of a response as text. Throws if it is over the size limit. */
export async function readText({ body }: Response): Promise<string> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > MAX_RESPONSE_BYTES) {
      throw new Error(`The response is over ${MAX_RESPONSE_BYTES} bytes.`);
    }
    chunks.push(chunk);
  }
  return decodeText(await new Blob(chunks).bytes(), "windows-1252");
}
