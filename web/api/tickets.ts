import { newSecret } from "./tokens.ts";

/** How long a ticket can be used. A browser on a small board takes a while to start. */
export const TICKET_MS = 120_000;
/** How many may be unused. One more takes the place of the oldest. */
export const MAX_TICKETS = 16;

/** One-time stand-ins for tokens, for places that others can read: a command line, a history. */
export class Tickets {
  #unused = new Map<string, { secret: string; until: number }>();

  /** Makes a ticket for the token `secret`. */
  issue(secret: string): string {
    const ticket = newSecret();
    this.#unused.set(ticket, { secret, until: performance.now() + TICKET_MS });
    if (this.#unused.size > MAX_TICKETS) this.#unused.delete(this.#unused.keys().next().value!);
    return ticket;
  }

  /** The token that `ticket` stands for, this once. */
  redeem(ticket: string): string | undefined {
    const found = this.#unused.get(ticket);
    this.#unused.delete(ticket);
    return found && performance.now() < found.until ? found.secret : undefined;
  }
}
