import type { MqttClient } from "mqtt";

/** Why the broker refused a subscription, or undefined once it has granted it. */
export type Verdict = Promise<string | undefined>;

/** What one connection follows. */
export class Subscriptions {
  #client: MqttClient;
  #verdicts = new Map<string, Verdict>();
  #refusals = new Map<string, string>();

  constructor(client: MqttClient) {
    this.#client = client;
  }

  /** Follows just these. MQTT 5 keeps our own messages from coming back through `filters`. */
  set(filters: readonly string[], topics: readonly string[]): void {
    const wanted = new Set([...filters, ...topics]);
    for (const filter of this.#verdicts.keys()) {
      if (wanted.has(filter)) continue;
      this.#verdicts.delete(filter);
      this.#refusals.delete(filter);
      this.#client.unsubscribe(filter);
    }
    for (const filter of wanted) {
      this.#verdicts.getOrInsertComputed(filter, () => this.#add(filter, filters.includes(filter)));
    }
  }

  /** The broker's answer to one of them. */
  verdict(filter: string): Verdict | undefined {
    return this.#verdicts.get(filter);
  }

  /** Why the broker has refused one of these, if it has. */
  refusal(filters: readonly string[]): string | undefined {
    return [...this.#refusals].find(([filter]) => filters.includes(filter))?.[1];
  }

  async #add(filter: string, noLocal: boolean): Verdict {
    try {
      await this.#client.subscribeAsync(filter, { qos: 0, nl: noLocal, rap: true });
    } catch (error) {
      const isRefusal = error instanceof Error && "packet" in error && error.packet;
      if (!isRefusal) return "The connection to the broker was lost.";
      const refusal = `The broker refuses a subscription to ${filter}. Check its access rules.`;
      if (this.#verdicts.has(filter)) this.#refusals.set(filter, refusal);
      return refusal;
    }
  }
}
