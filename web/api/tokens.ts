import type { Caller, Scope } from "../../core/routes/route.ts";
import type { State } from "../../core/store/state.ts";
import { Problem, quote } from "../../core/util/problem.ts";

/** The maximum number of named tokens. */
export const MAX_TOKENS = 100;

/** A named token, without its secret. */
export interface TokenInfo {
  name: string;
  scope: Scope;
  /** Epoch milliseconds. */
  createdAt: number;
}

type StoredToken = TokenInfo & { sha256: string };

/** Returns a new secret of 256 random bits. */
export function newSecret(): string {
  return crypto.getRandomValues(new Uint8Array(32)).toHex();
}

/**
 * The tokens that users create, each with a name and a scope. Only a hash of each secret is stored.
 * The secrets are long and random, so the hash needs no salt or key stretching.
 */
export class Tokens {
  #state: State;
  #byName = new Map<string, { stored: StoredToken; revocation: AbortController }>();

  constructor(state: State) {
    this.#state = state;
    for (const name of state.keys()) this.#cache(state.get(name) as StoredToken);
  }

  list(): TokenInfo[] {
    return [...this.#byName.values()].map(({ stored: { sha256: _, ...info } }) => info);
  }

  /** Creates a token. The result is the only place where its secret ever appears. */
  async create(name: string, scope: Scope): Promise<TokenInfo & { token: string }> {
    const token = newSecret();
    const sha256 = await sha256Of(token);
    if (this.#byName.has(name)) {
      throw new Problem(409, {
        code: "token-name-taken",
        cause: `A token called ${quote(name)} already exists.`,
        fix: "Revoke it, or choose another name.",
      });
    }
    if (this.#byName.size >= MAX_TOKENS) {
      throw new Problem(422, {
        code: "too-many-tokens",
        cause: `There are ${MAX_TOKENS} tokens, which is the limit.`,
        fix: "Revoke one.",
      });
    }
    const info = { name, scope, createdAt: Date.now() };
    this.#state.set(name, { ...info, sha256 });
    this.#cache({ ...info, sha256 });
    return { ...info, token };
  }

  /** Deletes a token and closes its streams. */
  revoke(name: string): void {
    const token = this.#byName.get(name);
    if (!token) {
      throw new Problem(404, {
        code: "token-not-found",
        cause: `There is no token ${quote(name)}.`,
        fix: "See GET /api/tokens.",
      });
    }
    this.#state.delete(name);
    this.#byName.delete(name);
    token.revocation.abort();
  }

  /** Returns the caller whose token has this `secret`, if there is one. */
  async identify(secret: string): Promise<Caller | undefined> {
    const sha256 = await sha256Of(secret);
    const token = this.#byName.values().find(({ stored }) => stored.sha256 === sha256);
    return token && { scope: token.stored.scope, revoked: token.revocation.signal };
  }

  #cache(stored: StoredToken): void {
    this.#byName.set(stored.name, { stored, revocation: new AbortController() });
  }
}

async function sha256Of(secret: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(secret));
  return new Uint8Array(digest).toHex();
}
