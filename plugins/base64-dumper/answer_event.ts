import type * as z from "zod";
import { type BusEvent, type PluginContext, Problem } from "../../core/mod.ts";
import { dumping } from "./conversion.ts";
import type { dataBase64, dataDump } from "./events.ts";
import { chain, concat, feed } from "./stage.ts";

/** The payload of the `data.dump` that answers a `data.base64`. */
export function answerEvent(
  { seq, payload }: BusEvent<z.infer<typeof dataBase64.schema>>,
  devices: PluginContext["devices"],
): z.infer<typeof dataDump.schema> {
  const { base64, id, options = {}, device } = payload;
  if (typeof device === "string" && devices.get(device)?.shared === false) {
    return { seq, id, error: "The bytes are those of a private device. Share it to dump them." };
  }
  const { check, render, reader } = dumping(options);
  const stage = chain(check, render);
  try {
    const output = concat([...feed(stage, [new TextEncoder().encode(base64)])]);
    const dump = new TextDecoder().decode(output);
    const answer = { seq, id, dump, size: reader?.blocks.size, skipped: reader?.skipped };
    return reader?.ignored.length ? { ...answer, ignored: reader.ignored } : answer;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const { line, column } = error.extra as { line: number; column: number };
    return { seq, id, error: error.message, line, column };
  }
}
