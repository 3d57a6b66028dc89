import * as z from "zod";
import type { Command, Reply } from "../../core/bus/wire.ts";
import type { Core } from "../../core/core.ts";
import type { Caller } from "../../core/routes/route.ts";
import { parseJson } from "../../core/util/json.ts";
import { detailsOf, messageOf, Problem } from "../../core/util/problem.ts";
import { validate } from "../../core/util/validate.ts";
import { requireScope } from "./auth.ts";
import type { Feed } from "./feed.ts";
import { publish } from "./publish.ts";
import { patternList as types } from "./streams.ts";

const id = z.union([z.string().max(100), z.number()], "expected a number or a short string")
  .optional();
const envelope = z.object({ id }, 'expected a command such as {"op": "subscribe", "types": ["*"]}');
const command: z.ZodType<Command> = z.discriminatedUnion("op", [
  z.strictObject({ op: z.literal("subscribe"), id, types, after: z.int().min(0).optional() }),
  z.strictObject({ op: z.literal("unsubscribe"), id, types }),
  z.strictObject({ op: z.literal("publish"), id, events: z.unknown() }),
], 'expected "subscribe", "unsubscribe" or "publish"');

/** Carries out one message from a WebSocket, and gives the reply. */
export function obey({ bus, journal }: Core, feed: Feed, caller: Caller, text: string): Reply {
  let id: string | number | undefined;
  try {
    const message = parseJson(text);
    id = validate(envelope, message).id;
    const asked = validate(command, message);
    let accepted: number | undefined;
    if (asked.op === "subscribe") feed.subscribe(asked.types, asked.after);
    else if (asked.op === "unsubscribe") feed.unsubscribe(asked.types);
    else {
      requireScope(caller, "admin");
      accepted = publish(bus, asked.events, "ws");
    }
    return { op: "ok", id, seq: journal.lastSeq, accepted };
  } catch (error) {
    const status = error instanceof Problem ? error.status : 500;
    return { op: "error", id, status, detail: messageOf(error), ...detailsOf(error) };
  }
}
