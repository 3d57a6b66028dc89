import type { Job, PluginContext } from "../../core/mod.ts";
import type { Counts } from "./counts.ts";
import { kindOf } from "./kinds.ts";
import type Listing from "./listing.ts";
import { notesForResponse } from "./notes.ts";
import { ROUTES } from "./routes.ts";
import { MAX_EXACT_VALUES } from "./stats/distribution.ts";
import type { TimestampWeightedTally } from "./stats/timestamp_weighted_tally.ts";
import type { SummaryQuery } from "./summary.ts";
import type { Tallies } from "./tallies.ts";

const LISTING = import.meta.resolve("./listing.ts");
/**
 * A cost is an estimate of work, in which one stored value counts as 1. Tallies are summarised in
 * batches of about this cost, so that keys are handled in between.
 */
const BATCH_COST = 20_000;
/** Summarising a tally costs this much, plus 1 for each value that it keeps. */
const COST_PER_TALLY = 300;
/** A list of tallies with a lower total cost is formatted on the main thread, not in a worker. */
const MIN_WORKER_COST = 3 * BATCH_COST;

/** Serves the plugin's routes. Some modules are imported on first use, to keep start-up fast. */
export function serveRoutes(
  ctx: PluginContext,
  tallies: Tallies,
  { events, keys }: { events: Counts; keys: Counts },
): void {
  ctx.serve(ROUTES.get, ({ params, query }) => tallies.get(params.name).summary(query));
  ctx.serve(ROUTES.reset, ({ params }) => tallies.reset(params.name).summary());
  ctx.serve(ROUTES.delete, ({ params }) => tallies.delete(params.name));
  ctx.serve(ROUTES.counts, () => ({ events: events.toJSON(), keys: keys.toJSON() }));
  ctx.serve(ROUTES.clearCounts, () => {
    events.clear();
    keys.clear();
  });

  ctx.serve(ROUTES.post, async ({ params, query, request, chunks }) => {
    const { mergeIntoTally, tallyBody } = await import("./add_batch.ts");
    const partial = await tallyBody(ctx, chunks(), request.headers.get("content-type"), query);
    return mergeIntoTally(tallies, params.name, partial);
  });

  ctx.serve(ROUTES.preview, async ({ query, request, chunks }) => {
    const { tallyBody } = await import("./add_batch.ts");
    const partial = await tallyBody(ctx, chunks(), request.headers.get("content-type"), query);
    const { kind, count, notes, preview } = partial;
    return { kind, count, ...notesForResponse(notes), ...preview };
  });

  ctx.serve(ROUTES.end, ({ params, body }) => {
    // `get` throws for an unknown name, for which `update` would create a tally.
    const { name } = tallies.get(params.name);
    const entry = tallies.update(name, "timestamp-weighted", (draft) => {
      (draft as TimestampWeightedTally).endObservations(body.timestamp);
    });
    return entry.summary();
  });

  ctx.serve(ROUTES.merge, ({ params, body }) => {
    const other = tallies.get(body.from).upToNow();
    return tallies.update(params.name, kindOf(other), (draft) => draft.merge(other as never))
      .summary();
  });

  ctx.serve(ROUTES.chart, async ({ params }) => {
    const { chartOf } = await import("./chart.ts");
    return chartOf(tallies.get(params.name));
  });

  ctx.serve(ROUTES.list, async ({ query }) => {
    using listing = await openListing(ctx, tallies, query);
    const headers = { "content-type": "application/json" };
    return new Response(await listing.call("json"), { headers });
  });

  ctx.serve(ROUTES.report, async ({ query: { format } }) => {
    using listing = await openListing(ctx, tallies);
    return textResponse(await listing.call(format), format === "csv" ? "text/csv" : "text/plain");
  });

  ctx.serve(ROUTES.metrics, async () => {
    using listing = await openListing(ctx, tallies);
    const body = await listing.call("metrics", {
      plugins: ctx.plugins.list().map(({ id, state }) => ({ id, state })),
      devices: ctx.devices.list(),
      events: events.toJSON(),
      uptimeSeconds: performance.now() / 1000,
      memory: Deno.memoryUsage(),
    });
    return textResponse(body, "text/plain; version=0.0.4");
  });
}

/** Opens a `Listing` job, and sends it the summary of every tally. */
async function openListing(
  ctx: PluginContext,
  tallies: Tallies,
  query?: SummaryQuery,
): Promise<Job<Listing>> {
  let cost = 0;
  const batches = Map.groupBy(tallies.list(), ({ tally }) => {
    cost += COST_PER_TALLY + Math.min(tally.n, MAX_EXACT_VALUES);
    return Math.floor(cost / BATCH_COST);
  });
  const listing = ctx.openJob<Listing>(LISTING, { small: cost < MIN_WORKER_COST });
  for (const batch of batches.values()) {
    await listing.call("add", batch.map((entry) => entry.summary(query)));
  }
  return listing;
}

function textResponse(body: BodyInit, type: string): Response {
  return new Response(body, {
    headers: { "content-type": `${type}; charset=utf-8`, "x-content-type-options": "nosniff" },
  });
}
