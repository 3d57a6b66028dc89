import { filetypeinfo } from "magic-bytes.js";

const SAMPLE_BYTES = 4096;
const PICTURE_TYPES = /^image\/(png|jpeg|gif|webp|bmp|avif)$/;
/** The start of an object or an array, such as `{"`, `{}`, `[1` or `[{`. */
const JSON_START = /^\s*(\{\s*["}]|\[\s*["{[\]\d])/;

export interface FileType {
  name: string;
  extension: string;
  mime: string;
  /** How the page can show the content, if at all. */
  preview?: "text" | "picture";
}

/** Guesses the type of a file from its first bytes. */
export function fileTypeOf(bytes: Uint8Array): FileType {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const text = asPlainText(sample, sample.length < bytes.length);
  // Text is checked first, because many sentences start with some format's two-letter signature.
  if (text !== undefined && !text.startsWith("%PDF-")) {
    return { ...textTypeOf(text), preview: "text" };
  }
  const [found] = filetypeinfo(sample);
  const mime = found?.mime || "application/octet-stream";
  return {
    name: found?.typename.toUpperCase() ?? "Binary",
    extension: found?.extension?.replace(".", "") || "bin",
    mime,
    preview: PICTURE_TYPES.test(mime) ? "picture" : undefined,
  };
}

function textTypeOf(text: string): FileType {
  if (JSON_START.test(text)) return { name: "JSON", extension: "json", mime: "application/json" };
  if (/<svg[\s>]/.test(text) && !/<html/i.test(text)) {
    return { name: "SVG", extension: "svg", mime: "image/svg+xml" };
  }
  return { name: "Text", extension: "txt", mime: "text/plain" };
}

/** Returns `bytes` as a string if they are UTF-8 without control characters. */
function asPlainText(bytes: Uint8Array, isTruncated: boolean): string | undefined {
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: isTruncated });
    // Tabs and line breaks are allowed.
    const hasControlCharacter = /[^\P{Cc}\t\r\n]/u.test(text);
    return hasControlCharacter ? undefined : text;
  } catch {
    return undefined;
  }
}

/** Returns a text such as "1,024 bytes". */
export function formatSize({ length }: { length: number }): string {
  return `${length.toLocaleString("en")} ${length === 1 ? "byte" : "bytes"}`;
}
