import { messageOf } from "../../../../core/mod.ts";
import type { EffectOf } from "../schema.ts";

/**
 * Calls a webhook, and returns a sentence with the status of the response. Throws unless the status
 * is 2xx. Messages name only the host, because the path of a webhook is often a secret.
 */
export async function callWebhook(
  effect: EffectOf<"webhook">,
  defaultBody: unknown,
  signal: AbortSignal,
): Promise<string> {
  const { url, method = "POST" } = effect;
  const { host } = new URL(url);
  const headers = new Headers(effect.headers);
  const body = method === "GET" ? undefined : encodeBody(effect.body ?? defaultBody, headers);
  // Following a redirect would send the headers to an address that the user never named.
  const response = await fetch(url, { method, headers, body, redirect: "manual", signal })
    .catch((error) => {
      // Deno's message is a chain of causes. Only the last is used, because the first has the URL.
      const reason = messageOf(error.cause ?? error).split(": ").at(-1);
      throw new Error(`Cannot reach ${host}: ${reason}.`);
    });
  await response.body?.cancel();
  const message = `${host} answered ${response.status}.`;
  if (response.ok) return message;
  const isRedirect = response.status < 400;
  throw new Error(isRedirect ? `${message} Use the address it redirects to.` : message);
}

/** Leaves a string as it is. Encodes any other body as JSON, and sets the default content type. */
function encodeBody(body: unknown, headers: Headers): string {
  if (typeof body === "string") return body;
  if (!headers.has("content-type")) headers.set("content-type", "application/json");
  return JSON.stringify(body);
}
