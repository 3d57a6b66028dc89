import { Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import { validate } from "../util/validate.ts";
import { ANY_PAYLOAD, CORE_EVENTS } from "./core_events.ts";
import type { EventType } from "./event.ts";
import { isTypeName, typeName } from "./pattern.ts";

/**
 * Events in which a stream reports its own state. They are kept off the bus, where they could be
 * forged.
 */
const STREAM_NOTICES = ["stream.gap", "stream.dropped"];

/** The event types that a bus knows by name. */
export class Catalog {
  #types = new Map(CORE_EVENTS.map((type) => [type.name, type]));
  #owners = new Map<string, string>();

  /** Registers `type` for the plugin `owner`, until disposed. Throws if its name is taken. */
  add(type: EventType, owner: string = "core"): Disposable {
    const { name } = type;
    if (this.#types.has(name) || STREAM_NOTICES.includes(name)) {
      throw new Problem(409, {
        code: "event-type-taken",
        cause: `The event type ${quote(name)} is already declared.`,
      });
    }
    this.#types.set(name, type);
    this.#owners.set(name, owner);
    return {
      [Symbol.dispose]: () => {
        this.#types.delete(name);
        this.#owners.delete(name);
      },
    };
  }

  /**
   * Returns the plugin that declared the type `name`, or `core`. Undefined if the type is unknown.
   */
  ownerOf(name: string): string | undefined {
    const isKnown = this.get(name) !== undefined || STREAM_NOTICES.includes(name);
    return isKnown ? this.#owners.get(name) ?? "core" : undefined;
  }

  /** Returns the type of events called `name`. All `user.*` events share one type. */
  get(name: string): EventType | undefined {
    return this.#types.get(name) ??
      (name.startsWith("user.") ? this.#types.get("user.*") : undefined);
  }

  /** Every known type. */
  list(): EventType[] {
    return [...this.#types.values()];
  }

  /**
   * Validates an event that a client has posted and returns its payload, or throws a 422. `at` is
   * the event's path in the client's message.
   */
  admit(name: string, payload: unknown, at: PropertyKey[] = []): unknown {
    if (!isTypeName(name)) validate(typeName, name, { at: [...at, "type"] });
    const type = this.get(name);
    if (!type?.postable) {
      const postable = this.list().filter((type) => type.postable).map((type) => type.name);
      const cause = type ? "is emitted only by the service." : "is not an event type.";
      const guess = type ? "" : didYouMean(name, postable);
      const where = at.length ? `[${at.join("][")}].type` : "type";
      throw new Problem(422, {
        code: type ? "event-type-not-postable" : "event-type-unknown",
        cause: `${where}: ${quote(name)} ${cause}${guess}`,
        fix: `You can post ${postable.join(", ")}.`,
      });
    }
    const schema = type.postable === true ? type.schema : type.postable;
    return schema === ANY_PAYLOAD ? payload : validate(schema, payload, { at: [...at, "payload"] });
  }
}
