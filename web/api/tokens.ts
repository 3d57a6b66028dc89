import type { Caller, Scope } from "../../core/routes/route.ts";
import type { State } from "../../core/store/state.ts";
import { Problem, quote } from "../../core/util/problem.ts";

/** How many named tokens there may be. */
export const MAX_TOKENS = 100;

/** A named token, without its secret. */
export interface TokenInfo {
  name: string;
  scope: Scope;
  /** Epoch milliseconds. */
  createdAt: number;
}

type Stored = TokenInfo & { sha256: string };

/** A new secret of 256 random bits. */
export function newSecret(): string {
  return crypto.getRandomValues(new Uint8Array(32)).toHex();
}

/** The named tokens. Only a hash is kept; the secrets are random, so it needs no salt or stretch. */
export class Tokens {
  #state: State;
  #byName = new Map<string, { stored: Stored; revoke: AbortController }>();

  constructor(state: State) {
    this.#state = state;
    for (const name of state.keys()) this.#remember(state.get(name) as Stored);
  }

  list(): TokenInfo[] {
    return [...this.#byName.values()].map(({ stored: { sha256: _, ...info } }) => info);
  }

  /** Makes a token, and gives its secret this once. */
  async create(name: string, scope: Scope): Promise<TokenInfo & { token: string }> {
    const token = newSecret();
    const sha256 = await hash(token);
    if (this.#byName.has(name)) {
      throw new Problem(
        409,
        `A token is called ${quote(name)} already. Revoke it, or rename this.`,
      );
    }
    if (this.#byName.size >= MAX_TOKENS) {
      throw new Problem(422, `There are ${MAX_TOKENS} tokens, which is the limit. Revoke one.`);
    }
    const info = { name, scope, createdAt: Date.now() };
    this.#state.set(name, { ...info, sha256 });
    this.#remember({ ...info, sha256 });
    return { ...info, token };
  }

  /** Forgets a token and closes its streams. */
  revoke(name: string): void {
    const token = this.#byName.get(name);
    if (!token) throw new Problem(404, `There is no token ${quote(name)}. See GET /api/tokens.`);
    this.#state.delete(name);
    this.#byName.delete(name);
    token.revoke.abort();
  }

  async identify(secret: string): Promise<Caller | undefined> {
    const sha256 = await hash(secret);
    const token = this.#byName.values().find(({ stored }) => stored.sha256 === sha256);
    return token && { scope: token.stored.scope, revoked: token.revoke.signal };
  }

  #remember(stored: Stored): void {
    this.#byName.set(stored.name, { stored, revoke: new AbortController() });
  }
}

async function hash(secret: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(secret));
  return new Uint8Array(digest).toHex();
}
