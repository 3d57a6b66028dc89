import type { RouteRequest } from "../../core/mod.ts";

const HMAC = { name: "HMAC", hash: "SHA-256" };
const encoder = new TextEncoder();

/** The body of a request that shows in some way that it knows `secret`; otherwise undefined. */
export async function bodyIfSigned(
  { request, bytes }: Pick<RouteRequest, "request" | "bytes">,
  secret: string,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  const key = await crypto.subtle.importKey("raw", encoder.encode(secret), HMAC, false, [
    "sign",
    "verify",
  ]);
  // Comparing signatures takes the same time wherever two texts differ.
  const proof = await crypto.subtle.sign(HMAC, key, encoder.encode(secret));
  for (const given of secretsIn(request)) {
    if (await crypto.subtle.verify(HMAC, key, proof, encoder.encode(given))) return await bytes();
  }
  const [, hex] =
    /^sha256=([\da-f]{64})$/i.exec(request.headers.get("x-hub-signature-256") ?? "") ?? [];
  if (!hex) return undefined;
  const body = await bytes();
  return await crypto.subtle.verify(HMAC, key, Uint8Array.fromHex(hex), body) ? body : undefined;
}

function secretsIn({ headers, url }: Request): string[] {
  const [, scheme = "", value = ""] = /^(\w+) +(.*)$/.exec(headers.get("authorization") ?? "") ??
    [];
  const { search } = new URL(url);
  const inHeaders = [
    scheme.toLowerCase() === "basic" ? passwordOf(value) : value,
    headers.get("x-gitlab-token") ?? "",
  ];
  return [
    // A header's characters are bytes.
    ...inHeaders.map((text) =>
      new TextDecoder().decode(Uint8Array.from(text, (c) => c.charCodeAt(0)))
    ),
    // A "+" that was pasted unescaped is no space.
    ...[search, search.replaceAll("+", "%2B")].map((query) =>
      new URLSearchParams(query).get("token") ?? ""
    ),
  ].filter(Boolean);
}

function passwordOf(base64: string): string {
  try {
    return atob(base64).replace(/^[^:]*:?/, "");
  } catch {
    return "";
  }
}
