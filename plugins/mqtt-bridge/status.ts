import * as z from "zod";
import { defineRoute } from "../../core/mod.ts";

const statusSchema = z.object({
  connection: z.enum(["unconfigured", "connecting", "connected"]),
  protocol: z.enum(["3.1.1", "5"]).optional().describe("The version of MQTT, while connected."),
  error: z.string().optional().describe("Why the last attempt to connect failed."),
  duplicate: z.boolean().describe("Whether another live node has this one's name."),
  queued: z.int().describe("Events that the broker has yet to acknowledge."),
  sent: z.int(),
  dropped: z.int().describe("Events lost to a full queue, refused by the broker, or missed."),
  missed: z.int().describe("Those of them that other nodes sent, and that did not arrive."),
  lastDrop: z.string().optional(),
  received: z.int().describe("Events and commands that were accepted."),
  refused: z.int(),
  lastRefusal: z.string().optional(),
  nodes: z.array(z.object({ name: z.string(), online: z.boolean() })),
});
export type Status = z.infer<typeof statusSchema>;

const topic = z.string().min(1).max(1000).regex(/^[^+#\p{C}]+$/u, 'expected no "+" or "#"');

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
    topic,
    payload: z.unknown().describe("A string goes as it is, and anything else as JSON."),
    retain: z.boolean().optional(),
  }),
});

export const read = defineRoute({
  method: "POST",
  path: "read",
  summary: "Give the last message on a topic, and follow that topic for five minutes",
  body: z.strictObject({
    topic: topic.regex(/^(?!\$share(\/|$))/, "expected a topic, and no shared subscription"),
  }),
  response: z.object({
    payload: z.string().nullable().describe("Its text, or null if there has been none."),
  }),
});
