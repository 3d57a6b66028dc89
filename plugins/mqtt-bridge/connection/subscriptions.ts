import type { MqttClient } from "mqtt";
import { causeAndFix, type ErrorDetails } from "../../../core/mod.ts";

/** Resolves to undefined when the broker grants a subscription, or else to the error. */
export type SubscribeResult = Promise<ErrorDetails | undefined>;

/** The subscriptions of one connection, with the broker's answer to each. */
export class Subscriptions {
  #client: MqttClient;
  #resultByFilter = new Map<string, SubscribeResult>();
  #refusalByFilter = new Map<string, string>();

  constructor(client: MqttClient) {
    this.#client = client;
  }

  /**
   * Subscribes to both lists of filters, and unsubscribes from all others. `noLocalFilters` get
   * MQTT 5's "No Local" option, which stops the broker from sending our own messages back to us.
   */
  update(noLocalFilters: readonly string[], otherFilters: readonly string[]): void {
    const wanted = new Set([...noLocalFilters, ...otherFilters]);
    for (const filter of this.#resultByFilter.keys()) {
      if (wanted.has(filter)) continue;
      this.#resultByFilter.delete(filter);
      this.#refusalByFilter.delete(filter);
      this.#client.unsubscribe(filter);
    }
    for (const filter of wanted) {
      if (this.#resultByFilter.has(filter)) continue;
      this.#resultByFilter.set(filter, this.#subscribe(filter, noLocalFilters.includes(filter)));
    }
  }

  /** Returns the broker's answer for `filter`, or undefined if there is no such subscription. */
  resultOf(filter: string): SubscribeResult | undefined {
    return this.#resultByFilter.get(filter);
  }

  /** Returns the error message for the first of `filters` that the broker refused, if any. */
  firstRefusal(filters: readonly string[]): string | undefined {
    for (const [filter, refusal] of this.#refusalByFilter) {
      if (filters.includes(filter)) return refusal;
    }
    return undefined;
  }

  async #subscribe(filter: string, noLocal: boolean): SubscribeResult {
    try {
      // "Retain As Published" (rap) keeps the retain flag on live messages, so we can refuse
      // retained messages.
      await this.#client.subscribeAsync(filter, { qos: 0, nl: noLocal, rap: true });
    } catch (error) {
      // mqtt.js attaches the broker's SUBACK packet to the error of a refusal.
      const isRefusal = error instanceof Error && "packet" in error && error.packet;
      if (!isRefusal) {
        return { code: "mqtt-not-connected", cause: "The connection to the broker was lost." };
      }
      const refusal = {
        code: "mqtt-subscription-refused",
        cause: `The broker refuses a subscription to ${filter}.`,
        fix: "Check its access rules.",
      };
      if (this.#resultByFilter.has(filter)) this.#refusalByFilter.set(filter, causeAndFix(refusal));
      return refusal;
    }
  }
}
