import { messageOf, type PluginContext, quote, withTimeout } from "../../../core/mod.ts";
import type { Poll } from "../config.ts";
import type { Feed } from "../feed.ts";
import type { Report } from "../report.ts";
import { GithubRuns } from "./github_runs.ts";
import { HttpStatusError } from "./http.ts";
import { readValue } from "./sources.ts";

// The interval doubles after each failure to read, until it reaches one of these limits.
const MAX_BACKOFF_FACTOR = 8;
const MAX_BACKOFF_MS = 300_000;
/**
 * A subject is one thing whose state a feed tracks. This subject is the health of the poll itself.
 * A GitHub poll also has subjects for its workflows.
 */
const HEALTH_SUBJECT = "poll";

/** The result of one check, which is also the payload of the poll's event. */
interface PollResult {
  ok: boolean;
  value: unknown;
  error?: string;
}

/** Checks one poll's source at intervals until disposed, and reports each change to its feed. */
export class Poller implements Disposable {
  #ctx: PluginContext;
  #feed: Feed;
  #githubRuns: GithubRuns | undefined;
  #timer: Disposable;
  #currentCheck: AbortController | undefined;
  #isStopped = false;
  /** How many reads in a row have failed. An unexpected value does not count. */
  #failedReads = 0;
  #lastResultJson: string | undefined;

  constructor(ctx: PluginContext, feed: Feed, readonly poll: Poll) {
    this.#ctx = ctx;
    this.#feed = feed;
    this.#githubRuns = poll.repo ? new GithubRuns(poll) : undefined;
    this.#timer = ctx.after(0, () => this.#pollAndReschedule());
  }

  [Symbol.dispose](): void {
    this.#isStopped = true;
    this.#timer[Symbol.dispose]();
    this.#currentCheck?.abort();
  }

  async #pollAndReschedule(): Promise<void> {
    const { result, reports } = await this.#check();
    if (this.#isStopped) return;
    try {
      await this.#updateFeed(result, reports);
    } catch (error) {
      // The result could not be stored. The next poll tries again.
      this.#feed.addHistory(false, messageOf(error));
    }
    if (this.#isStopped) return;
    this.#timer = this.#ctx.after(this.#nextDelayMs(), () => this.#pollAndReschedule());
  }

  #nextDelayMs(): number {
    const { intervalMs } = this.poll;
    const backoffFactor = Math.min(2 ** this.#failedReads, MAX_BACKOFF_FACTOR);
    const backoffMs = Math.min(intervalMs * backoffFactor, MAX_BACKOFF_MS);
    return Math.max(intervalMs, backoffMs, this.#githubRuns?.waitMs ?? 0);
  }

  /** Reads the source once. An error or a timeout becomes a result whose `ok` is false. */
  async #check(): Promise<{ result: PollResult; reports?: Report[] }> {
    const { timeoutMs, expect } = this.poll;
    const controller = new AbortController();
    this.#currentCheck = controller;
    try {
      const { value, reports } = await withTimeout(
        this.#read(controller.signal),
        timeoutMs,
        `No answer within ${timeoutMs} ms.`,
      );
      this.#failedReads = 0;
      return { result: compareWithExpected(value, expect), reports };
    } catch (error) {
      this.#failedReads++;
      const value = error instanceof HttpStatusError ? error.status : null;
      return { result: { ok: false, value, error: messageOf(error) } };
    } finally {
      // After a timeout, this stops the request or command that is still running.
      controller.abort();
    }
  }

  /** Only a GitHub poll returns reports. Its value is the label of its newest run. */
  async #read(signal: AbortSignal): Promise<{ value: unknown; reports?: Report[] }> {
    if (!this.#githubRuns) return { value: await readValue(this.#ctx, this.poll, signal) };
    const reports = await this.#githubRuns.read(this.#ctx, signal);
    return { value: reports[0].label, reports };
  }

  /**
   * Updates the feed's subjects. If anything has changed, adds to its history and emits its event.
   */
  async #updateFeed(result: PollResult, reports: Report[] = []): Promise<void> {
    const feed = this.#feed;
    const { ok, value, error } = result;
    const resultJson = JSON.stringify(result);
    const hasResultChanged = resultJson !== this.#lastResultJson;
    const lastHealth = feed.subjects.all
      .find(({ latest }) => latest.subject === HEALTH_SUBJECT)?.latest;

    const changes = await feed.update({ reports });
    // A healthy poll needs a report only to resolve an earlier failure.
    if (hasResultChanged && (!ok || lastHealth?.state === "failed")) {
      const health: Report = {
        subject: HEALTH_SUBJECT,
        state: ok ? "ok" : "failed",
        // Counting up makes each report newer than the previous report.
        order: [(lastHealth?.order[0] ?? 0) + 1],
        label: `${feed.name}: ${error ?? "healthy"}`,
      };
      await feed.update({ reports: [health] });
    }

    if (!hasResultChanged && !changes) return;
    this.#lastResultJson = resultJson;
    feed.value = value;
    feed.addHistory(ok, error ?? (changes || `Read ${quote(value)}.`));
    this.#ctx.emit(`user.${feed.name}`, result);
  }
}

/** Compares the values as text, so that `expect: "3"` matches the number 3. */
function compareWithExpected(value: unknown, expected: Poll["expect"]): PollResult {
  if (expected === undefined) return { ok: true, value };
  if (typeof value !== "object" && String(value) === String(expected)) return { ok: true, value };
  return { ok: false, value, error: `The value is ${quote(value)}, not ${quote(expected)}.` };
}
