import * as z from "zod";
import {
  hexColor,
  lightRow,
  MAX_DELAY_MS,
  messageOf,
  quote,
  typePattern,
  unlimitedRecordOf,
} from "../../core/mod.ts";
import { framesOf, MAX_FRAME_MS, MIN_FRAME_MS } from "./patterns.ts";

const MAX_LIGHTS = 32;
const MAX_FRAMES = 256;
const MAX_RULES = 100;
export const MAX_LABEL = 300;

/** A field of an event's payload within a rule's text, as in `count:{unread}`. */
export const PLACEHOLDER = /\{([^{}]*)\}/g;
/** One that is all of its text, and so takes the field as it is. */
export const WHOLE_PLACEHOLDER = /^\{[^{}]*\}$/;

const value = z.union([z.boolean(), z.number().min(0).max(1), hexColor]);
const frame = z.strictObject({
  ms: z.int().min(MIN_FRAME_MS).max(MAX_FRAME_MS),
  lights: z.union(
    [value, z.array(value).min(1).max(MAX_LIGHTS)],
    'expected true, false, a level from 0 to 1, a colour such as "#ff8800", or a list of those',
  ),
});
const frames = z.array(frame).min(1).max(MAX_FRAMES);

/** `example` turns a text into the pattern that is tried in its place. */
function patternSchema(
  example: (text: string) => string,
): z.ZodType<string | z.infer<typeof frames>> {
  return z.union([z.string().max(600), frames], {
    // A union hides what is wrong inside a list, and that is what the user needs to know.
    error({ input, errors }): string {
      if (!Array.isArray(input)) return 'expected a pattern such as "blink", or a list of frames';
      const [{ path, message }] = errors[1];
      return `${z.core.toDotPath(["frames", ...path])}: ${message}`;
    },
  }).superRefine((pattern, { addIssue }) => {
    try {
      if (typeof pattern === "string") framesOf(example(pattern), 1);
    } catch (error) {
      addIssue({ code: "custom", message: `got ${quote(pattern)}, ${messageOf(error)}` });
    }
  }, { when: ({ issues }) => issues.length === 0 }).describe(
    "Such as blink, count:3, morse:SOS or progress:0.4; or a list of frames.",
  );
}

const key = z.string().min(1).max(200);

export const signalRequest = z.strictObject({
  pattern: patternSchema((text) => text),
  lights: lightRow.optional().describe(
    "In order. Defaults to the lock lights and every RGB light.",
  ),
  color: hexColor.optional().describe("For the lights that have colour. Defaults to white."),
  priority: z.int().min(-1e6).max(1e6).default(50).describe("The highest shows."),
  ttlMs: z.int().min(1).max(MAX_DELAY_MS).optional().describe("End after this long."),
  repeats: z.int().min(1).max(1e6).optional().describe("End after playing this many times."),
  key: key.optional().describe("Replaces the signal that has the same key."),
  label: z.string().min(1).max(MAX_LABEL).optional().describe("Says why, on the dashboard."),
  link: z.url({ protocol: /^https?$/, error: "expected an http:// or https:// address" }).max(2000)
    .optional()
    .describe("Where to read more."),
  durable: z.boolean().optional().describe("Outlast a restart or a crash."),
});
export type SignalRequest = z.infer<typeof signalRequest>;

/** No rule hears a signal that has one, so a copy never comes back. */
export const origin = z.string().optional().describe("The node whose signal a rule has copied.");

export const signalSchema = z.object({
  id: z.string(),
  ...signalRequest.shape,
  origin,
  remainingMs: z.number().nullable().describe("Null for a signal that stays until cancelled."),
  covered: z.boolean().describe("Whether other signals hide it on all its lights."),
});
export type Signal = z.infer<typeof signalSchema>;

const rule = z.strictObject({
  on: typePattern,
  where: unlimitedRecordOf(
    z.string().max(200),
    z.union([z.string(), z.number(), z.boolean(), z.null()]),
  )
    .optional(),
  signal: signalRequest.extend({
    pattern: patternSchema((text) =>
      text.replace(WHOLE_PLACEHOLDER, "on").replace(/@\{[^{}]*\}$/, "@1").replace(
        PLACEHOLDER,
        /^(strip|fade):/.test(text) ? "#ffffff" : /^(blink|spin):/.test(text) ? "500" : "1",
      )
    ),
    color: z.union(
      [hexColor, z.string().regex(WHOLE_PLACEHOLDER)],
      'expected a colour such as "#ff8800"',
    ).optional(),
    link: z.string().max(2000).regex(
      /^(https?:\/\/|\{[^{}]*\}$)/,
      "expected an http:// or https:// address, or a {field}",
    ).optional(),
  }).optional(),
  cancel: key.optional(),
}).refine((rule) => rule.signal || rule.cancel, 'give the rule a "signal", or a key to "cancel"');
export type Rule = z.infer<typeof rule>;

export const configSchema = z.strictObject({
  rules: z.array(rule).max(MAX_RULES).default([]).meta({ form: false })
    .describe("Signals to show or cancel when events happen."),
});
export type Config = z.infer<typeof configSchema>;
