/** The maximum length of one message from a plugin to the service. */
export const MAX_LINE_CHARACTERS = 2 << 20;

/**
 * Yields the lines of `stream`. Throws as soon as a line exceeds `maxCharacters`, without waiting
 * for the end of that line.
 */
export async function* readLines(
  stream: ReadableStream<Uint8Array>,
  maxCharacters = Infinity,
): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let line = "";
  for await (const chunk of stream) {
    const parts = decoder.decode(chunk, { stream: true }).split("\n");
    for (const [index, part] of parts.entries()) {
      const followsNewline = index > 0;
      if (followsNewline) {
        yield line;
        line = "";
      }
      line += part;
      if (line.length > maxCharacters) throw lineTooLongError(maxCharacters);
    }
  }
}

/** Creates the error for a message that is longer than `maxCharacters`. */
export function lineTooLongError(maxCharacters: number): Error {
  return new Error(`One message is over the limit of ${maxCharacters} characters. Send less.`);
}
