import { messageOf, type PluginContext, quote, withTimeout } from "../../../core/mod.ts";
import type { Poll } from "../config.ts";
import type { Feed } from "../feed.ts";
import type { Report } from "../subjects.ts";
import { GithubRuns } from "./github_runs.ts";
import { readValue } from "./sources.ts";

/** A poll that fails waits twice as long each time, up to this many intervals or this long. */
export const MAX_BACKOFF = { intervals: 8, ms: 300_000 };
/** The subject that stands for the poll itself. */
const SELF = "poll";

/** The payload of a poll's event. */
interface Result {
  ok: boolean;
  value: unknown;
  error?: string;
}

/** Runs one poll until disposed, and tells of each change. */
export class Poller implements Disposable {
  #ctx: PluginContext;
  #feed: Feed;
  #runs: GithubRuns | undefined;
  #timer: Disposable;
  #asking: AbortController | undefined;
  #stopped = false;
  #failures = 0;
  #last: string | undefined;

  constructor(ctx: PluginContext, feed: Feed, readonly poll: Poll) {
    this.#ctx = ctx;
    this.#feed = feed;
    this.#runs = poll.repo ? new GithubRuns(poll) : undefined;
    this.#timer = ctx.after(0, () => this.#turn());
  }

  [Symbol.dispose](): void {
    this.#stopped = true;
    this.#timer[Symbol.dispose]();
    this.#asking?.abort();
  }

  async #turn(): Promise<void> {
    const { result, reports } = await this.#ask();
    if (this.#stopped) return;
    // What could not be stored is tried again at the next turn.
    await this.#tell(result, reports).catch((error) => this.#feed.note(false, messageOf(error)));
    if (this.#stopped) return;
    const { intervalMs } = this.poll;
    const backoffMs = Math.min(
      intervalMs * Math.min(2 ** this.#failures, MAX_BACKOFF.intervals),
      MAX_BACKOFF.ms,
    );
    const waitMs = Math.max(intervalMs, backoffMs, this.#runs?.waitMs ?? 0);
    this.#timer = this.#ctx.after(waitMs, () => this.#turn());
  }

  async #ask(): Promise<{ result: Result; reports?: Report[] }> {
    const { timeoutMs, expect } = this.poll;
    const asking = this.#asking = new AbortController();
    const inTime = <T>(work: Promise<T>): Promise<T> =>
      withTimeout(work, timeoutMs, `No answer within ${timeoutMs} ms.`);
    try {
      const reports = this.#runs && await inTime(this.#runs.read(this.#ctx, asking.signal));
      const value = reports
        ? reports[0].label
        : await inTime(readValue(this.#ctx, this.poll, asking.signal));
      this.#failures = 0;
      const ok = expect === undefined ||
        typeof value !== "object" && String(value) === String(expect);
      const error = `It is ${quote(value)}, not ${quote(expect)}.`;
      return { result: ok ? { ok, value } : { ok, value, error }, reports };
    } catch (error) {
      this.#failures++;
      const { value = null } = error as { value?: unknown };
      return { result: { ok: false, value, error: messageOf(error) } };
    } finally {
      asking.abort();
    }
  }

  async #tell(result: Result, reports: Report[] = []): Promise<void> {
    const feed = this.#feed;
    const { ok, value, error } = result;
    const text = JSON.stringify(result);
    const label = `${feed.name}: ${error ?? "well"}`;
    const before = feed.subjects.all.find(({ latest }) => latest.subject === SELF)?.latest;
    const news = await feed.take({ reports });
    if (text !== this.#last && (!ok || before?.state === "failed")) {
      const order = [(before?.order[0] ?? 0) + 1];
      await feed.take({ reports: [{ subject: SELF, state: ok ? "ok" : "failed", order, label }] });
    }
    if (text === this.#last && !news) return;
    this.#last = text;
    feed.value = value;
    feed.note(ok, error ?? (news || `Read ${quote(value)}.`));
    this.#ctx.emit(`user.${feed.name}`, result);
  }
}
