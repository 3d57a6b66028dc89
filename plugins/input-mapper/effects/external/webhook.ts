import { messageOf } from "../../../../core/mod.ts";
import type { EffectOf } from "../schema.ts";

/** Calls a webhook and gives its status, or throws. Messages leave out the path, often a secret. */
export async function callWebhook(
  { url, method = "POST", headers: given, body }: EffectOf<"webhook">,
  fired: { action: string; amount: number },
  signal: AbortSignal,
): Promise<string> {
  const { host } = new URL(url);
  const headers = new Headers(given);
  const isText = typeof body === "string";
  if (method !== "GET" && !isText && !headers.has("content-type")) {
    headers.set("content-type", "application/json");
  }
  const response = await fetch(url, {
    method,
    headers,
    body: method === "GET" ? undefined : isText ? body : JSON.stringify(body ?? fired),
    // Following one would hand the headers to an address that the user never named.
    redirect: "manual",
    signal,
  }).catch((error) => {
    const cause = messageOf(error.cause ?? error).split(": ").at(-1);
    throw new Error(`Cannot reach ${host}: ${cause}.`);
  });
  await response.body?.cancel();
  const outcome = `${host} answered ${response.status}.`;
  if (response.ok) return outcome;
  throw new Error(response.status < 400 ? `${outcome} Use the address it redirects to.` : outcome);
}
