import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { KEPT_LINES, LOG_LEVELS, logLineSchema } from "../../../core/log/log.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

const query = z.strictObject({
  level: z.enum(LOG_LEVELS).default("info").describe("The least grave level to include."),
  source: z.string().optional().describe("A plugin's id, or a part of the service."),
  after: z.coerce.number().int().default(0).describe("The seq of the last line that you have."),
  limit: z.coerce.number().int().min(1).default(KEPT_LINES).describe("How many of the latest."),
});

/** The route that gives the log. */
export function logEndpoint({ log }: Core): Endpoint {
  return endpoint(
    {
      method: "GET",
      path: "/api/logs",
      summary: "Give the latest lines of the log, the oldest first",
      query,
      response: z.array(logLineSchema),
    },
    ({ query: { level, source, after, limit } }) =>
      log.lines.filter((line) =>
        line.seq > after && line.source === (source ?? line.source) &&
        LOG_LEVELS.indexOf(line.level) >= LOG_LEVELS.indexOf(level)
      ).slice(-limit),
  );
}
