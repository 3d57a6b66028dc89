/** Authenticates a request to a hook, using the hook's secret. @module */

import type { RouteRequest } from "../../core/mod.ts";

const HMAC = { name: "HMAC", hash: "SHA-256" };
const encoder = new TextEncoder();

/**
 * Returns the body of a request that either contains `secret` or is signed with it, as GitHub's
 * requests are. Returns undefined for any other request.
 */
export async function readAuthenticatedBody(
  { request, bytes }: Pick<RouteRequest, "request" | "bytes">,
  secret: string,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  const secretBytes = encoder.encode(secret);
  const key = await crypto.subtle.importKey("raw", secretBytes, HMAC, false, ["sign", "verify"]);

  // Comparing HMACs instead of strings takes constant time, so timing does not reveal the secret.
  const secretHmac = await crypto.subtle.sign(HMAC, key, secretBytes);
  for (const candidate of candidateSecrets(request)) {
    const isSecret = await crypto.subtle.verify(HMAC, key, secretHmac, encoder.encode(candidate));
    if (isSecret) return await bytes();
  }

  const signatureHeader = request.headers.get("x-hub-signature-256") ?? "";
  const signatureHex = /^sha256=([\da-f]{64})$/i.exec(signatureHeader)?.[1];
  if (!signatureHex) return undefined;
  const body = await bytes();
  const isValid = await crypto.subtle.verify(HMAC, key, Uint8Array.fromHex(signatureHex), body);
  return isValid ? body : undefined;
}

/** Returns the values from every part of a request in which a sender may put the secret. */
function candidateSecrets({ headers, url }: Request): string[] {
  const { search } = new URL(url);
  const candidates = [
    decodeHeader(credentialOf(headers.get("authorization") ?? "")),
    decodeHeader(headers.get("x-gitlab-token") ?? ""),
    tokenOf(search),
    // In a query, "+" means a space. The user may have pasted a secret's "+" without escaping it.
    tokenOf(search.replaceAll("+", "%2B")),
  ];
  return candidates.filter((candidate) => candidate !== "");
}

/** Returns the password of a `Basic` Authorization header, or the token of any other scheme. */
function credentialOf(authorization: string): string {
  // For example, `Bearer abc` has the scheme `Bearer` and the value `abc`.
  const [, scheme = "", value = ""] = /^(\w+) +(.*)$/.exec(authorization) ?? [];
  if (scheme.toLowerCase() !== "basic") return value;
  try {
    const userAndPassword = atob(value);
    // Remove `user:` from `user:password`.
    return userAndPassword.replace(/^[^:]*:?/, "");
  } catch {
    return "";
  }
}

/** Decodes a header value as UTF-8. `Headers` returns one character for each byte. */
function decodeHeader(value: string): string {
  const bytes = Uint8Array.from(value, (character) => character.charCodeAt(0));
  return new TextDecoder().decode(bytes);
}

function tokenOf(query: string): string {
  return new URLSearchParams(query).get("token") ?? "";
}
