import { Problem } from "../../core/mod.ts";
import type { FeedStatus, HistoryEntry } from "./api.ts";
import type { FeedUpdate, Report } from "./report.ts";
import { SerialQueue } from "./serial_queue.ts";
import type { SignalSync } from "./signal_sync.ts";
import { activeReportOf, type Subjects } from "./subjects.ts";

/** How many history entries each feed keeps in memory. */
const MAX_HISTORY = 20;
/** The maximum number of deliveries (requests to one hook) that may be waiting or in progress. */
export const MAX_PENDING_DELIVERIES = 1000;
/** How many changes a summary lists by name. */
const MAX_LISTED_CHANGES = 3;
const STATE_LABELS = { busy: "Busy", failed: "Failed", ok: "Healthy", ended: "Ended" };

/**
 * The state of one hook or poll: its subjects, its history and its queue of deliveries. A subject
 * is one thing that the feed tracks, such as an alert.
 */
export class Feed {
  readonly subjects: Subjects;
  /** The value that a poll last read. A hook has none. */
  value: unknown;
  #signals: SignalSync;
  /** The newest entry comes first. */
  #history: HistoryEntry[] = [];
  #deliveries = new SerialQueue();

  constructor(readonly name: string, signals: SignalSync) {
    this.#signals = signals;
    this.subjects = signals.subjectsOf(name);
  }

  get status(): FeedStatus {
    // The API's `troubles` are the subjects that are busy or have failed, and have not expired.
    const troubles = this.subjects.all
      .filter(({ latest, time }) => Date.now() <= time + (latest.ttlMs ?? Infinity))
      .flatMap((subject) => activeReportOf(subject) ?? [])
      .map(({ state, label, link }) => ({ state, label, link: link ?? undefined }));
    const state = overallState(troubles, this.#history[0]);
    return { name: this.name, state, value: this.value, troubles, history: this.#history };
  }

  /** Runs `task` after all earlier tasks, so that a small delivery cannot overtake a large one. */
  enqueue<T>(task: () => Promise<T>): Promise<T> {
    if (this.#deliveries.size >= MAX_PENDING_DELIVERIES) {
      // The status is 503 rather than 429, because Alertmanager retries only after a 5xx.
      throw new Problem(503, {
        code: "too-many-deliveries",
        cause: `${MAX_PENDING_DELIVERIES} deliveries to this hook are already waiting.`,
        fix: "Try again later.",
      });
    }
    return this.#deliveries.run(task);
  }

  /**
   * Stores an update and syncs the signals. Returns a summary, which is empty if nothing changed.
   */
  async update({ reports, endedGroup }: FeedUpdate): Promise<string> {
    const changes = await this.subjects.applyReports(reports);
    if (endedGroup !== undefined) {
      const clearingReports = this.subjects.createClearingReports(endedGroup);
      changes.push(...await this.subjects.applyReports(clearingReports));
    }
    const syncError = await this.#signals.sync();
    if (changes.length === 0) return "";

    const sentences = changes.slice(0, MAX_LISTED_CHANGES).map(describeChange);
    const unlistedCount = changes.length - MAX_LISTED_CHANGES;
    if (unlistedCount > 0) sentences.push(`And ${unlistedCount} more.`);
    if (syncError) sentences.push(syncError);
    return sentences.join(" ");
  }

  /**
   * Adds an entry to the history. A repeat of the last entry only increases its count, so that
   * requests with a wrong secret cannot push the real entries out.
   */
  addHistory(ok: boolean, summary: string): void {
    const [last] = this.#history;
    const isRepeat = last?.did === summary;
    const entry = { time: Date.now(), ok, did: summary, times: isRepeat ? last.times + 1 : 1 };
    const earlier = isRepeat ? this.#history.slice(1) : this.#history;
    this.#history = [entry, ...earlier].slice(0, MAX_HISTORY);
  }
}

function overallState(
  troubles: FeedStatus["troubles"],
  lastEntry: HistoryEntry | undefined,
): FeedStatus["state"] {
  if (lastEntry?.ok === false || troubles.some(({ state }) => state === "failed")) return "failing";
  if (troubles.length > 0) return "busy";
  return lastEntry ? "ok" : "waiting";
}

function describeChange({ state, label, isGone }: Report): string {
  return `${isGone ? "Cleared" : STATE_LABELS[state]}: ${label}.`;
}
