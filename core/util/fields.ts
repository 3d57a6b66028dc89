/** Schemas for the fields that several plugins' configs have. */
import * as z from "zod";
import { isObject } from "./json.ts";

/** Of a record with more entries than this, only the first bad one is reported. */
const MAX_FULLY_CHECKED = 100;

/** Validates an HTTP URL, and marks any credentials in it as secret. */
export const httpUrl: z.ZodType<string> = z
  .url({ protocol: /^https?$/, error: "expected an http:// or https:// address" }).max(2000)
  .meta({ secret: "url" });

/** Validates a request's headers, whose values are secret. */
export const headersSchema: z.ZodType<Record<string, string>> = unlimitedRecordOf(
  z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, "expected a header's name"),
  z.string().max(4000).refine((value) => /^[\t -~]*$/.test(value), "expected one line of ASCII")
    .meta({ secret: true }),
);

/** Returns a schema for a record with at most `max` entries. */
export function recordOf<Value>(
  name: z.ZodString,
  value: z.ZodType<Value>,
  max: number,
): z.ZodType<Record<string, Value>> {
  return z.preprocess((all, ctx) => {
    const names = isObject(all) ? Object.keys(all) : [];
    if (names.length > max) ctx.addIssue(`there are more than ${max}. Remove some.`);
    // zod would silently drop this key.
    if (names.includes("__proto__")) ctx.addIssue('"__proto__" cannot be declared. Rename it.');
    return all;
  }, z.record(name, value));
}

/**
 * Returns a schema for a record of any size. In a large record it reports only the first error,
 * because zod takes a second to list 100,000.
 */
export function unlimitedRecordOf<Value>(
  name: z.ZodString,
  value: z.ZodType<Value>,
): z.ZodType<Record<string, Value>> {
  return z.preprocess((all) => {
    if (!isObject(all)) return all;
    const names = Object.keys(all);
    if (names.length <= MAX_FULLY_CHECKED) return all;
    const bad = names.find((key) => {
      // zod drops this key, so it would accept a record that has nothing else.
      if (key === "__proto__") return false;
      return !name.safeParse(key).success || !value.safeParse(all[key]).success;
    });
    return bad === undefined ? all : { [bad]: all[bad] };
  }, z.record(name, value));
}
