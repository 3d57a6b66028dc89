import type { Blocks } from "./blocks.ts";
import type { TextLocation } from "./location.ts";

/** The state of the scanner. `Scanner` documents the fields. */
interface ScanState {
  blocks: Blocks;
  ignored: string[];
  location: TextLocation;
  previous: string | undefined;
  isInQuotes: boolean;
  isJwt: boolean;
}

/** Each rule of the grammar names one of these conditions, and applies only while it holds. */
export const CONDITIONS = {
  anywhere: () => true,
  firstColumn: ({ location }) => location.column === 1,
  /** Only white space or a margin has come since the last line break. */
  lineStart: ({ previous }) => previous === "break",
  notAfterDigit: ({ previous, blocks }) => previous !== "digits" || blocks.openDigits === 0,
  /** Directly after a digit or padding. */
  afterBase64: ({ previous }) => previous === "digits" || previous === "padding",
  betweenBlocks: ({ blocks }) => blocks.openDigits === 0,
  /** A value can start here, and no marker has announced that base64 follows. */
  valueStart: ({ blocks }) => blocks.openDigits === 0 && !blocks.isAnnounced,
  beforeFirstValue: ({ blocks }) => blocks.count === 0 && !blocks.isAnnounced,
  /** After a label, and before the first value. */
  afterLabel: ({ blocks, ignored }) => blocks.count === 0 && ignored.includes("label"),
  /** After the first value, where another labelled value could start. */
  laterField: ({ blocks, previous }) =>
    blocks.count > 0 && (previous === "break" || blocks.openDigits === 0),
  /** At the start of a line. Inside a block, only if the text is already known to be a list. */
  listItem: ({ blocks, ignored, previous }) =>
    previous === "break" && (blocks.openDigits === 0 || ignored.includes("list marker")),
  inQuotes: ({ isInQuotes }) => isInQuotes,
  /** A value has ended, and no quote or marker has opened the next. */
  afterValue: ({ blocks, isInQuotes }) =>
    blocks.count > 0 && blocks.openDigits === 0 && !blocks.isAnnounced && !isInQuotes,
  /** After a space that follows the block's first run of digits, as in `SGVsbG8h  file.txt`. */
  afterFirstRun: ({ blocks, previous }) =>
    previous === "space" && blocks.openDigits >= 8 && blocks.lastRun.startsBlock,
  /** The last group of four digits is incomplete. */
  twoDigitsOfFour: ({ blocks }) => blocks.openDigits % 4 === 2,
  threeDigitsOfFour: ({ blocks }) => blocks.openDigits % 4 === 3,
  inJwt: ({ isJwt }) => isJwt,
  /** In the third part of a JWT, or later. */
  inJwtSignature: ({ isJwt, blocks }) => isJwt && blocks.count > 2,
} satisfies Record<string, (state: ScanState) => boolean>;

export type Condition = keyof typeof CONDITIONS;
