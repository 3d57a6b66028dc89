import * as z from "zod";
import { defineRoute } from "../../core/mod.ts";

const statusSchema = z.object({
  connection: z.enum(["unconfigured", "connecting", "connected"]),
  error: z.string().optional().describe("Why the last attempt to connect failed."),
  duplicate: z.boolean().describe("Whether another live node has this one's name."),
  queued: z.int().describe("Events that the broker has yet to acknowledge."),
  sent: z.int(),
  dropped: z.int().describe("Events lost to a full queue, or refused by the broker."),
  lastDrop: z.string().optional(),
  received: z.int().describe("Events and commands that were accepted."),
  refused: z.int(),
  lastRefusal: z.string().optional(),
  nodes: z.array(z.object({ name: z.string(), online: z.boolean() })),
});
export type Status = z.infer<typeof statusSchema>;

export const getStatus = defineRoute({
  method: "GET",
  path: "status",
  summary: "Show the connection, the queue, the counts since it started and the other nodes",
  response: statusSchema,
});

export const publish = defineRoute({
  method: "POST",
  path: "publish",
  summary: "Publish one message now; it is not queued",
  body: z.strictObject({
    topic: z.string().min(1).max(1000).regex(/^[^+#\p{C}]+$/u, 'expected no "+" or "#"'),
    payload: z.unknown().describe("A string goes as it is, and anything else as JSON."),
    retain: z.boolean().optional(),
  }),
});
