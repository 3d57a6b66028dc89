import * as z from "zod";
import { typePattern } from "../../core/mod.ts";
import { BUILT_IN_PREFIX } from "./tallies.ts";

export const tallyName = z.string().min(1).max(250).refine(
  (name) => !/[\p{Cc}\p{Cs}]|^\.\.?$/u.test(name),
  'expected a name without control characters, other than "." and ".."',
);

const eventField = z.strictObject({
  name: tallyName
    .refine(
      (name) => !name.startsWith(BUILT_IN_PREFIX),
      `expected a name not beginning "${BUILT_IN_PREFIX}"`,
    )
    .describe("The tally to count in."),
  event: typePattern.describe("An event type, such as user.build, or a prefix."),
  field: z.string().max(200).default("")
    .describe("Where the number is in the payload, such as timing.seconds. Empty for all of it."),
});

export const config = z.strictObject({
  typing: z.boolean().default(true)
    .describe("Measure the time between keys, the hold time and the keys per minute."),
  pauseMs: z.int().min(100).max(3_600_000).default(5000)
    .describe("A longer time between two keys is a pause, and is left out."),
  perKey: z.boolean().default(false).meta({ form: false })
    .describe("Count the presses of each key. Turning it off erases the counts."),
  fields: z.array(eventField).max(100).default([]).describe("Numbers in events to tally."),
});

export type Config = z.infer<typeof config>;
