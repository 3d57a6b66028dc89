/** Where a character is in a text. */
export interface TextLocation {
  /** Counted from 1. */
  line: number;
  /** Counted from 1. */
  column: number;
  /** Counted from 0, in UTF-16 code units. */
  offset: number;
}

/** Returns the location just after `text`, which begins at `start`. CR, LF and CRLF end a line. */
export function locationAfter(start: TextLocation, text: string): TextLocation {
  const withLineFeeds = text.includes("\r") ? text.replace(/\r(?!\n)/g, "\n") : text;
  let line = start.line;
  // This index into `text` is negative while the line is one that began before `text`.
  let lineStart = 1 - start.column;
  let lineFeed = withLineFeeds.indexOf("\n");
  while (lineFeed !== -1) {
    line++;
    lineStart = lineFeed + 1;
    lineFeed = withLineFeeds.indexOf("\n", lineStart);
  }
  return { line, column: text.length - lineStart + 1, offset: start.offset + text.length };
}
