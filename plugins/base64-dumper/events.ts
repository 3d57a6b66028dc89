import * as z from "zod";
import { defineEvent } from "../../core/mod.ts";
import { dumpFields } from "./options.ts";

/** Events and their dumps pass through the main thread, so longer texts must use `POST dump`. */
const MAX_EVENT_CHARACTERS = 65_536;

export const dataBase64 = defineEvent({
  name: "data.base64",
  description: "Bytes as base64, which the dumper answers with data.dump.",
  schema: z.looseObject({
    base64: z.string().max(
      MAX_EVENT_CHARACTERS,
      `expected at most ${MAX_EVENT_CHARACTERS} characters; send more to POST dump`,
    ),
    id: z.union([z.string().max(200), z.number()]).optional().describe(
      "Any id of yours. It is repeated in the answer.",
    ),
    options: z.strictObject(dumpFields).optional().describe("The same options as for POST dump."),
  }),
  postable: true,
});

export const dataDump = defineEvent({
  name: "data.dump",
  description: "The answer to a data.base64 event: a dump or an error.",
  schema: z.object({
    seq: z.int().describe("The seq of the event that is answered."),
    id: z.union([z.string(), z.number()]).optional(),
    dump: z.string().optional(),
    size: z.int().optional().describe("How many bytes were decoded."),
    skipped: z.int().optional(),
    ignored: z.array(z.string()).optional().describe(
      "The kinds of text that were not decoded, such as label.",
    ),
    error: z.string().optional(),
    line: z.int().optional(),
    column: z.int().optional(),
  }),
});
