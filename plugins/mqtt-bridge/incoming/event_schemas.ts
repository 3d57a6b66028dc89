/** The schemas that validate events from other nodes. @module */

import * as z from "zod";
import { actionName, deviceId, isKeyCode } from "../../../core/mod.ts";
import { stampSchema } from "../stamp.ts";

/** The latest time that a `Date` can hold. */
const MAX_DATE_MS = 8.64e15;

/** The body of a message on `events/<type>`. */
export const eventEnvelope = z.object({
  time: z.number().min(0).max(MAX_DATE_MS).optional(),
  /** The event's number on the sender's bus. Together with `time`, it identifies the event. */
  seq: z.number().optional(),
  /** How many times the events that caused this event have crossed the broker. */
  hops: z.int().min(0).default(0),
  payload: z.unknown().optional(),
  /** The metadata that reveals lost and late events. */
  stamp: stampSchema.optional(),
}, 'expected an event such as {"payload": 1}');

const distance = z.number().min(-1e6).max(1e6);

export const keyPayload = z.object({
  code: z.string().refine(isKeyCode, "expected a KeyboardEvent.code").nullable(),
  device: deviceId,
  repeat: z.boolean().optional(),
});

export const pointerPayload = z.object({ dx: distance, dy: distance, device: deviceId });

export const tapPayload = z.object({
  input: z.string().max(200),
  device: deviceId,
  amount: distance.optional(),
});

export const actionPayload = z.object({ name: actionName, amount: z.number() });

export const lightPayload = z.looseObject({ id: z.string().max(200) });
