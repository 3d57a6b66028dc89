import { parse, serialize } from "hono/utils/cookie";
import { tryDecodeURIComponent } from "hono/utils/url";
import { TOKEN_PROTOCOL } from "../../core/bus/wire.ts";
import type { Caller, Scope } from "../../core/routes/route.ts";
import { Problem } from "../../core/util/problem.ts";
import { Tickets } from "./tickets.ts";
import type { Tokens } from "./tokens.ts";

/** The service's own admin token. All other tokens are named tokens, which users create. */
export interface MainToken {
  secret: string;
  /** Where the user can find the token, such as "the variable BLINKBUS_TOKEN". */
  location: string;
}

const COOKIE_MAX_AGE_SECONDS = 365 * 24 * 3600;

/** Identifies the caller of a request by its bearer token or by the dashboard's cookie. */
export class Auth {
  readonly tokens: Tokens;
  readonly tickets = new Tickets();
  #mainToken: MainToken | undefined;
  #mainCaller: Caller = { scope: "admin", revoked: new AbortController().signal };

  /** Without a `mainToken`, as with `--no-auth`, every caller is an admin. */
  constructor(mainToken: MainToken | undefined, tokens: Tokens) {
    this.#mainToken = mainToken;
    this.tokens = tokens;
  }

  /** A sentence that says where to find the token. */
  get hint(): string {
    return `The token is in ${this.#mainToken?.location}, and in the link printed at start-up.`;
  }

  /**
   * Returns the caller who owns `secret`, if any. The result is a promise unless `secret` is the
   * main token or is missing, because named tokens are compared by their hashes.
   */
  identify(secret: string | undefined): Caller | undefined | Promise<Caller | undefined> {
    if (!this.#mainToken) return this.#mainCaller;
    if (secret === undefined) return undefined;
    if (constantTimeEquals(secret, this.#mainToken.secret)) return this.#mainCaller;
    return this.tokens.identify(secret);
  }

  /**
   * Returns the caller of `request`. Throws a 401 if the caller is unknown, or a 403 if the
   * caller's token lacks `scope`.
   */
  async require(request: Request, scope?: Scope): Promise<Caller> {
    const secret = secretOf(request);
    const caller = await this.identify(secret);
    if (!caller) {
      const isMissing = secret === undefined;
      throw new Problem(401, {
        code: isMissing ? "token-missing" : "token-invalid",
        cause: isMissing ? "No token was sent." : "The token is wrong or revoked.",
        fix: `Send "Authorization: Bearer <token>". ${this.hint}`,
      });
    }
    if (scope) requireScope(caller, scope);
    return caller;
  }
}

/** Throws a 403 unless `caller` has `scope`. */
export function requireScope(caller: Caller, scope: Scope): void {
  if (caller.scope === "admin" || caller.scope === scope) return;
  throw new Problem(403, {
    code: "token-scope-insufficient",
    cause: `This needs a token with the scope ${scope}; yours has ${caller.scope}.`,
    fix: "Use a token that has the required scope.",
  });
}

/** Returns the token in the `Authorization` header, the WebSocket subprotocol or the cookie. */
export function secretOf(request: Request): string | undefined {
  const header = request.headers.get("authorization");
  if (header !== null && /^bearer /i.test(header)) return header.slice("bearer ".length).trim();
  const protocol = tokenProtocol(request);
  if (protocol !== undefined) return tryDecodeURIComponent(protocol.slice(TOKEN_PROTOCOL.length));
  const name = cookieName(request);
  return parse(request.headers.get("cookie") ?? "", name)[name];
}

/** Returns the WebSocket subprotocol that carries a percent-encoded token, if `request` has one. */
export function tokenProtocol(request: Request): string | undefined {
  const protocols = request.headers.get("sec-websocket-protocol")?.split(",");
  return protocols?.map((name) => name.trim()).find((name) => name.startsWith(TOKEN_PROTOCOL));
}

/** Returns the `Set-Cookie` value that signs a browser in. */
export function sessionCookie(request: Request, secret: string): string {
  return serialize(cookieName(request), secret, {
    path: "/",
    httpOnly: true,
    sameSite: "Strict",
    secure: request.url.startsWith("https:") ||
      request.headers.get("x-forwarded-proto") === "https",
    maxAge: COOKIE_MAX_AGE_SECONDS,
  });
}

/** Browsers share cookies across ports, so two services on one machine need different names. */
function cookieName(request: Request): string {
  return `blinkbus${new URL(request.url).port}`;
}

/** Compares in a time that does not reveal where the two strings differ. */
function constantTimeEquals(given: string, secret: string): boolean {
  // XOR is 0 only for equal values, so `difference` stays 0 only if everything is equal.
  let difference = given.length ^ secret.length;
  for (let i = 0; i < secret.length; i++) difference |= given.charCodeAt(i) ^ secret.charCodeAt(i);
  return difference === 0;
}
