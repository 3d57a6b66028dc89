import * as z from "zod";
import { defineRoute } from "../../core/mod.ts";

const statusSchema = z.object({
  connection: z.enum(["unconfigured", "connecting", "connected"]),
  protocol: z.enum(["3.1.1", "5"]).optional().describe("The version of MQTT, while connected."),
  error: z.string().optional().describe("Why the last attempt to connect failed."),
  duplicate: z.boolean().describe("Whether another live node has the same name as this node."),
  queued: z.int().describe("Events that the broker has yet to acknowledge."),
  sent: z.int(),
  dropped: z.int().describe("Events lost to a full queue, refused by the broker, or missed."),
  missed: z.int().describe("Events from other nodes that did not arrive. Included in dropped."),
  lastDrop: z.string().optional(),
  received: z.int().describe("Events and commands that were accepted."),
  refused: z.int(),
  lastRefusal: z.string().optional(),
  nodes: z.array(z.object({ name: z.string(), online: z.boolean() })),
});
export type Status = z.infer<typeof statusSchema>;

/** A topic without wildcards or control characters. */
const topic = z.string().min(1).max(1000).regex(/^[^+#\p{C}]+$/u, 'expected no "+" or "#"');

export const getStatus = defineRoute({
  method: "GET",
  path: "status",
  summary: "Show the connection, the queue, the message counters and the other nodes",
  response: statusSchema,
});

export const publishMessage = defineRoute({
  method: "POST",
  path: "publish",
  summary: "Publish one message now; it is not queued",
  body: z.strictObject({
    topic,
    payload: z.unknown().describe("A string is sent unchanged. Any other value is sent as JSON."),
    retain: z.boolean().optional(),
  }),
});

export const readTopic = defineRoute({
  method: "POST",
  path: "read",
  summary: "Return the last message on a topic, and stay subscribed for five minutes",
  body: z.strictObject({
    // MQTT reserves `$share/…` for subscriptions that several clients share.
    topic: topic.regex(/^(?!\$share(\/|$))/, "expected a topic, not a shared subscription"),
  }),
  response: z.object({
    payload: z.string().nullable().describe("The message's text, or null if there has been none."),
  }),
});
