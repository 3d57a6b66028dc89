import { messageOf, type PluginContext, Problem, yieldToInput } from "../../core/mod.ts";
import type { Config } from "./config.ts";
import { type Look, type LookName, resolveLook } from "./looks.ts";
import { SerialQueue } from "./serial_queue.ts";
import { activeReportOf, type Subject, Subjects } from "./subjects.ts";

/**
 * The maximum number of signals for one feed, so that a large outage leaves room for other signals.
 */
export const MAX_SIGNALS_PER_FEED = 100;

/**
 * Returns a feed's look (the appearance of its signal) for a state, or undefined if the feed shows
 * nothing for that state.
 */
type GetLook = (name: LookName) => Look | undefined;

/**
 * Keeps one notifier signal for each subject (an alert, monitor or workflow) that is busy or has
 * failed.
 *
 * A sync compares the signal that each subject should have with the signal that was last requested
 * (`Subject.shown`), and sends only the differences. If a sync fails, as it does while the notifier
 * is off, the next sync catches up.
 */
export class SignalSync {
  #ctx: PluginContext<Config>;
  #subjectsByFeed = new Map<string, Subjects>();
  #queue = new SerialQueue();

  constructor(ctx: PluginContext<Config>) {
    this.#ctx = ctx;
    // Load every stored feed. Even a feed that has left the config may have signals to cancel.
    for (const id of ctx.state.keys()) this.subjectsOf(id.split("/")[0]);
  }

  /** Returns the subjects of a feed, and loads them from the store on first use. */
  subjectsOf(feed: string): Subjects {
    return this.#subjectsByFeed.getOrInsertComputed(
      feed,
      () => new Subjects(this.#ctx.state, feed),
    );
  }

  /**
   * Throws a 422 if the notifier refuses a look's pattern. While the notifier is off, every look is
   * accepted.
   */
  async validateLooks(): Promise<void> {
    const { hooks, polls, looks } = this.#ctx.config;
    const looksOfFeeds = Object.values({ ...hooks, ...polls }).map((feed) => feed.looks ?? {});
    for (const [name, look] of [looks, ...looksOfFeeds].flatMap(Object.entries)) {
      if (!look?.pattern) continue;
      await this.#callNotifier("POST", "check", { pattern: look.pattern }).catch((error) => {
        // A validation error starts with its field, so this gives `looks.failed.pattern: …`.
        if (error.status === 422) throw new Problem(422, `looks.${name}.${messageOf(error)}`);
      });
    }
  }

  /**
   * Updates the signals of all feeds, or cancels them if `cancelAll` is set. If a feed's signals
   * cannot be updated, the promise does not reject, but resolves to the error message.
   */
  sync({ cancelAll = false } = {}): Promise<string | undefined> {
    return this.#queue.run(async () => {
      let lastError: string | undefined;
      for (const [feed, subjects] of this.#subjectsByFeed) {
        try {
          await this.#syncFeed(feed, subjects, cancelAll);
        } catch (error) {
          lastError = `The signals of ${feed} cannot be updated yet: ${messageOf(error)}`;
        }
      }
      if (!cancelAll) this.#ctx.notice(lastError);
      return lastError;
    });
  }

  /** Cancels a feed's signals and removes its subjects. */
  resetFeed(feed: string): Promise<void> {
    const subjects = this.subjectsOf(feed);
    return this.#queue.run(async () => {
      await this.#syncFeed(feed, subjects, true).catch(() => {});
      await subjects.clear();
    });
  }

  async #syncFeed(feed: string, subjects: Subjects, cancelAll: boolean): Promise<void> {
    const { hooks, polls, looks } = this.#ctx.config;
    const feedConfigs = { ...hooks, ...polls };
    const feedConfig = Object.hasOwn(feedConfigs, feed) ? feedConfigs[feed] : undefined;
    const getLook: GetLook = (name) => {
      if (!feedConfig || cancelAll) return undefined;
      return resolveLook(name, looks, feedConfig.looks);
    };

    // Subjects with a signal come first, so that cancelling one makes room for a waiting subject.
    const shownFirst = subjects.all.sort((a, b) => Number(!a.shown) - Number(!b.shown));
    const changed: Subject[] = [];
    let signalCount = 0;
    try {
      for (const subject of shownFirst) {
        const signal = signalCount < MAX_SIGNALS_PER_FEED ? signalFor(subject, getLook) : undefined;
        if (signal) signalCount++;
        // The fingerprint includes the `order` (sort key) of the newest `failed` or `ok` report,
        // so that a new failure brings back a dismissed signal.
        const fingerprint = signal && JSON.stringify([signal, subject.verdict?.order]);
        if (fingerprint === subject.shown) continue;

        if (signal) await this.#callNotifier("POST", "signals", signal);
        else await this.#endSignal(subject, getLook("recovered"));
        subject.shown = fingerprint;
        changed.push(subject);
        // The notifier writes each signal to disk, so pause between signals to let key presses
        // through.
        if (changed.length > 1) await yieldToInput();
      }
    } finally {
      subjects.save(changed);
    }
    if (!feedConfig) await subjects.clear();
  }

  /** Cancels a subject's signal. If the subject has recovered, shows `recoveredLook` instead. */
  async #endSignal({ key, latest }: Subject, recoveredLook: Look | undefined): Promise<void> {
    const { state, label, link, isGone } = latest;
    await this.#callNotifier("DELETE", `signals/${encodeURIComponent(key)}`).catch((error) => {
      // A 404 means that the signal has already expired or been dismissed.
      if (error.status !== 404) throw error;
    });
    // A subject that is gone, such as a deleted branch, has not recovered.
    const hasRecovered = state === "ok" && !isGone;
    if (!hasRecovered || !recoveredLook) return;
    await this.#callNotifier("POST", "signals", { ...recoveredLook, key, label, link });
  }

  async #callNotifier(method: "POST" | "DELETE", path: string, body?: unknown): Promise<void> {
    const { plugins } = this.#ctx;
    const notifier = plugins.withRole("signals");
    if (notifier?.state !== "running") {
      throw new Problem(409, {
        code: "plugin-off",
        cause: `${notifier?.title ?? "The plugin for signals"} is off.`,
        fix: "Turn it on.",
      });
    }
    await plugins.call(notifier.id, method, path, body);
  }
}

/** Returns the request for the signal that a subject should have now, if it should have one. */
function signalFor(subject: Subject, getLook: GetLook): object | undefined {
  // If `busy` has no look, a failure keeps showing during the next run, until that run has a
  // result. `verdict` is the newest report with a result, which means `failed` or `ok`.
  const latest = getLook("busy") ? subject.latest : subject.verdict ?? subject.latest;
  const report = activeReportOf({ ...subject, latest });
  if (!report) return undefined;
  const look = getLook(report.state === "busy" ? "busy" : "failed");
  if (!look) return undefined;

  const { label, link, ttlMs = look.ttlMs } = report;
  const hasExpired = ttlMs && Date.now() > subject.time + ttlMs;
  if (hasExpired) return undefined;
  return { ...look, key: subject.key, label, link, ttlMs, durable: true };
}
