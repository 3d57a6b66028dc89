import * as z from "zod";
import { defineEvent, defineRoute } from "../../core/mod.ts";
import { origin, signalRequest, signalSchema } from "./schema.ts";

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
    origin,
    reason: z.enum(["expired", "cancelled", "replaced"]),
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
    warning: z.string().optional().describe("Set if it reaches no physical light."),
  }),
  status: 201,
});

export const checkSignal = defineRoute({
  method: "POST",
  path: "check",
  summary: "Check a signal, and show nothing",
  body: signalRequest,
});

export const listSignals = defineRoute({
  method: "GET",
  path: "signals",
  summary: "List the signals, the top one first",
  response: z.array(signalSchema),
});

export const cancelSignal = defineRoute({
  method: "DELETE",
  path: "signals/{id}",
  summary: "Cancel a signal, given its id or its key",
  scope: "signal",
  params: z.object({ id: z.string() }),
});
