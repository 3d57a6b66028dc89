import type * as z from "zod";
import { Problem } from "../../core/mod.ts";
import { dumping } from "./conversion.ts";
import type { dataDump } from "./events.ts";
import type { DumpOptions } from "./options.ts";
import { chain, concat, feed } from "./stage.ts";

/** Dumps the text of a `data.base64`, as a job. */
export default class EventDumper {
  dump(
    base64: string,
    options: Partial<DumpOptions>,
  ): Omit<z.infer<typeof dataDump.schema>, "seq"> {
    const { check, render, reader } = dumping(options);
    try {
      const output = concat([...feed(chain(check, render), [new TextEncoder().encode(base64)])]);
      const dump = new TextDecoder().decode(output);
      const answer = { dump, size: reader?.blocks.size, skipped: reader?.skipped };
      return reader?.ignored.length ? { ...answer, ignored: reader.ignored } : answer;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const { line, column } = error.extra as { line: number; column: number };
      return { error: error.message, line, column };
    }
  }
}
