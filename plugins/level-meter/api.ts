import * as z from "zod";
import { defineRoute, lightRow, LOCK_LIGHTS, typeName } from "../../core/mod.ts";
import { scaleOf } from "./scale.ts";

/** Returns the metadata that makes the dashboard's form show a field only for these sources. */
function onlyForSources(...sources: string[]): { when: object } {
  return { when: { source: sources } };
}

const NEEDLE_SECTION = { section: "How the needle swings" };

const scaleLimit = z.number().min(-1e15).max(1e15).optional();

export const config = z.strictObject({
  source: z.enum(["cpu", "memory", "disk", "network", "wifi", "event"]).default("cpu"),
  min: scaleLimit.describe("The value of an empty bar. Blank means 0, or −90 dBm."),
  max: scaleLimit.describe("The value of a full bar. Blank means 100, or −30 dBm."),
  intervalMs: z.int().min(100).max(3_600_000).default(1000)
    .describe("The time between measurements.")
    .meta(onlyForSources("cpu", "memory", "disk", "network", "wifi")),
  interface: z.string().min(1).max(64).optional()
    .describe("One interface, such as eth0. Blank means all.")
    .meta(onlyForSources("network", "wifi")),
  path: z.string().min(1).max(4096).optional()
    .describe("A file or folder on the disk, such as /home. Blank means /.")
    .meta(onlyForSources("disk")),
  event: typeName.default("user.level")
    .describe("The type of event to listen for.")
    .meta(onlyForSources("event")),
  field: z.string().max(200).optional()
    .describe("The path of the number, such as load.now. Blank means the payload itself.")
    .meta(onlyForSources("event")),
  responseMs: z.int().min(100).max(10_000).default(300)
    .describe("The time that the needle takes to rise. A VU meter takes 300.")
    .meta(NEEDLE_SECTION),
  damping: z.number().min(0.2).max(2).default(0.81)
    .describe("Below 1 the needle overshoots; above 1 it approaches slowly.")
    .meta(NEEDLE_SECTION),
  method: z.enum(["adams", "milne"]).default("adams")
    .describe("The numerical method that simulates the needle.")
    .meta(NEEDLE_SECTION),
  primer: z.enum(["euler", "heun", "rk3", "rk4", "gill", "fehlberg", "cash-karp"]).default("rk4")
    .describe("The method for the first five steps after the value changes.")
    .meta(NEEDLE_SECTION),
  subSteps: z.int().min(1).max(20).default(10)
    .describe("How many parts each of those five steps is split into.")
    .meta(NEEDLE_SECTION),
  lights: lightRow.default([...LOCK_LIGHTS])
    .describe("The lights of the bar, from its low end to its high end."),
}).superRefine((config, ctx) => {
  // The `when` option below skips this check if a field is already invalid.
  const { min, max } = scaleOf(config);
  if (min >= max) {
    const message = `the scale runs from ${min} to ${max}. Set max to more than min.`;
    ctx.addIssue({ code: "custom", path: [config.max === undefined ? "min" : "max"], message });
  }
}, { when: ({ issues }) => issues.length === 0 });

const meterReading = z.object({
  value: z.number().nullable().describe("The latest measurement, if there is one."),
  unit: z.string(),
  min: z.number(),
  max: z.number(),
  needle: z.number().describe("The position of the needle: 0 at min and 1 at max."),
  moving: z.boolean(),
});

export const getReading = defineRoute({
  method: "GET",
  path: "reading",
  summary: "Read the meter",
  response: meterReading,
});

export type Config = z.output<typeof config>;
export type MeterReading = z.output<typeof meterReading>;
