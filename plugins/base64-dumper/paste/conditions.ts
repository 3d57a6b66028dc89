/**
 * The conditions that say where in a text a rule of the grammar applies. They use these terms:
 *
 * - A **digit** is any of the 64 characters of base64, so letters are digits too.
 * - A **block** is one encoded value: `QQ==,QkM=` has two. It is **open** from its first digit
 *   until padding, a separator, a quote or a marker ends it. White space leaves it open.
 * - A **label** names a value, such as `token:` in `token: QQ==`.
 * - A **marker** is a prefix that shows that base64 follows, such as `data:;base64,`.
 * - A **margin** is text that is repeated on each line, such as the `>` of a quoted mail.
 *
 * @module
 */

import type { Blocks } from "./blocks.ts";
import type { TextLocation } from "./location.ts";

/** A shorter run of digits before a space may be one group of a value, as in `SGVs bG8h`. */
const MIN_DIGITS_OF_WHOLE_VALUE = 8;
/** A JSON Web Token (JWT) is three blocks: `header.payload.signature`. */
const JWT_SIGNATURE_BLOCK_NUMBER = 3;

/** The fields of `Tokenizer` that the conditions read. */
interface TokenizerState {
  /** The blocks so far. Its `count` includes the open block. */
  blocks: Blocks;
  /** The kinds of text that have been left out so far, such as `label`. */
  ignored: string[];
  /** Where the next token starts. */
  location: TextLocation;
  /** The type of the last token, not counting margins and indentation. `break` is a line break. */
  previousType: string | undefined;
  isInQuotes: boolean;
  /** Whether the text looks like a JWT. */
  isJwt: boolean;
}

/** Each rule of the grammar names one of these conditions, and applies only while it holds. */
export const CONDITIONS = {
  anywhere: () => true,
  firstColumn: ({ location }) => location.column === 1,
  /** Only white space or a margin has come since the last line break. */
  lineStart: ({ previousType }) => previousType === "break",
  /** Prevents a rule from matching inside a value, such as the `data:` in `QUJD-data:`. */
  notDirectlyAfterDigits: ({ previousType, blocks }) =>
    previousType !== "digits" || !hasOpenBlock(blocks),
  /** Directly after a digit or padding. */
  afterBase64: ({ previousType }) => previousType === "digits" || previousType === "padding",
  betweenBlocks: ({ blocks }) => !hasOpenBlock(blocks),
  /** Between blocks, where the text could also be a word. After a marker it is always base64. */
  valueStart: ({ blocks }) => !hasOpenBlock(blocks) && !blocks.followsMarker,
  beforeFirstValue: ({ blocks }) => blocks.count === 0 && !blocks.followsMarker,
  /** After a label, and before the first value. */
  afterLabel: ({ blocks, ignored }) => blocks.count === 0 && ignored.includes("label"),
  /** Where a second or later value, or its label, could start: on a new line or between blocks. */
  laterValueStart: ({ blocks, previousType }) =>
    blocks.count > 0 && (previousType === "break" || !hasOpenBlock(blocks)),
  /** At the start of a line. While a block is open, the text must already be known to be a list. */
  listItem: ({ blocks, ignored, previousType }) =>
    previousType === "break" && (!hasOpenBlock(blocks) || ignored.includes("list marker")),
  inQuotes: ({ isInQuotes }) => isInQuotes,
  /** A block has ended, and neither an opening quote nor a marker has followed it. */
  afterValue: ({ blocks, isInQuotes }) =>
    blocks.count > 0 && !hasOpenBlock(blocks) && !blocks.followsMarker && !isInQuotes,
  /** After a space that follows the block's first run of digits, as in `SGVsbG8h  file.txt`. */
  afterFirstRun: ({ blocks, previousType }) =>
    previousType === "space" && blocks.digitsInBlock >= MIN_DIGITS_OF_WHOLE_VALUE &&
    blocks.lastRun.startsBlock,
  /** Base64 has groups of four digits. The last group has two, so its padding would be `==`. */
  twoDigitsOfFour: ({ blocks }) => blocks.digitsInBlock % 4 === 2,
  /** The last group has three digits, so its padding would be `=`. */
  threeDigitsOfFour: ({ blocks }) => blocks.digitsInBlock % 4 === 3,
  inJwt: ({ isJwt }) => isJwt,
  /** The signature of a JWT has begun. The condition stays true for the rest of the text. */
  inJwtSignature: ({ isJwt, blocks }) => isJwt && blocks.count >= JWT_SIGNATURE_BLOCK_NUMBER,
} satisfies Record<string, (state: TokenizerState) => boolean>;

export type Condition = keyof typeof CONDITIONS;

function hasOpenBlock(blocks: Blocks): boolean {
  return blocks.digitsInBlock > 0;
}
