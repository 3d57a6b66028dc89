import * as z from "zod";
import { defineRoute, type ErrorDetails } from "../../core/mod.ts";

const historyEntry = z.object({
  time: z.number(),
  ok: z.boolean(),
  did: z.string().describe("A summary of the effect, or the error."),
  times: z.int().describe("How many times in a row this happened."),
});

/** A feed is a hook, which another service calls, or a poll, which blinkbus checks at intervals. */
const feedStatus = z.object({
  name: z.string(),
  state: z.enum(["waiting", "ok", "busy", "failing"]),
  value: z.unknown().optional().describe("The value that a poll last read."),
  troubles: z.array(
    z.object({ state: z.string(), label: z.string(), link: z.string().optional() }),
  ).describe("The alerts, builds and monitors that are busy or have failed."),
  history: z.array(historyEntry).describe("The last deliveries or changes, the newest first."),
});

/** The record of one delivery to a hook, or of one change in a poll's result. */
export type HistoryEntry = z.infer<typeof historyEntry>;
/** The current state and the history of a hook or poll. */
export type FeedStatus = z.infer<typeof feedStatus>;

/**
 * A wrong secret and an unknown hook get the same error, so that hook names cannot be discovered.
 */
export const HOOK_UNAUTHORIZED: ErrorDetails = {
  code: "hook-unauthorized",
  cause: "There is no such hook, or its secret is wrong.",
  fix: "Send the secret as ?token=, a bearer token, a Basic password, X-Gitlab-Token or " +
    "X-Hub-Signature-256.",
};

const params = z.object({ name: z.string() });

export const deliver = defineRoute({
  method: "POST",
  path: "hooks/{name}",
  summary: "Receive another service's webhook. It needs the hook's secret instead of an API token",
  open: true,
  params,
  accepts: [
    "application/json",
    "application/x-www-form-urlencoded",
    "multipart/form-data",
    "text/plain",
  ],
  response: z.object({ did: z.string().describe("A summary of the delivery's effect.") }),
});

export const listFeeds = defineRoute({
  method: "GET",
  path: "status",
  summary: "List the hooks and polls, each with its state, current failures and history",
  response: z.object({ feeds: z.array(feedStatus) }),
});

export const clearFeed = defineRoute({
  method: "DELETE",
  path: "troubles/{name}",
  summary: "Mark everything in a feed as resolved, for when the sender will not report a recovery",
  params,
});
