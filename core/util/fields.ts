/** Schemas for the fields that several plugins' configs have. */
import * as z from "zod";
import { isObject } from "./json.ts";

/** Validates an address, whose credentials are secret. */
export const httpUrl: z.ZodType<string> = z
  .url({ protocol: /^https?$/, error: "expected an http:// or https:// address" }).max(2000)
  .meta({ secret: "url" });

/** Validates a request's headers, whose values are secret. */
export const headersSchema: z.ZodType<Record<string, string>> = z.record(
  z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, "expected a header's name"),
  z.string().max(4000).refine((value) => /^[\t -~]*$/.test(value), "expected one line of ASCII")
    .meta({ secret: true }),
);

/** Validates up to `max` values by their names. */
export function recordOf<Value>(
  name: z.ZodString,
  value: z.ZodType<Value>,
  max: number,
): z.ZodType<Record<string, Value>> {
  return z.preprocess((all, ctx) => {
    const names = isObject(all) ? Object.keys(all) : [];
    if (names.length > max) ctx.addIssue(`there are more than ${max}. Remove some.`);
    // zod would drop it without a word.
    if (names.includes("__proto__")) ctx.addIssue('"__proto__" cannot be declared. Rename it.');
    return all;
  }, z.record(name, value));
}
