import { forEachInSlices, type State } from "../../core/mod.ts";
import { isNewer, type Report, sanitizeLink, sanitizeTexts } from "./report.ts";

/**
 * How many subjects one feed keeps. Above this limit, the oldest healthy ones are removed first.
 */
const MAX_SUBJECTS = 1000;
/** How many reports are stored in one write. Key presses are handled between writes. */
const REPORTS_PER_WRITE = 50;
/**
 * A subject with a longer id gets a random signal key, because the notifier limits a key's length.
 */
const MAX_SIGNAL_KEY_LENGTH = 150;

/**
 * The state of one alert, monitor, or workflow on a branch. It is saved in the store under
 * `<feed>/<subject>`, so the names of its fields must not change.
 *
 * Two reports are kept. If build 7 failed and build 8 is running, `verdict` is about build 7 and
 * `latest` is about build 8. If build 8 is then cancelled, the failure shows again.
 */
export interface Subject {
  /** The key of the subject's signal. */
  key: string;
  /** The newest report. */
  latest: Report;
  /** The newest report with a result, which means the state `failed` or `ok`. */
  verdict?: Report;
  /** When a report last changed this subject, in epoch milliseconds. */
  time: number;
  /**
   * A fingerprint of the signal that was last requested. It is absent once we have cancelled it.
   */
  shown?: string;
}

/**
 * Returns the report that makes a subject busy or failed, or undefined if the subject is healthy.
 */
export function activeReportOf({ latest, verdict }: Subject): Report | undefined {
  if (latest.state === "busy") return latest;
  return verdict?.state === "failed" ? verdict : undefined;
}

/**
 * The subjects of one feed. They are stored, so that a late delivery is detected after a restart.
 */
export class Subjects {
  #state: State;
  #feed: string;
  /** Indexed by `<feed>/<subject>`, as in the store. */
  #byId = new Map<string, Subject>();

  constructor(state: State, feed: string) {
    this.#state = state;
    this.#feed = feed;
    const ids = state.keys().filter((id) => id.startsWith(`${feed}/`));
    for (const id of ids) this.#byId.set(id, state.get(id) as Subject);
  }

