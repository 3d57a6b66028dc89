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
export const MAX_LABEL_LENGTH = 300;

/** Matches a placeholder for a field of the event's payload, as in `count:{unread}`. */
export const PLACEHOLDER = /\{([^{}]*)\}/g;
/** Matches a text that is nothing but one placeholder. */
export const SOLE_PLACEHOLDER = /^\{[^{}]*\}$/;

const frameValue = z.union([z.boolean(), z.number().min(0).max(1), hexColor]);
const frame = z.strictObject({
  ms: z.int().min(MIN_FRAME_MS).max(MAX_FRAME_MS),
  lights: z.union(
    [frameValue, z.array(frameValue).min(1).max(MAX_LIGHTS)],
    'expected true, false, a level from 0 to 1, a colour such as "#ff8800", or a list of those',
  ),
});
const frames = z.array(frame).min(1).max(MAX_FRAMES);

/** Creates the schema of a pattern. A text is passed through `prepare` before it is checked. */
function patternSchema(
  prepare: (text: string) => string,
): z.ZodType<string | z.infer<typeof frames>> {
  return z.union([z.string().max(600), frames], {
    // A union's default error does not say what is wrong inside a list of frames.
    error({ input, errors }): string {
      if (!Array.isArray(input)) return 'expected a pattern such as "blink", or a list of frames';
      const [_textErrors, frameErrors] = errors;
      const [{ path, message }] = frameErrors;
      return `${z.core.toDotPath(["frames", ...path])}: ${message}`;
    },
  }).superRefine((pattern, { addIssue }) => {
    try {
      // Building the frames for one light throws if the pattern is invalid.
      if (typeof pattern === "string") framesOf(prepare(pattern), 1);
    } catch (error) {
      addIssue({ code: "custom", message: `got ${quote(pattern)}, ${messageOf(error)}` });
    }
  }, { when: ({ issues }) => issues.length === 0 }).describe(
    "Such as blink, count:3, morse:SOS or progress:0.4; or a list of frames.",
  );
}

const signalKey = z.string().min(1).max(200);

export const signalRequest = z.strictObject({
  pattern: patternSchema((text) => text),
  lights: lightRow.optional().describe(
    "The lights to use, in order. Defaults to the lock lights and every RGB light.",
  ),
  color: hexColor.optional().describe("For the lights that have colour. Defaults to white."),
  priority: z.int().min(-1e6).max(1e6).default(50)
    .describe("Each light shows the signal with the highest priority."),
  ttlMs: z.int().min(1).max(MAX_DELAY_MS).optional().describe("End after this long."),
  repeats: z.int().min(1).max(1e6).optional().describe("End after playing this many times."),
  key: signalKey.optional().describe("Replaces the signal that has the same key."),
  label: z.string().min(1).max(MAX_LABEL_LENGTH).optional()
    .describe("The reason for the signal, which the dashboard shows."),
  link: z.url({ protocol: /^https?$/, error: "expected an http:// or https:// address" }).max(2000)
    .optional()
    .describe("A page with more details."),
  durable: z.boolean().optional().describe("Keep the signal after a restart or a crash."),
});
export type SignalRequest = z.infer<typeof signalRequest>;

/**
 * A signal's origin is the node (a blinkbus service on an MQTT broker) from which a rule copied it.
 * Rules ignore a signal that has an origin, so a copy is never copied back to that node.
 */
export const originSchema = z.string().optional()
  .describe("The node whose signal a rule has copied.");

export const signalSchema = z.object({
  id: z.string(),
  ...signalRequest.shape,
  origin: originSchema,
  remainingMs: z.number().nullable().describe("Null for a signal that stays until cancelled."),
  covered: z.boolean().describe("Whether other signals hide it on all its lights."),
});
export type Signal = z.infer<typeof signalSchema>;

/**
 * Replaces the placeholders in a rule's pattern with sample values, so that the pattern can be
 * validated before any event has happened. For example, `count:{unread}` becomes `count:1`.
 */
function withSampleValues(template: string): string {
  if (SOLE_PLACEHOLDER.test(template)) return "on";
  let sample = "1";
  if (/^(strip|fade):/.test(template)) sample = "#ffffff";
  else if (/^(blink|spin):/.test(template)) sample = "500";
  // In the patterns `strip` and `fade`, the part after "@" is a level, not a colour.
  const withLevel = template.replace(/@\{[^{}]*\}$/, "@1");
  return withLevel.replace(PLACEHOLDER, sample);
}

/** The signal of a rule. Its texts may contain placeholders. */
const signalTemplate = signalRequest.extend({
  pattern: patternSchema(withSampleValues),
  color: z.union(
    [hexColor, z.string().regex(SOLE_PLACEHOLDER)],
    'expected a colour such as "#ff8800"',
  ).optional(),
  // The link is a URL, or nothing but one placeholder.
  link: z.string().max(2000).regex(
    /^(https?:\/\/|\{[^{}]*\}$)/,
    "expected an http:// or https:// address, or a {field}",
  ).optional(),
});
export type SignalTemplate = z.infer<typeof signalTemplate>;

const conditionValue = z.union([z.string(), z.number(), z.boolean(), z.null()]);

const rule = z.strictObject({
  on: typePattern,
  where: unlimitedRecordOf(z.string().max(200), conditionValue).optional(),
  signal: signalTemplate.optional(),
  cancel: signalKey.optional(),
}).refine((rule) => rule.signal || rule.cancel, 'give the rule a "signal", or a key to "cancel"');
export type Rule = z.infer<typeof rule>;

export const configSchema = z.strictObject({
  rules: z.array(rule).max(MAX_RULES).default([]).meta({ form: false })
    .describe("Signals to show or cancel when events happen."),
});
export type Config = z.infer<typeof configSchema>;
