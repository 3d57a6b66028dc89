import { type FieldError, Problem } from "../util/problem.ts";

/** How long the browser has to start a download before its temporary URL is revoked. */
const OBJECT_URL_LIFETIME_MS = 10_000;

/**
 * Sends a request to the service and returns the response. Throws a `Problem` unless it succeeds.
 * A string or a `Blob` is sent as it is, and any other body is sent as JSON.
 */
export async function send(
  method: string,
  path: string,
  body?: unknown,
  init: RequestInit = {},
): Promise<Response> {
  const isRaw = typeof body === "string" || body instanceof Blob;
  const response = await fetch(path, {
    method,
    body: isRaw ? body : JSON.stringify(body),
    headers: isRaw ? {} : { "content-type": "application/json" },
    ...init,
  }).catch((error) => {
    if (init.signal?.aborted) throw error;
    throw new Problem(503, {
      code: "service-unreachable",
      cause: "The service cannot be reached.",
    });
  });
  if (response.ok) return response;
  // The token is no longer valid, so reloading shows the sign-in page.
  if (response.status === 401) location.reload();
  const { detail, ...extra }: { detail: string; errors?: FieldError[] } = await response.json()
    .catch(() => ({ detail: `The service answered ${response.status}.` }));
  throw new Problem(response.status, detail, extra);
}

/** Sends a request and returns the JSON of its response, or undefined if it is empty. */
export async function api<T = unknown>(method: string, path: string, body?: unknown): Promise<T> {
  const response = await send(method, path, body);
  const text = await response.text();
  return text === "" ? undefined as T : JSON.parse(text);
}

/** Makes the browser save `content` as a file. */
export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), OBJECT_URL_LIFETIME_MS);
}
