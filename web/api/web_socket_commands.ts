import * as z from "zod";
import type { Command, Reply } from "../../core/bus/wire.ts";
import type { Core } from "../../core/core.ts";
import type { Caller } from "../../core/routes/route.ts";
import { parseJson } from "../../core/util/json.ts";
import { detailsOf, messageOf, Problem } from "../../core/util/problem.ts";
import { validate } from "../../core/util/validate.ts";
import { requireScope } from "./auth.ts";
import { publish } from "./publish.ts";
import type { StreamQueue } from "./stream_queue.ts";
import { patternList as types } from "./streams.ts";

const id = z.union([z.string().max(100), z.number()], "expected a number or a short string")
  .optional();
/** The id is parsed first, so that even the reply to an invalid command can carry it. */
const envelopeSchema = z.object(
  { id },
  'expected a command such as {"op": "subscribe", "types": ["*"]}',
);
const commandSchema: z.ZodType<Command> = z.discriminatedUnion("op", [
  z.strictObject({ op: z.literal("subscribe"), id, types, after: z.int().min(0).optional() }),
  z.strictObject({ op: z.literal("unsubscribe"), id, types }),
  z.strictObject({ op: z.literal("publish"), id, events: z.unknown() }),
], 'expected "subscribe", "unsubscribe" or "publish"');

/** Runs one command from a WebSocket, and returns the reply. An error becomes a reply too. */
export function handleCommand(
  { bus, journal }: Core,
  queue: StreamQueue,
  caller: Caller,
  text: string,
): Reply {
  let id: string | number | undefined;
  try {
    const json = parseJson(text);
    id = validate(envelopeSchema, json).id;
    const command = validate(commandSchema, json);
    let accepted: number | undefined;
    switch (command.op) {
      case "subscribe":
        queue.subscribe(command.types, command.after);
        break;
      case "unsubscribe":
        queue.unsubscribe(command.types);
        break;
      case "publish":
        requireScope(caller, "admin");
        accepted = publish(bus, command.events, "ws");
        break;
    }
    return { op: "ok", id, seq: journal.lastSeq, accepted };
  } catch (error) {
    const status = error instanceof Problem ? error.status : 500;
    return { op: "error", id, status, detail: messageOf(error), ...detailsOf(error) };
  }
}
