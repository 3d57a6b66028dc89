import * as z from "zod";
import type { Bus } from "../../core/bus/bus.ts";
import { Problem } from "../../core/util/problem.ts";
import { validate } from "../../core/util/validate.ts";

/** The maximum number of events in one batch. */
export const MAX_BATCH = 1000;

/** An event as a client sends it. Other fields are ignored, so a received event can be resent. */
export const postedEvent: z.ZodType<{ type: string; payload?: unknown }> = z.object(
  { type: z.string(), payload: z.unknown().optional() },
  'expected an event such as {"type": "user.hello"}',
);

/**
 * Emits a client's event or batch, and returns the count. If any event is invalid, none is emitted.
 */
export function publish(bus: Bus, posted: unknown, source: string): number {
  const isBatch = Array.isArray(posted);
  const events: unknown[] = isBatch ? posted : [posted];
  if (events.length > MAX_BATCH) {
    throw new Problem(413, {
      code: "event-batch-too-large",
      cause: `The batch has ${events.length} events and the limit is ${MAX_BATCH}.`,
      fix: "Split it into smaller batches.",
    });
  }
  const validated = events.map((event, index) => {
    const errorPath = isBatch ? [index] : [];
    const { type, payload } = validate(postedEvent, event, { at: errorPath });
    // `admit` throws unless clients may post this event type, and returns the validated payload.
    return { type, payload: bus.catalog.admit(type, payload, errorPath) };
  });
  for (const { type, payload } of validated) bus.emit(type, payload, { source });
  return validated.length;
}
