import { detectEncoding } from "../../../core/mod.ts";
import { describeFault, type Fault } from "../paste/fault.ts";
import { type PasteOptions, PasteReader } from "../paste/paste_reader.ts";
import { type Bytes, concat } from "../stage.ts";
import { inSlices } from "./work.ts";

/** With more faults than this, the input is something else than base64. */
const MAX_FAULTS = 1000;
const EXCERPT_CHARACTERS = 20;

/** What has come of some input. */
export interface Reading {
  /** The input, if it was read as base64. */
  encoded?: Bytes;
  marks?: PasteOptions["marks"];
  bytes: Bytes;
  /** Where each block starts in `bytes`, if there are few enough to tell. */
  starts: readonly number[];
  /** Names the text that was understood to be no data. */
  note?: string;
  /** The first bad character, with its neighbours on the line. */
  fault?: {
    kind: Fault["kind"];
    message: string;
    before: string;
    character: string;
    after: string;
  };
}

/** Decodes what it can of `encoded`, so that the dump stays while a slip is being put right. */
export async function readBase64(
  encoded: Bytes,
  marks: PasteOptions["marks"],
  signal: AbortSignal,
): Promise<Reading> {
  const reader = new PasteReader({ lenient: true, marks });
  const pieces = await inSlices(
    reader,
    encoded,
    () => signal.aborted || reader.faults > MAX_FAULTS,
  );
  const { firstFault, faults, skipped, ignored, blocks: { count, starts } } = reader;
  const bytes = concat(faults > MAX_FAULTS ? [] : pieces);
  const note = ignored.length > 0 ? `Not decoded: ${ignored.join(", ")}.` : undefined;
  const reading = { encoded, marks, bytes, note, starts: count === starts.length ? starts : [0] };
  if (!firstFault) return reading;

  const { kind, offset, column, character } = firstFault;
  const end = offset + character.length;
  // No encoding takes more than four bytes for a character.
  const start = encoded.subarray(0, 4 * (end + EXCERPT_CHARACTERS + 1));
  const text = new TextDecoder(detectEncoding(start)).decode(start);
  const others = faults > MAX_FAULTS
    ? " Much else in it is not base64 either."
    : faults > 1
    ? ` ${skipped} characters in all are skipped.`
    : "";
  const fault = {
    kind,
    message: `${
      describeFault(firstFault).replace(/For every comma.*/, "Choose what commas and dots are")
    }.${others}`,
    before: text.slice(offset - Math.min(column - 1, EXCERPT_CHARACTERS), offset),
    character,
    after: text.slice(end, end + EXCERPT_CHARACTERS).split(/[\r\n]/)[0],
  };
  return { ...reading, fault };
}
