import { type PluginContext, quote } from "../../../core/mod.ts";
import type { Poll } from "../config.ts";
import type { Report } from "../subjects.ts";
import { openReader } from "./answer_reader.ts";
import { get, requireSuccess, textOf } from "./http.ts";

/** What GitHub asks for after a refusal that names no time. */
const REFUSED_MS = 60_000;
const MAX_WAIT_MS = 3_600_000;

/** Reads a repository's latest workflow runs, no more often than GitHub allows. */
export class GithubRuns {
  /** How long GitHub wants us to wait after the last answer. */
  waitMs = 0;
  #poll: Poll;
  #known: { etag: string | null; reports: Report[] } | undefined;

  constructor(poll: Poll) {
    this.#poll = poll;
  }

  /** The reports on the runs, the newest first. */
  async read(ctx: PluginContext, signal: AbortSignal): Promise<Report[]> {
    const { api = "https://api.github.com", repo, token, branches } = this.#poll;
    const query = new URLSearchParams({ per_page: "30", exclude_pull_requests: "true" });
    if (branches?.length === 1 && !/[*:]/.test(branches[0])) query.set("branch", branches[0]);
    const response = await get(`${api.replace(/\/$/, "")}/repos/${repo}/actions/runs?${query}`, {
      "accept": "application/vnd.github+json",
      "user-agent": "blinkbus",
      ...token && { authorization: `Bearer ${token}` },
      ...this.#known?.etag && { "if-none-match": this.#known.etag },
    }, signal);
    this.waitMs = Math.min(MAX_WAIT_MS, waitAfter(response, !!token));
    if (response.status === 304 && this.#known) return this.#known.reports;
    await requireSuccess(response).catch((error) => {
      throw new Error(`${error.message} ${adviceOn(response, repo!)}`.trim());
    });
    const text = await textOf(response);
    using reader = openReader(ctx, text);
    const reports = await reader.call("runs", text, repo, branches);
    if (reports.length === 0) {
      throw new Error(`${repo} has no recent runs${branches ? " on those branches" : ""}.`);
    }
    this.#known = { etag: response.headers.get("etag"), reports };
    return reports;
  }
}

/** Spreads what is left of the hour's requests over it. With a token, a 304 costs none. */
function waitAfter({ headers, status }: Response, hasToken: boolean): number {
  const number = (name: string): number => Number(headers.get(name) ?? NaN);
  // By GitHub's clock, as ours may be wrong.
  const untilResetMs = number("x-ratelimit-reset") * 1000 -
    (Date.parse(headers.get("date")!) || Date.now());
  const remaining = number("x-ratelimit-remaining");
  const isFree = status === 304 && hasToken && remaining > 0;
  const asked = [number("retry-after") * 1000, remaining === 0 ? untilResetMs + 1000 : NaN];
  const waits = [
    ...asked,
    number("x-poll-interval") * 1000,
    isFree ? 0 : untilResetMs / Math.max(1, remaining),
    (status === 403 || status === 429) && asked.every(isNaN) ? REFUSED_MS : 0,
  ];
  return Math.max(0, ...waits.filter(Number.isFinite));
}

function adviceOn({ status, headers }: Response, repo: string): string {
  if (status === 401) return "The token is wrong or has expired.";
  if (status === 404) {
    return `If ${quote(repo)} is private, give a token that may read its Actions.`;
  }
  const isLimited = status === 429 || headers.has("retry-after") ||
    headers.get("x-ratelimit-remaining") === "0";
  return isLimited ? "Its rate limit is used up. It is higher with a token." : "";
}
