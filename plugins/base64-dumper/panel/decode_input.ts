import { detectEncoding } from "../../../core/mod.ts";
import { causeOf, describeError, type ErrorKind, type PasteError } from "../paste/errors.ts";
import { type PasteOptions, PasteReader } from "../paste/paste_reader.ts";
import { type Bytes, concat } from "../stage.ts";
import { runInSlices } from "./background.ts";

/** An input with more invalid characters than this is not base64 at all, and decoding stops. */
const MAX_INVALID_CHARACTERS = 1000;
/** How many characters are shown on each side of an error. */
const EXCERPT_CHARACTERS = 20;
/** The maximum size of a character in UTF-8 and in UTF-16. */
const MAX_BYTES_PER_CHARACTER = 4;

/** The bytes that the panel shows, and how they were obtained from the input. */
export interface DecodeResult {
  /** The input, if it was decoded as base64. */
  encoded?: Bytes;
  /** Whether the user has chosen to read commas and dots as digits or as separators. */
  marks?: PasteOptions["marks"];
  bytes: Bytes;
  /** Where each decoded value starts in `bytes`. It is `[0]` if there are too many to record. */
  starts: readonly number[];
  /** Names the kinds of text that were ignored, such as labels. */
  note?: string;
  /** The first invalid character, with the text around it on its line. */
  error?: { kind: ErrorKind; message: string; before: string; character: string; after: string };
}

/** Decodes leniently, so that the dump stays visible while the user corrects a typing error. */
export async function decodeInput(
  encoded: Bytes,
  marks: PasteOptions["marks"],
  signal: AbortSignal,
): Promise<DecodeResult> {
  const reader = new PasteReader({ lenient: true, marks });
  const isNotBase64 = (): boolean => reader.invalidCharacters > MAX_INVALID_CHARACTERS;
  const chunks = await runInSlices(reader, encoded, () => signal.aborted || isNotBase64());
  const { firstError, invalidCharacters, skipped, ignored, blocks } = reader;
  const result = {
    encoded,
    marks,
    bytes: concat(isNotBase64() ? [] : chunks),
    starts: blocks.count === blocks.starts.length ? blocks.starts : [0],
    note: ignored.length > 0 ? `Not decoded: ${ignored.join(", ")}.` : undefined,
  };
  if (!firstError) return result;

  // The panel offers buttons in place of the option `marks`.
  let message = firstError.kind === "ambiguous-mark"
    ? `${causeOf(firstError)} Choose what commas and dots are.`
    : describeError(firstError);
  if (isNotBase64()) message += " Much else in it is not base64 either.";
  else if (invalidCharacters > 1) message += ` ${skipped} characters in all are skipped.`;
  const { kind, character } = firstError;
  return { ...result, error: { kind, message, character, ...textAround(firstError, encoded) } };
}

function textAround(
  { offset, column, character }: PasteError,
  input: Bytes,
): { before: string; after: string } {
  const end = offset + character.length;
  const head = input.subarray(0, MAX_BYTES_PER_CHARACTER * (end + EXCERPT_CHARACTERS + 1));
  const text = new TextDecoder(detectEncoding(head)).decode(head);
  return {
    before: text.slice(offset - Math.min(column - 1, EXCERPT_CHARACTERS), offset),
    after: text.slice(end, end + EXCERPT_CHARACTERS).split(/[\r\n]/)[0],
  };
}
