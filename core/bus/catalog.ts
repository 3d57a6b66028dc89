import { Problem, quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import { validate } from "../util/validate.ts";
import { ANY_PAYLOAD, CORE_EVENTS } from "./core_events.ts";
import type { EventType } from "./event.ts";
import { isTypeName, typeName } from "./pattern.ts";

/** What a stream says of itself. These are never on the bus, where they could be forged. */
const STREAM_NOTICES = ["stream.gap", "stream.dropped"];

/** The event types that a bus knows by name. */
export class Catalog {
  #types = new Map(CORE_EVENTS.map((type) => [type.name, type]));
  #owners = new Map<string, string>();

  /** Makes `type` known until disposed, as the plugin `owner`'s. Throws if its name is taken. */
  add(type: EventType, owner: string = "core"): Disposable {
    const { name } = type;
    if (this.#types.has(name) || STREAM_NOTICES.includes(name)) {
      throw new Problem(409, `The event type ${quote(name)} is already declared.`);
    }
    this.#types.set(name, type);
    this.#owners.set(name, owner);
    return { [Symbol.dispose]: () => void (this.#types.delete(name), this.#owners.delete(name)) };
  }

  /** The plugin that has declared the type `name`, or `core`; undefined if nobody has. */
  ownerOf(name: string): string | undefined {
    const isKnown = this.get(name) !== undefined || STREAM_NOTICES.includes(name);
    return isKnown ? this.#owners.get(name) ?? "core" : undefined;
  }

  /** The type that governs events called `name`. */
  get(name: string): EventType | undefined {
    return this.#types.get(name) ??
      (name.startsWith("user.") ? this.#types.get("user.*") : undefined);
  }

  /** Every known type. */
  list(): EventType[] {
    return [...this.#types.values()];
  }

  /**
   * Turns what a client posted into a payload, or throws a 422. `at` is where the event lies in
   * the client's message.
   */
  admit(name: string, payload: unknown, at: PropertyKey[] = []): unknown {
    if (!isTypeName(name)) validate(typeName, name, { at: [...at, "type"] });
    const type = this.get(name);
    if (!type?.postable) {
      const postable = this.list().filter((type) => type.postable).map((type) => type.name);
      const cause = type ? "is emitted only by the service." : "is not an event type.";
      const guess = type ? "" : didYouMean(name, postable);
      const where = at.length ? `[${at.join("][")}].type` : "type";
      throw new Problem(
        422,
        `${where}: ${quote(name)} ${cause}${guess} You can post ${postable.join(", ")}.`,
      );
    }
    const schema = type.postable === true ? type.schema : type.postable;
    return schema === ANY_PAYLOAD ? payload : validate(schema, payload, { at: [...at, "payload"] });
  }
}
