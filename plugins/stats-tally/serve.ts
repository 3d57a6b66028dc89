import type { Job, PluginContext } from "../../core/mod.ts";
import type { Counts } from "./counts.ts";
import type { Entry } from "./entry.ts";
import { kindOf } from "./kinds.ts";
import type Listing from "./listing.ts";
import { ROUTES } from "./routes.ts";
import { MAX_EXACT_VALUES } from "./stats/distribution.ts";
import type { TimestampWeightedTally } from "./stats/timestamp_weighted_tally.ts";
import type { Tallies } from "./tallies.ts";

const LISTING = import.meta.resolve("./listing.ts");
/** How many values are summarised for the worker at a time. A tally counts as 300 more. */
const BATCH_VALUES = 20_000;

/** Answers the plugin's routes. What only a request needs is loaded by the first such request. */
export function serveRoutes(
  ctx: PluginContext,
  tallies: Tallies,
  { events, keys }: { events: Counts; keys: Counts },
): void {
  ctx.serve(ROUTES.get, ({ params, query }) => tallies.get(params.name).summary(query));
  ctx.serve(ROUTES.reset, ({ params }) => tallies.reset(params.name).summary());
  ctx.serve(ROUTES.delete, ({ params }) => tallies.delete(params.name));
  ctx.serve(ROUTES.counts, () => ({ events: events.toJSON(), keys: keys.toJSON() }));
  ctx.serve(ROUTES.clearCounts, () => [events, keys].forEach((counts) => counts.clear()));

  ctx.serve(ROUTES.post, async ({ params, query, request, chunks }) => {
    const { addPart, tallyApart } = await import("./add_batch.ts");
    const part = await tallyApart(ctx, chunks(), request.headers.get("content-type"), query);
    return addPart(tallies, params.name, part);
  });

  ctx.serve(ROUTES.preview, async ({ query, request, chunks }) => {
    const { tallyApart } = await import("./add_batch.ts");
    const part = await tallyApart(ctx, chunks(), request.headers.get("content-type"), query);
    const { kind, count, notes, shown } = part;
    return { kind, count, notes, ...shown };
  });

  ctx.serve(ROUTES.end, ({ params, body }) =>
    tallies.update(
      tallies.get(params.name).name,
      "timestamp-weighted",
      (draft) => (draft as TimestampWeightedTally).endObservations(body.timestamp),
    ).summary());

  ctx.serve(ROUTES.merge, ({ params, body }) => {
    const other = tallies.get(body.from).current();
    return tallies.update(params.name, kindOf(other), (draft) => draft.merge(other as never))
      .summary();
  });

  ctx.serve(ROUTES.chart, async ({ params }) => {
    const { chart } = await import("./chart.ts");
    return chart(tallies.get(params.name));
  });

  ctx.serve(ROUTES.list, async ({ query }) => {
    using listing = await list(ctx, tallies, query);
    const headers = { "content-type": "application/json" };
    return new Response(await listing.call("json"), { headers });
  });

  ctx.serve(ROUTES.report, async ({ query: { format } }) => {
    using listing = await list(ctx, tallies);
    return text(await listing.call(format), format === "csv" ? "text/csv" : "text/plain");
  });

  ctx.serve(ROUTES.metrics, async () => {
    using listing = await list(ctx, tallies);
    const body = await listing.call("metrics", {
      plugins: ctx.plugins.list().map(({ id, state }) => ({ id, state })),
      devices: ctx.devices.list(),
      events: events.toJSON(),
      uptimeSeconds: performance.now() / 1000,
      memory: Deno.memoryUsage(),
    });
    return text(body, "text/plain; version=0.0.4");
  });
}

/** A job that has been given the summary of every tally. */
async function list(
  ctx: PluginContext,
  tallies: Tallies,
  query?: Parameters<Entry["summary"]>[0],
): Promise<Job<Listing>> {
  let values = 0;
  const batches = Map.groupBy(tallies.list(), ({ tally }) => {
    values += 300 + Math.min(tally.n, MAX_EXACT_VALUES);
    return Math.floor(values / BATCH_VALUES);
  });
  const listing = ctx.openJob<Listing>(LISTING, { small: values < 3 * BATCH_VALUES });
  for (const batch of batches.values()) {
    await listing.call("add", batch.map((entry) => entry.summary(query)));
  }
  return listing;
}

function text(body: BodyInit, type: string): Response {
  return new Response(body, {
    headers: { "content-type": `${type}; charset=utf-8`, "x-content-type-options": "nosniff" },
  });
}
