/** How many leading bytes `detectEncoding` needs. */
export const ENCODING_PREFIX_BYTES = 4;

const UTF_8 = new TextDecoder("utf-8", { fatal: true });

/** Detects the encoding from a byte-order mark, or from the zero bytes that UTF-16 has in ASCII. */
export function detectEncoding([a, b, c, d]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (a === 0xff && b === 0xfe) return "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (a && b === 0 && !d) return "utf-16le";
  if (a === 0 && b && !c) return "utf-16be";

  return "utf-8";
}

/**
 * Decodes a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark. Bytes that
 * are not valid UTF-8 are read in the `legacy` code page, or throw a `TypeError` if none is given.
 */
export function decodeText(bytes: Uint8Array, legacy?: string): string {
  try {
    const encoding = detectEncoding(bytes);
    const decoder = encoding === "utf-8" ? UTF_8 : new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes);
  } catch (error) {
    if (legacy === undefined) throw error;
    return new TextDecoder(legacy).decode(bytes);
  }
}
