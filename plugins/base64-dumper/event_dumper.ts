import type * as z from "zod";
import { createDumpConversion } from "./conversion.ts";
import type { dataDump } from "./events.ts";
import type { DumpOptions } from "./options.ts";
import { PasteProblem } from "./paste/errors.ts";
import { chain, concat, runStage } from "./stage.ts";

/** The job that dumps the text of a `data.base64` event in the worker. */
export default class EventDumper {
  dump(
    base64: string,
    options: Partial<DumpOptions>,
  ): Omit<z.infer<typeof dataDump.schema>, "seq"> {
    const { check, render, reader } = createDumpConversion(options);
    try {
      const input = new TextEncoder().encode(base64);
      const output = concat([...runStage(chain(check, render), [input])]);
      const dump = new TextDecoder().decode(output);
      const answer = { dump, size: reader?.blocks.size, skipped: reader?.skipped };
      return reader?.ignored.length ? { ...answer, ignored: reader.ignored } : answer;
    } catch (error) {
      if (!(error instanceof PasteProblem)) throw error;
      const { line, column } = error.error;
      return { error: error.message, line, column };
    }
  }
}
