import * as z from "zod";
import { defineEvent, defineRoute } from "../../core/mod.ts";
import { originSchema, signalRequest, signalSchema } from "./schema.ts";

const removalReason = z.enum(["expired", "cancelled", "replaced"]);
export type RemovalReason = z.infer<typeof removalReason>;

export const signalAdded = defineEvent({
  name: "signal.added",
  description: "A signal began.",
  schema: signalSchema,
});

export const signalRemoved = defineEvent({
  name: "signal.removed",
  description: "A signal ended.",
  schema: z.object({
    id: z.string(),
    key: z.string().optional(),
    origin: originSchema,
    reason: removalReason,
  }),
});

export const showSignal = defineRoute({
  method: "POST",
  path: "signals",
  summary: "Show a pattern on the lights",
  scope: "signal",
  body: signalRequest,
  response: z.object({
    id: z.string(),
    warning: z.string().optional().describe("Present if no physical light shows the signal."),
  }),
  status: 201,
});

export const checkSignal = defineRoute({
  method: "POST",
  path: "check",
  summary: "Validate a signal without showing it",
  body: signalRequest,
});

export const listSignals = defineRoute({
  method: "GET",
  path: "signals",
  summary: "List the signals, the highest priority first",
  response: z.array(signalSchema),
});

export const cancelSignal = defineRoute({
  method: "DELETE",
  path: "signals/{id}",
  summary: "Cancel a signal, given its id or its key",
  scope: "signal",
  params: z.object({ id: z.string() }),
});