  /** Every subject, in a new array. */
  get all(): Subject[] {
    return [...this.#byId.values()];
  }

  /** Applies reports to their subjects, and returns those that were neither duplicates nor late. */
  async applyReports(reports: Report[]): Promise<Report[]> {
    const accepted: Report[] = [];
    // The reports of a delivery often share one link, and parsing a link is slow.
    const linkCache = new Map<Report["link"], string | undefined>();
    // Limit the number of new subjects. Each extra subject would cost a write, and `#enforceLimit`
    // would then remove it again.
    const maxSize = this.#byId.size + MAX_SUBJECTS;
    await forEachInSlices(batchesOf(reports), (batch) => {
      const sanitized = batch.map((report) => ({
        ...sanitizeTexts(report),
        link: linkCache.getOrInsertComputed(report.link, sanitizeLink),
      }));
      accepted.push(...this.#applyBatch(sanitized, maxSize));
    });
    await this.#enforceLimit();
    return accepted;
  }

  /** Returns reports that clear every busy or failed subject in `group`, or in the whole feed. */
  createClearingReports(group?: string): Report[] {
    const latestReports = this.all.filter(activeReportOf).map(({ latest }) => latest);
    if (group === undefined) {
      // Appending 1 makes the order only slightly newer than that of the latest report, so the
      // sender's next report is still accepted.
      return latestReports.map((report) => toClearingReport(report, [...report.order, 1]));
    }
    // The first number of a build's order is the id of its run, so this order is newer than any
    // report on the same run. A run that fails after its branch is deleted must be ignored, because
    // no later run could resolve that failure.
    return latestReports.filter((report) => report.group === group)
      .map((report) => toClearingReport(report, [report.order[0], Number.MAX_SAFE_INTEGER]));
  }

  /** Saves subjects whose `shown` the caller has changed. */
  save(subjects: Subject[]): void {
    if (subjects.length === 0) return;
    this.#state.setMany(subjects.map((subject) => [this.#idOf(subject.latest), subject]));
  }

  /** Removes every subject except those whose signal still has to be cancelled. */
  async clear(): Promise<void> {
    await this.#removeUnlessShown(this.all);
  }

  /** Applies reports in one write, and returns the accepted ones. Adds subjects up to `maxSize`. */
  #applyBatch(reports: Report[], maxSize: number): Report[] {
    const accepted: Report[] = [];
    const updates = new Map<string, Subject>();
    for (const report of reports) {
      const id = this.#idOf(report);
      const updated = this.#withReport(updates.get(id) ?? this.#byId.get(id), report);
      if (!updated) continue;
      updates.set(id, updated);
      accepted.push(report);
    }

    const newIds = [...updates.keys()].filter((id) => !this.#byId.has(id));
    const room = maxSize - this.#byId.size;
    for (const id of newIds.slice(room)) updates.delete(id);

    // The store is written first, so that nothing changes in memory if the write fails.
    if (updates.size > 0) this.#state.setMany(updates);
    for (const [id, updated] of updates) {
      const existing = this.#byId.get(id);
      // A subject is changed in place, because a running `SignalSync` may hold a reference to it.
      if (existing) Object.assign(existing, updated);
      else this.#byId.set(id, updated);
    }
    return accepted;
  }

  /**
   * Returns a copy of `subject` with `report` applied, or undefined if the report changes nothing.
   */
  #withReport(subject: Subject | undefined, report: Report): Subject | undefined {
    const now = Date.now();
    // Long enough after a recovery, a report is accepted whatever its order. See
    // `Report.lateWithinMs`.
    const isFiringAgain = subject?.latest.state === "ok" && report.state !== "ok" &&
      now - subject.time > (report.lateWithinMs ?? Infinity);
    const replaces = (other?: Report): boolean => !other || isFiringAgain || isNewer(report, other);

    const hasResult = report.state === "failed" || report.state === "ok";
    const isLatest = replaces(subject?.latest);
    const isVerdict = hasResult && replaces(subject?.verdict);
    if (!isLatest && !isVerdict) return undefined;
    return {
      ...subject,
      key: subject?.key ?? this.#createSignalKey(report),
      latest: isLatest ? report : subject!.latest,
      verdict: isVerdict ? report : subject?.verdict,
      time: now,
    };
  }

  #idOf({ subject }: Report): string {
    return `${this.#feed}/${subject}`;
  }

  #createSignalKey(report: Report): string {
    const id = this.#idOf(report);
    return id.length > MAX_SIGNAL_KEY_LENGTH ? `${this.#feed}/${crypto.randomUUID()}` : id;
  }

  async #enforceLimit(): Promise<void> {
    const excess = Math.max(0, this.#byId.size - MAX_SUBJECTS);
    const candidates = this.all.filter(({ shown }) => !shown).sort(healthyThenOldestFirst);
    await this.#removeUnlessShown(candidates.slice(0, excess));
  }

  async #removeUnlessShown(subjects: Subject[]): Promise<void> {
    await forEachInSlices(subjects, ({ latest, shown }) => {
      if (shown) return;
      const id = this.#idOf(latest);
      this.#state.delete(id);
      this.#byId.delete(id);
    });
  }
}

function* batchesOf(reports: Report[]): Generator<Report[]> {
  for (let start = 0; start < reports.length; start += REPORTS_PER_WRITE) {
    yield reports.slice(start, start + REPORTS_PER_WRITE);
  }
}

function toClearingReport(report: Report, order: number[]): Report {
  return { ...report, state: "ok", isGone: true, order };
}

function healthyThenOldestFirst(a: Subject, b: Subject): number {
  const isAHealthy = !activeReportOf(a);
  const isBHealthy = !activeReportOf(b);
  if (isAHealthy !== isBHealthy) return isAHealthy ? -1 : 1;
  return a.time - b.time;
}
