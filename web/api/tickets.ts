import { newSecret } from "./tokens.ts";

/** How long a ticket is valid. A browser can be slow to start, as on a Raspberry Pi. */
export const TICKET_LIFETIME_MS = 120_000;
/** How many unused tickets are kept. Issuing one more discards the oldest. */
export const MAX_TICKETS = 16;

/**
 * Short-lived, single-use substitutes for tokens. A sign-in link holds a ticket because other users
 * may be able to read the link, for example on a command line or in a browser's history.
 */
export class Tickets {
  #unused = new Map<string, { secret: string; expiresAt: number }>();

  /** Creates a ticket for the token `secret`. */
  issue(secret: string): string {
    const ticket = newSecret();
    this.#unused.set(ticket, { secret, expiresAt: performance.now() + TICKET_LIFETIME_MS });
    if (this.#unused.size > MAX_TICKETS) {
      const [oldest] = this.#unused.keys();
      this.#unused.delete(oldest);
    }
    return ticket;
  }

  /**
   * Uses up `ticket` and returns its token. Returns undefined if the ticket is unknown, used or
   * expired.
   */
  redeem(ticket: string): string | undefined {
    const entry = this.#unused.get(ticket);
    this.#unused.delete(ticket);
    return entry && performance.now() < entry.expiresAt ? entry.secret : undefined;
  }
}
