import { type PluginContext, quote } from "../../../core/mod.ts";
import type { Poll } from "../config.ts";
import type { Report } from "../report.ts";
import { httpGet, readText, requireSuccess } from "./http.ts";
import { openParser } from "./response_parser.ts";

const RUNS_PER_REQUEST = 30;
/** GitHub asks clients to wait this long after a 403 or 429 that does not say when to retry. */
const DEFAULT_RETRY_AFTER_MS = 60_000;
/** GitHub's times are in whole seconds, so we wait this much beyond the reset of the rate limit. */
const RESET_MARGIN_MS = 1000;
const MAX_WAIT_MS = 3_600_000;

/**
 * Fetches a repository's latest workflow runs, and calculates when the rate limit allows the next
 * fetch.
 */
export class GithubRuns {
  /** The minimum time between the last response and the next request. */
  waitMs = 0;
  #poll: Poll;
  /** The last result, which is reused if GitHub answers a conditional request with 304. */
  #cached: { etag: string | null; reports: Report[] } | undefined;

  constructor(poll: Poll) {
    this.#poll = poll;
  }

  /** Returns a report for each run, the newest first. Throws if there are no runs. */
  async read(ctx: PluginContext, signal: AbortSignal): Promise<Report[]> {
    const { repo, token, branches } = this.#poll;
    const response = await httpGet(this.#requestUrl(), this.#requestHeaders(), signal);
    this.waitMs = Math.min(MAX_WAIT_MS, waitAfter(response, Boolean(token)));
    if (response.status === 304 && this.#cached) return this.#cached.reports;
    await requireSuccess(response).catch((error) => {
      throw new Error(`${error.message} ${suggestFix(response, repo!)}`.trim());
    });

    const text = await readText(response);
    using parser = openParser(ctx, text);
    const reports = await parser.call("parseRuns", text, repo, branches);
    if (reports.length === 0) {
      throw new Error(`${repo} has no recent runs${branches ? " on those branches" : ""}.`);
    }
    this.#cached = { etag: response.headers.get("etag"), reports };
    return reports;
  }

  #requestUrl(): string {
    const { api = "https://api.github.com", repo, branches } = this.#poll;
    const query = new URLSearchParams({
      per_page: String(RUNS_PER_REQUEST),
      exclude_pull_requests: "true",
    });
    // GitHub can filter by one exact branch name. The parser filters by patterns (`release/*`) and
    // by forks (`alice:main`).
    const isOneExactBranch = branches?.length === 1 && !/[*:]/.test(branches[0]);
    if (isOneExactBranch) query.set("branch", branches[0]);
    return `${api.replace(/\/$/, "")}/repos/${repo}/actions/runs?${query}`;
  }

  #requestHeaders(): Record<string, string> {
    const headers: Record<string, string> = {
      "accept": "application/vnd.github+json",
      "user-agent": "blinkbus",
    };
    if (this.#poll.token) headers["authorization"] = `Bearer ${this.#poll.token}`;
    if (this.#cached?.etag) headers["if-none-match"] = this.#cached.etag;
    return headers;
  }
}

/**
 * Returns how long to wait after a response. The wait is at least as long as every delay that
 * GitHub asks for. It is also long enough to spread the remaining requests evenly until the rate
 * limit resets.
 */
function waitAfter({ headers, status }: Response, hasToken: boolean): number {
  // A missing header gives NaN. Every delay that depends on it is then NaN too, and is ignored.
  const numericHeader = (name: string): number => Number(headers.get(name) ?? NaN);
  // GitHub's clock is used, because ours may be wrong.
  const serverTime = Date.parse(headers.get("date") ?? "") || Date.now();
  const untilResetMs = numericHeader("x-ratelimit-reset") * 1000 - serverTime;
  const remainingRequests = numericHeader("x-ratelimit-remaining");

  const retryAfterMs = numericHeader("retry-after") * 1000;
  const exhaustedMs = remainingRequests === 0 ? untilResetMs + RESET_MARGIN_MS : NaN;
  const delays = [retryAfterMs, exhaustedMs, numericHeader("x-poll-interval") * 1000];

  // With a token, a 304 does not count against the rate limit.
  const wasFree = status === 304 && hasToken && remainingRequests > 0;
  if (!wasFree) delays.push(untilResetMs / Math.max(1, remainingRequests));

  const wasRefused = status === 403 || status === 429;
  if (wasRefused && isNaN(retryAfterMs) && isNaN(exhaustedMs)) delays.push(DEFAULT_RETRY_AFTER_MS);

  return Math.max(0, ...delays.filter(Number.isFinite));
}

/** Returns advice for an error response, or an empty string if there is none. */
function suggestFix({ status, headers }: Response, repo: string): string {
  if (status === 401) return "The token is wrong or has expired.";
  if (status === 404) {
    return `If ${quote(repo)} is private, set a token that may read its Actions.`;
  }
  const isRateLimited = status === 429 || headers.has("retry-after") ||
    headers.get("x-ratelimit-remaining") === "0";
  return isRateLimited ? "GitHub's rate limit is reached. The limit is higher with a token." : "";
}
