import { Problem } from "../../../core/mod.ts";
import type { OptionFormatter } from "./options.ts";
import { formatPhrase, mentionsOption, option, type Phrase, phrase } from "./phrase.ts";

/** Like the core's `ErrorDetails`, but the fix may mention options. */
export interface TableErrorDetails {
  code: string;
  cause: string;
  fix?: Phrase;
}

/** Further members of the problem's JSON. */
interface Members {
  line?: number;
  /** Present if the user only has to choose a column. It lists names that `column` accepts. */
  columns?: string[];
}

/** A reason why a text cannot be read. `ColumnReader` turns it into a `Problem` for its caller. */
export class TableError extends Error {
  constructor(readonly details: TableErrorDetails, readonly members: Members = {}) {
    super(details.cause);
  }

  /** Returns a 422. If the fix mentions an option, `fixParts` lets a client rephrase the fix. */
  toProblem(formatOption: OptionFormatter): Problem {
    const { code, cause, fix = "" } = this.details;
    const details = { code, cause, fix: formatPhrase(fix, formatOption) || undefined };
    const members = mentionsOption(fix) ? { ...this.members, fixParts: fix } : { ...this.members };
    return new Problem(422, details, members);
  }
}

/** Returns an error whose cause starts with "Line 3: ". */
export function lineError(line: number, details: TableErrorDetails, members?: Members): TableError {
  const cause = `Line ${line}: ${details.cause}`;
  return new TableError({ ...details, cause }, { line, ...members });
}

/** The fix for a row that may or may not be data. */
export function chooseSkipOrData(name: "comments" | "summaries"): Phrase {
  return phrase`Add ${option(name, "skip")} or ${option(name, "data")}.`;
}
