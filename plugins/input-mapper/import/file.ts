import { decodeJson, decodeText, DEFAULT_MAX_BYTES, Problem } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import type { Imported } from "../api/routes.ts";
import { Draft, type ImportOptions, type Line } from "./draft.ts";
import { hasKeydSections, importKeyd } from "./keyd.ts";
import { importTriggerhappy } from "./triggerhappy.ts";

/** The most lines of another program's file, not counting blank ones and comments. */
export const MAX_LINES = 2000;

type Result = Imported & { next: unknown };

/** Reads an exported config, a keyd file or a triggerhappy file, in the worker. */
export default class Importer {
  /** Gives the config with the file imported. The save is what checks it. */
  read(bytes: Uint8Array, options: ImportOptions): Result {
    const text = decodeText(bytes, "windows-1252");
    const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
    const first = lines.find(Boolean);
    if (!first) {
      throw new Problem(400, "The file is empty. Send a keyd or triggerhappy file, or an export.");
    }
    const keyd = !first.startsWith("{") && hasKeydSections(lines);
    const isExport = !keyd && /^[{[]/.test(first);
    const start = isExport || keyd ? -1 : lines.findIndex((line) => /^\{\s*("|$)/.test(line));
    if (start > 0) {
      throw new Problem(
        422,
        `There is text before the JSON, which starts on line ${start + 1}. Remove that text.`,
      );
    }
    // Punctuation is kept in the config. Counting it first avoids parsing millions of objects.
    if (isExport && text.replace(/[^,[\]{}]+/g, "").length > DEFAULT_MAX_BYTES) throw tooLarge();
    const result = isExport ? readExport(bytes) : convert(lines, keyd, isUnicode(bytes), options);
    if (new Blob([JSON.stringify(result.next)]).size <= DEFAULT_MAX_BYTES) return result;
    throw tooLarge();
  }
}

function tooLarge(): Problem {
  return new Problem(413, `The config would be over ${DEFAULT_MAX_BYTES} bytes. Import less.`);
}

function readExport(bytes: Uint8Array): Result {
  const next = decodeJson(bytes) as Partial<Config>;
  return { next, imported: next.bindings?.length ?? 0, skipped: [] };
}

function convert(lines: string[], keyd: boolean, unicode: boolean, options: ImportOptions): Result {
  // To keyd, a "#" after the start of a line is a key.
  const content = withoutComments(lines, keyd ? /^#.*/s : /#.*/s);
  const draft = new Draft(options.config, unicode);
  (keyd ? importKeyd : importTriggerhappy)(draft, content, options);
  const { report } = draft;
  const [first] = report.skipped;
  if (report.imported > 0) return { ...report, next: draft.config };
  const cause = first ? `Line ${first.line}: ${first.reason}` : "It binds no key.";
  throw new Problem(422, `Nothing in the file could be imported. ${cause}`, { ...report });
}

/** The lines that hold more than a comment, with their numbers. */
function withoutComments(lines: string[], comment: RegExp): Line[] {
  const content: Line[] = [];
  lines.forEach((whole, index) => {
    const text = whole.replace(comment, "").trimEnd();
    if (text !== "") content.push({ line: index + 1, text });
    if (content.length > MAX_LINES) {
      throw new Problem(413, `The file has more than ${MAX_LINES} lines. Split it.`);
    }
  });
  return content;
}

function isUnicode(bytes: Uint8Array): boolean {
  try {
    decodeText(bytes);
    return true;
  } catch {
    return false;
  }
}
