import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { decodeJson } from "../../../core/routes/body.ts";
import { Problem } from "../../../core/util/problem.ts";
import { validate } from "../../../core/util/validate.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";
import { MAX_BATCH, postedEvent, publish } from "../publish.ts";
import { serverSentEvents } from "../server_sent_events.ts";
import { patternList, type Streams } from "../streams.ts";
import { webSocket } from "../web_socket.ts";

const types = z.string().describe(
  "Comma-separated event types and prefixes, such as key.*,light.changed",
);
/** An event's `seq` is its sequence number, with which a client resumes a stream. */
const seq = z.string().regex(/^\d{1,16}$/, "expected the seq of an event").transform(Number)
  .describe("The seq of the event to resume after");

/** Returns the routes that emit and stream events. */
export function eventEndpoints(core: Core, streams: Streams): Endpoint[] {
  return [
    endpoint({
      method: "POST",
      path: "/api/events",
      summary: "Emit an event, or a batch; if any event is invalid, none is emitted",
      accepts: ["application/json"],
      body: z.union([postedEvent, z.array(postedEvent).max(MAX_BATCH)]),
      response: z.object({ accepted: z.int() }),
      status: 202,
    }, async ({ bytes }) => {
      const posted = decodeJson(await bytes());
      if (posted === undefined) {
        throw new Problem(400, {
          code: "body-empty",
          cause: "The body is empty.",
          fix: "Send an event as JSON.",
        });
      }
      return { accepted: publish(core.bus, posted, "http") };
    }),
    endpoint({
      method: "GET",
      path: "/api/events",
      summary: "Stream events as Server-Sent Events; send Last-Event-ID to resume",
      query: z.object({ types: types.default("*"), after: seq.optional() }),
      produces: "text/event-stream",
    }, ({ query, request }, { revoked }) => {
      const lastEventId = request.headers.get("last-event-id");
      return serverSentEvents(core.journal, streams, revoked, {
        patterns: parsePatterns(query.types || "*"),
        after: lastEventId ? validate(seq, lastEventId, { at: ["Last-Event-ID"] }) : query.after,
      });
    }),
    endpoint({
      method: "GET",
      path: "/api/ws",
      summary: "Open a WebSocket to subscribe, unsubscribe and (as admin) publish",
      query: z.object({ types: types.optional(), after: seq.optional() }),
      status: 101,
    }, ({ query: { types, after }, request }, caller) => {
      const patterns = types ? parsePatterns(types) : [];
      return webSocket(core, streams, request, caller, { patterns, after });
    }),
  ];
}

function parsePatterns(list: string): string[] {
  return validate(patternList, list.split(",").map((type) => type.trim()), { at: ["types"] });
}
