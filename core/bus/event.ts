import type { Schema } from "../util/schema.ts";

/** Something that happened, as listeners receive it. */
export interface BusEvent<Payload = unknown> {
  /** The event type's name, such as `key.down`. */
  readonly type: string;
  /** The emitter: a plugin's id, `http`, or `core`. */
  readonly source: string;
  /** When it happened, in epoch milliseconds. */
  readonly time: number;
  /** A sequence number, which is one more than the previous event's. */
  readonly seq: number;
  /** The event's data, as its type's schema describes it. */
  readonly payload: Payload;
}

/** A named kind of event and the shape of its payload. */
export interface EventType<Payload = unknown> {
  /** Lowercase words joined by dots, such as `build.finished`. */
  readonly name: string;
  /** One sentence for the API reference. */
  readonly description: string;
  /** The shape of the payload. */
  readonly schema: Schema<Payload>;
  /**
   * Lets clients post events of this type. Either `true`, or a schema that turns posted data into
   * the payload.
   */
  readonly postable?: true | Schema<Payload>;
  /** Payload fields that leave the process as `null` unless `payload.device` is shared. */
  readonly privateFields?: readonly string[];
}

/**
 * Declares an event type, so that `on` and `emit` know its payload.
 *
 * @example
 * ```ts
 * const built = defineEvent({
 *   name: "build.finished",
 *   description: "A build ended.",
 *   schema: z.object({ ok: z.boolean() }),
 * });
 * bus.on(built, ({ payload }) => console.log(payload.ok));
 * ```
 */
export function defineEvent<Payload>(type: EventType<Payload>): EventType<Payload> {
  return type;
}
