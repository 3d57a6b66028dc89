import * as z from "zod";

/** The maximum size of a request body: 512 MiB. */
export const MAX_BODY_BYTES = 512 << 20;
const MAX_ADDRESS = 0xffff_ffff;
const MAX_BYTES_PER_LINE = 256;

/** The options after validation. `dumpFields` describes them. */
export interface DumpOptions {
  input: "base64" | "raw";
  layout: "hex" | "side-by-side";
  address: number;
  squeeze: boolean;
  lenient: boolean;
  marks?: "digits" | "separators";
  bytesPerLine: number;
  group?: number;
}

/** A boolean, which may be given as text, as in a query string. */
const booleanField = z.union([z.boolean(), z.stringbool()], "expected true or false")
  .default(false);

/** A schema for a whole number, which may be given as decimal or hexadecimal (0x…) text. */
function integerField(min: number, max: number): z.ZodType<number> {
  const expected = `expected a whole number from ${min} to ${max}`;
  return z.preprocess(
    (value) =>
      typeof value === "string" && /^(\d+|0x[\da-f]+)$/i.test(value) ? Number(value) : value,
    z.int(expected).min(min, expected).max(max, expected),
  );
}

/** The options that a query, a `data.base64` event and the command line share. */
export const dumpFields = {
  input: z.enum(["base64", "raw"]).default("base64")
    .describe("Decode the input first, or take its bytes as they are."),
  layout: z.enum(["hex", "side-by-side"]).default("hex")
    .describe("A hex dump, or the base64 text beside its bytes."),
  address: integerField(0, MAX_ADDRESS).default(0)
    .describe("The first byte's address; 0x… for hex."),
  squeeze: booleanField.describe("Show a run of identical lines as the first, * and the last."),
  lenient: booleanField.describe("Skip and count invalid characters instead of failing."),
  marks: z.enum(["digits", "separators"]).optional()
    .describe("Whether commas and dots are base64 digits or separate values. Detected by default."),
  bytesPerLine: integerField(1, MAX_BYTES_PER_LINE).default(16)
    .describe("How many bytes fill a line."),
  group: integerField(0, MAX_BYTES_PER_LINE).optional()
    .describe("Bytes per group, or 0 for no groups. Defaults to 8, or to 4 side by side."),
};
