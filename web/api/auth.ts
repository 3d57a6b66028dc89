import { parse, serialize } from "hono/utils/cookie";
import { tryDecodeURIComponent } from "hono/utils/url";
import { TOKEN_PROTOCOL } from "../../core/bus/wire.ts";
import type { Caller, Scope } from "../../core/routes/route.ts";
import { Problem } from "../../core/util/problem.ts";
import { Tickets } from "./tickets.ts";
import type { Tokens } from "./tokens.ts";

/** The service's own token. */
export interface MainToken {
  secret: string;
  /** Where a user finds it, as in "the file …". */
  whereabouts: string;
}

const COOKIE_DAYS = 365;

/** Tells who is calling, from a bearer token or from the dashboard's cookie. */
export class Auth {
  readonly tokens: Tokens;
  readonly tickets = new Tickets();
  #main: MainToken | undefined;
  #owner: Caller = { scope: "admin", revoked: new AbortController().signal };

  /** Without a `main` token, everyone is an administrator. */
  constructor(main: MainToken | undefined, tokens: Tokens) {
    this.#main = main;
    this.tokens = tokens;
  }

  /** A sentence that says where to find the token. */
  get hint(): string {
    return `The token is in ${this.#main?.whereabouts}, and in the link printed at start-up.`;
  }

  /** The owner of `secret`. Only a named token costs a promise. */
  identify(secret: string | undefined): Caller | undefined | Promise<Caller | undefined> {
    if (!this.#main) return this.#owner;
    if (secret === undefined) return undefined;
    return sameSecret(secret, this.#main.secret) ? this.#owner : this.tokens.identify(secret);
  }

  /** The caller of `request`: a 401 if unknown, and a 403 if it lacks `scope`. */
  async require(request: Request, scope?: Scope): Promise<Caller> {
    const secret = secretOf(request);
    const caller = await this.identify(secret);
    if (!caller) {
      const cause = secret === undefined ? "No token was sent" : "The token is wrong or revoked";
      throw new Problem(401, `${cause}. Send "Authorization: Bearer <token>". ${this.hint}`);
    }
    if (scope) requireScope(caller, scope);
    return caller;
  }
}

/** Throws a 403 unless `caller` has `scope`. */
export function requireScope(caller: Caller, scope: Scope): void {
  if (caller.scope === "admin" || caller.scope === scope) return;
  throw new Problem(403, `This needs a token with the scope ${scope}; yours has ${caller.scope}.`);
}

/** The token that `request` carries. */
export function secretOf(request: Request): string | undefined {
  const header = request.headers.get("authorization");
  if (header !== null && /^bearer /i.test(header)) return header.slice("bearer ".length).trim();
  const protocol = tokenProtocol(request);
  if (protocol !== undefined) return tryDecodeURIComponent(protocol.slice(TOKEN_PROTOCOL.length));
  const name = cookieName(request);
  return parse(request.headers.get("cookie") ?? "", name)[name];
}

/** The WebSocket subprotocol in which `request` offers a token, percent-encoded. */
export function tokenProtocol(request: Request): string | undefined {
  return request.headers.get("sec-websocket-protocol")?.split(",").map((name) => name.trim())
    .find((name) => name.startsWith(TOKEN_PROTOCOL));
}

/** The `Set-Cookie` value that signs a browser in. */
export function sessionCookie(request: Request, secret: string): string {
  return serialize(cookieName(request), secret, {
    path: "/",
    httpOnly: true,
    sameSite: "Strict",
    secure: request.url.startsWith("https:") ||
      request.headers.get("x-forwarded-proto") === "https",
    maxAge: COOKIE_DAYS * 86_400,
  });
}

/** Cookies ignore ports, so two services on one machine need two names. */
function cookieName(request: Request): string {
  return `blinkbus${new URL(request.url).port}`;
}

/** Takes the same time wherever the two differ. */
function sameSecret(given: string, secret: string): boolean {
  let difference = given.length ^ secret.length;
  for (let i = 0; i < secret.length; i++) difference |= given.charCodeAt(i) ^ secret.charCodeAt(i);
  return difference === 0;
}
