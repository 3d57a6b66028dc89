import * as z from "zod";
import { defineRoute, lightRow, LOCK_LIGHTS, typeName } from "../../core/mod.ts";
import { scaleOf } from "./scale.ts";

const forSources = (...source: string[]): { when: object } => ({ when: { source } });
const NEEDLE = { section: "How the needle swings" };

const end = z.number().min(-1e15).max(1e15).optional();

export const config = z.strictObject({
  source: z.enum(["cpu", "memory", "disk", "network", "wifi", "event"]).default("cpu"),
  min: end.describe("The value of an empty bar. Blank means 0, or −90 dBm."),
  max: end.describe("The value of a full bar. Blank means 100, or −30 dBm."),
  intervalMs: z.int().min(100).max(3_600_000).default(1000)
    .describe("The time between measurements.").meta(
      forSources("cpu", "memory", "disk", "network", "wifi"),
    ),
  interface: z.string().min(1).max(64).optional()
    .describe("One interface, such as eth0. Blank means all.").meta(forSources("network", "wifi")),
  path: z.string().min(1).max(4096).optional()
    .describe("A file or folder on the disk, such as /home. Blank means /.").meta(
      forSources("disk"),
    ),
  event: typeName.default("user.level").describe("The type to listen to.").meta(
    forSources("event"),
  ),
  field: z.string().max(200).optional()
    .describe("Where the number is, such as load.now. Blank means the payload itself.").meta(
      forSources("event"),
    ),
  responseMs: z.int().min(100).max(10_000).default(300)
    .describe("The time that the needle takes to rise. A VU meter takes 300.").meta(NEEDLE),
  damping: z.number().min(0.2).max(2).default(0.81)
    .describe("Below 1 the needle overshoots; above 1 it creeps.").meta(NEEDLE),
  method: z.enum(["adams", "milne"]).default("adams").describe("How the swing is integrated.").meta(
    NEEDLE,
  ),
  primer: z.enum(["euler", "heun", "rk3", "rk4", "gill", "fehlberg", "cash-karp"]).default("rk4")
    .describe("The method of the first five steps toward a new value.").meta(NEEDLE),
  subSteps: z.int().min(1).max(20).default(10).describe("The parts of each of those steps.").meta(
    NEEDLE,
  ),
  lights: lightRow.default([...LOCK_LIGHTS]).describe("The bar, from its low end to its high end."),
}).superRefine((config, ctx) => {
  const { min, max } = scaleOf(config);
  if (min >= max) {
    const message = `the scale runs from ${min} to ${max}. Put max above min.`;
    ctx.addIssue({ code: "custom", path: [config.max === undefined ? "min" : "max"], message });
  }
}, { when: ({ issues }) => issues.length === 0 });

const reading = z.object({
  value: z.number().nullable().describe("The latest measurement, if there is one."),
  unit: z.string(),
  min: z.number(),
  max: z.number(),
  needle: z.number().describe("0 at min and 1 at max."),
  moving: z.boolean(),
});

export const getReading = defineRoute({
  method: "GET",
  path: "reading",
  summary: "Read the meter",
  response: reading,
});

export type Config = z.output<typeof config>;
export type Reading = z.output<typeof reading>;
