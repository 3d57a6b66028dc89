import * as z from "zod";
import { defineRoute } from "../../core/mod.ts";

const entry = z.object({ time: z.number(), ok: z.boolean(), did: z.string(), times: z.int() });
const feed = z.object({
  name: z.string(),
  state: z.enum(["waiting", "ok", "busy", "failing"]),
  value: z.unknown().optional().describe("What a poll last read."),
  troubles: z.array(
    z.object({ state: z.string(), label: z.string(), link: z.string().optional() }),
  ),
  history: z.array(entry).describe("The last deliveries or changes, the newest first."),
});

/** A delivery to a hook or a change of a poll, and what it did. */
export type Entry = z.infer<typeof entry>;
/** How a hook or a poll is doing. */
export type FeedStatus = z.infer<typeof feed>;

/** The refusal of a delivery. It is the same for a hook that does not exist, so that a stranger learns no names. */
export const NO_ENTRY =
  "There is no such hook, or its secret is wrong. Send the secret as ?token=, " +
  "a bearer token, a Basic password, X-Gitlab-Token or X-Hub-Signature-256.";

const params = z.object({ name: z.string() });

export const deliver = defineRoute({
  method: "POST",
  path: "hooks/{name}",
  summary: "Take another service's webhook. It needs the hook's secret, and no token",
  open: true,
  params,
  accepts: [
    "application/json",
    "application/x-www-form-urlencoded",
    "multipart/form-data",
    "text/plain",
  ],
  response: z.object({ did: z.string() }),
});

export const listFeeds = defineRoute({
  method: "GET",
  path: "status",
  summary: "Show each hook and poll, what is broken, and what the last deliveries did",
  response: z.object({ feeds: z.array(feed) }),
});

export const clearFeed = defineRoute({
  method: "DELETE",
  path: "troubles/{name}",
  summary: "Take all that a feed has reported as recovered, where no recovery will come",
  params,
});
