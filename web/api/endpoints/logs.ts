import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { KEPT_LINES, LOG_LEVELS, logLineSchema } from "../../../core/log/log.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

const querySchema = z.strictObject({
  level: z.enum(LOG_LEVELS).default("info").describe("The lowest level to include."),
  source: z.string().optional().describe("A plugin's id, or a part of the service."),
  after: z.coerce.number().int().default(0).describe(
    "Return only the lines after this seq (sequence number).",
  ),
  limit: z.coerce.number().int().min(1).default(KEPT_LINES).describe(
    "Return at most this many of the latest lines.",
  ),
});

/** Returns the route that reads the log. */
export function logEndpoint({ log }: Core): Endpoint {
  return endpoint({
    method: "GET",
    path: "/api/logs",
    summary: "List the latest lines of the log, oldest first",
    query: querySchema,
    response: z.array(logLineSchema),
  }, ({ query: { level, source, after, limit } }) => {
    const minSeverity = LOG_LEVELS.indexOf(level);
    return log.lines
      .filter((line) => line.seq > after)
      .filter((line) => source === undefined || line.source === source)
      .filter((line) => LOG_LEVELS.indexOf(line.level) >= minSeverity)
      .slice(-limit);
  });
}
