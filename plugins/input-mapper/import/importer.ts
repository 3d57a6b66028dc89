import { decodeJson, decodeText, DEFAULT_MAX_BYTES, Problem } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import type { ImportReport } from "../api/routes.ts";
import { Draft, type ImportOptions, type Line } from "./draft.ts";
import { hasKeydSections, importKeyd } from "./keyd.ts";
import { importTriggerhappy } from "./triggerhappy.ts";

/** The maximum number of lines in a keyd or triggerhappy file, without blank lines and comments. */
export const MAX_LINES = 2000;

/** The other programs whose files can be converted. */
const CONVERTERS = {
  // In keyd, "#" starts a comment only at the start of a line. Elsewhere it is a key.
  keyd: { comment: /^#.*/s, addLines: importKeyd },
  triggerhappy: { comment: /#.*/s, addLines: importTriggerhappy },
};

type Format = "export" | keyof typeof CONVERTERS;
/** The report of an import, with the new config as `next`. */
type ImportResult = ImportReport & { next: unknown };

/** Reads an exported config, a keyd file or a triggerhappy file. The service runs this as a job. */
export default class Importer {
  /**
   * Returns the config that results from importing a file. An export replaces the current config,
   * and the other formats add to it. The result is not validated until it is saved.
   */
  read(bytes: Uint8Array, options: ImportOptions): ImportResult {
    const text = decodeText(bytes, "windows-1252");
    const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
    const format = detectFormat(lines);
    const result = format === "export"
      ? readExport(bytes, text)
      : convert(format, lines, isUnicode(bytes), options);
    if (new Blob([JSON.stringify(result.next)]).size > DEFAULT_MAX_BYTES) throw configTooLarge();
    return result;
  }
}

function detectFormat(lines: string[]): Format {
  const firstLine = lines.find(Boolean);
  if (!firstLine) {
    throw new Problem(400, {
      code: "import-file-empty",
      cause: "The file is empty.",
      fix: "Send a keyd or triggerhappy file, or an export.",
    });
  }
  if (firstLine.startsWith("{")) return "export";
  if (hasKeydSections(lines)) return "keyd";
  // A JSON array is not a valid export, but the errors for an export explain that best.
  if (firstLine.startsWith("[")) return "export";

  // This finds a line that starts a JSON object: `{` alone, or `{` followed by a quoted name.
  const jsonStart = lines.findIndex((line) => /^\{\s*("|$)/.test(line));
  if (jsonStart > 0) {
    throw new Problem(422, {
      code: "import-text-before-json",
      cause: `There is text before the JSON, which starts on line ${jsonStart + 1}.`,
      fix: "Remove that text.",
    });
  }
  return "triggerhappy";
}

function readExport(bytes: Uint8Array, text: string): ImportResult {
  // The saved config would have all of these commas and brackets. Counting them first avoids
  // parsing millions of objects only to refuse them.
  const punctuation = text.replace(/[^,[\]{}]+/g, "");
  if (punctuation.length > DEFAULT_MAX_BYTES) throw configTooLarge();
  const next = decodeJson(bytes) as Partial<Config>;
  return { next, imported: next.bindings?.length ?? 0, skipped: [] };
}

function convert(
  format: keyof typeof CONVERTERS,
  lines: string[],
  isUnicode: boolean,
  options: ImportOptions,
): ImportResult {
  const { comment, addLines } = CONVERTERS[format];
  const content = removeComments(lines, comment);
  const draft = new Draft(options.config, isUnicode);
  addLines(draft, content, options);
  const { report } = draft;
  if (report.imported > 0) return { ...report, next: draft.config };

  const [skipped] = report.skipped;
  const reason = skipped ? `Line ${skipped.line}: ${skipped.reason}` : "It has no bindings.";
  const cause = `Nothing in the file could be imported. ${reason}`;
  throw new Problem(422, { code: "nothing-imported", cause }, { ...report });
}

/** Returns the lines that are not empty once their comments are removed, with their numbers. */
function removeComments(lines: string[], comment: RegExp): Line[] {
  const content: Line[] = [];
  lines.forEach((line, index) => {
    const text = line.replace(comment, "").trimEnd();
    if (text !== "") content.push({ number: index + 1, text });
    if (content.length > MAX_LINES) {
      throw new Problem(413, {
        code: "import-too-many-lines",
        cause: `The file has more than ${MAX_LINES} lines.`,
        fix: "Split it into several files.",
      });
    }
  });
  return content;
}

/** Whether the file is valid UTF-8 or UTF-16. */
function isUnicode(bytes: Uint8Array): boolean {
  try {
    decodeText(bytes);
    return true;
  } catch {
    return false;
  }
}

function configTooLarge(): Problem {
  return new Problem(413, {
    code: "import-too-large",
    cause: `The config would be over ${DEFAULT_MAX_BYTES} bytes.`,
    fix: "Import a smaller file.",
  });
}
