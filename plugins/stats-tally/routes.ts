import * as z from "zod";
import { defineRoute } from "../../core/mod.ts";
import { tallyName } from "./config.ts";
import { tableQuery } from "./csv/options.ts";
import { summaryQuery } from "./summary.ts";

const params = z.object({ name: tallyName });
const numbers = z.array(z.number());
/** A statistic is null until there are enough values for it. */
const statistic = z.number().nullable();
const kind = z.enum(["plain", "weighted", "timestamp-weighted"]);
const summary: z.ZodType<unknown> = z.looseObject({
  name: z.string(),
  kind,
  n: z.int(),
  min: statistic,
  max: statistic,
  mean: statistic,
  stDev: statistic,
  exact: z.boolean(),
  quantiles: z.record(z.string(), statistic),
  confidenceInterval: z.array(statistic).nullable(),
}).describe("A tally. It also has the other statistics of its kind.");

const chart = z.object({
  histogram: z.object({ start: z.number(), width: z.number(), bins: numbers })
    .describe("Bins of equal width, beginning at start. Each holds a count or a sum of weights."),
  trend: z.object({ span: z.number(), points: numbers })
    .describe(
      "Oldest first. Each point is the mean of span values, or for a light of span seconds.",
    ),
});

/** The data for the charts of a tally. */
export type Chart = z.infer<typeof chart>;

export const batchBody = z.strictObject({
  values: numbers,
  weights: numbers.optional(),
  timestamps: numbers.optional(),
});

/** What the routes `post` and `preview` have in common. */
const upload = {
  query: tableQuery,
  body: batchBody,
  accepts: ["application/json", "text/csv", "text/tab-separated-values", "text/plain"],
  maxBytes: 16 << 20,
};

const optionValue = z.object({ option: tableQuery.keyof(), value: z.string() });
const phrase = z.union([z.string(), z.array(z.union([z.string(), optionValue]))]);

const preview = z.object({
  kind,
  count: z.int().describe("How many values would be added."),
  values: numbers.describe("The first few values."),
  notes: z.array(z.string()).describe("What was assumed or skipped."),
  noteParts: z.array(phrase).optional()
    .describe("The notes again, if any mentions an option, with each option as data."),
  table: z.object({
    delimiter: z.string(),
    header: z.int().optional().describe("The line of the header."),
    columns: z.array(z.object({
      heading: z.string(),
      role: z.enum(["values", "weights", "timestamps"]).optional(),
      cells: z.array(z.string()),
    })).describe("The first cells of the first columns, and of those that are read."),
  }).optional().describe("How the text was split into cells. Absent for a JSON body."),
});

/** How a body would be read. */
export type Preview = z.infer<typeof preview>;

export const ROUTES = {
  list: defineRoute({
    method: "GET",
    path: "tallies",
    summary: "List the tallies with their statistics",
    query: summaryQuery,
    response: z.array(summary),
  }),
  get: defineRoute({
    method: "GET",
    path: "tallies/{name}",
    summary: "Get a tally's statistics",
    params,
    query: summaryQuery,
    response: summary,
  }),
  chart: defineRoute({
    method: "GET",
    path: "tallies/{name}/chart",
    summary: "Get a tally's histogram and recent trend",
    params,
    response: chart,
  }),
  post: defineRoute({
    method: "POST",
    path: "tallies/{name}/values",
    summary: "Add values, as JSON, a column of numbers or CSV; the first call creates the tally",
    params,
    ...upload,
    response: summary,
  }),
  preview: defineRoute({
    method: "POST",
    path: "preview",
    summary: "Preview how a body would be read, without adding its values",
    ...upload,
    response: preview,
  }),
  end: defineRoute({
    method: "POST",
    path: "tallies/{name}/end",
    summary: "Count a timestamp-weighted tally's last value up to a time, and end it",
    params,
    body: z.strictObject({ timestamp: z.number() }),
    response: summary,
  }),
  merge: defineRoute({
    method: "POST",
    path: "tallies/{name}/merge",
    summary: "Merge another tally into this one",
    params,
    body: z.strictObject({ from: tallyName }),
    response: summary,
  }),
  reset: defineRoute({
    method: "POST",
    path: "tallies/{name}/reset",
    summary: "Empty a tally",
    params,
    response: summary,
  }),
  delete: defineRoute({
    method: "DELETE",
    path: "tallies/{name}",
    summary: "Delete a tally, or empty it if it is fed by events",
    params,
  }),
  report: defineRoute({
    method: "GET",
    path: "report",
    summary: "Get every tally as a text table or as CSV",
    query: z.strictObject({ format: z.enum(["text", "csv"]).default("text") }),
    produces: "text/plain, text/csv",
  }),
  counts: defineRoute({
    method: "GET",
    path: "counts",
    summary: "Get the counts by event type and by key",
    response: z.object({
      events: z.record(z.string(), z.int()),
      keys: z.record(z.string(), z.int()),
    }),
  }),
  clearCounts: defineRoute({
    method: "DELETE",
    path: "counts",
    summary: "Set the counts by event type and by key to zero",
  }),
  metrics: defineRoute({
    method: "GET",
    path: "/metrics",
    summary: "Get the tallies and the service's health for Prometheus",
    produces: "text/plain",
  }),
};
