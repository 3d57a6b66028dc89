import * as z from "zod";

/** The largest body of either route. */
export const MAX_BODY_BYTES = 512 << 20;
const MAX_ADDRESS = 0xffff_ffff;
const MAX_BYTES_PER_LINE = 256;

/** How to dump. */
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

/** True or false, also as a query or a command line spells it. */
const flag = z.union([z.boolean(), z.stringbool()], "expected true or false").default(false);

/** A whole number, also as text in decimal or as 0x… */
function count(least: number, most: number): z.ZodType<number> {
  const expected = `expected a whole number from ${least} to ${most}`;
  return z.preprocess(
    (value) => typeof value === "string" && /^(\d+|0x[\da-f]+)$/i.test(value) ? +value : value,
    z.int(expected).min(least, expected).max(most, expected),
  );
}

/** The options that a query, a `data.base64` event and the command line share. */
export const dumpFields = {
  input: z.enum(["base64", "raw"]).default("base64")
    .describe("Decode the input first, or take its bytes as they are."),
  layout: z.enum(["hex", "side-by-side"]).default("hex")
    .describe("A hex dump, or the base64 text beside its bytes."),
  address: count(0, MAX_ADDRESS).default(0).describe("The first byte's address; 0x… for hex."),
  squeeze: flag.describe("Show a run of identical lines as the first, * and the last."),
  lenient: flag.describe("Skip what is not base64, and count it."),
  marks: z.enum(["digits", "separators"]).optional()
    .describe("What a comma or dot is, where the text does not show it."),
  bytesPerLine: count(1, MAX_BYTES_PER_LINE).default(16).describe("How many bytes fill a line."),
  group: count(0, MAX_BYTES_PER_LINE).optional()
    .describe("How many bytes stand between extra spaces: 8, or 4 side by side; 0 for none."),
};
