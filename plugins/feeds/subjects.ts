import { forEachInSlices, type State } from "../../core/mod.ts";

/** How many subjects one feed remembers. Past it, those that are well and oldest are forgotten. */
export const MAX_SUBJECTS = 1000;
/** How many reports are stored in one write. Keys are handled between writes. */
const BATCH_REPORTS = 50;
const [MAX_KEY, MAX_LABEL, MAX_LINK] = [150, 300, 2000];

/** News of one alert, monitor, or workflow on a branch. */
export interface Report {
  subject: string;
  /** A run that was cancelled has `ended`, and says nothing of what is broken. */
  state: "busy" | "failed" | "ok" | "ended";
  /** Compared from the left, a greater one is newer. */
  order: number[];
  label: string;
  link?: string | null;
  /** What it belongs to, such as a branch, with which it may go. */
  group?: string;
  /** For a sender whose order can repeat: for how long a recovery makes an older report late. */
  lateWithinMs?: number;
  /** It has not recovered, but is no longer of interest. */
  isGone?: boolean;
  /** For a failure that no recovery will follow. */
  ttlMs?: number;
}

/** What is known of a subject. */
export interface Subject {
  /** Its signal's key. */
  key: string;
  /** The newest report. */
  latest: Report;
  /** The newest that says whether it is broken. */
  verdict?: Report;
  time: number;
  /** Stands for the signal that was last asked for, while that may be showing. */
  shown?: string;
}

/** The report that a subject's signal stands for, if it is busy or broken. */
export function troubleOf({ latest, verdict }: Subject): Report | undefined {
  return latest.state === "busy" ? latest : verdict?.state === "failed" ? verdict : undefined;
}

/** What one feed has been told, kept so that a late delivery is known for one after a restart too. */
export class Subjects {
  #state: State;
  #feed: string;
  #all = new Map<string, Subject>();

  constructor(state: State, feed: string) {
    this.#state = state;
    this.#feed = feed;
    const stored = state.keys().filter((key) => key.startsWith(`${feed}/`));
    for (const key of stored) this.#all.set(key, state.get(key) as Subject);
  }

  get all(): Subject[] {
    return [...this.#all.values()];
  }

  /** Stores what is news among `reports`, and gives that. */
  async take(reports: Report[]): Promise<Report[]> {
    const news: Report[] = [];
    // The reports of a delivery often share one link, and parsing a link is slow.
    const links = new Map<Report["link"], string | undefined>();
    // No more new subjects than this can be shown, and each costs a write.
    const maxSize = this.#all.size + MAX_SUBJECTS;
    await forEachInSlices(batchesOf(reports), (batch) => {
      const tidied = batch.map((report) => ({
        ...tidy(report),
        link: links.getOrInsertComputed(report.link, tidyLink),
      }));
      news.push(...this.#store(tidied, maxSize));
    });
    await this.#trim();
    return news;
  }

  /** Reports that end the trouble of every subject of `group`, or of all. */
  endingsOf(group?: string): Report[] {
    return this.all.filter(troubleOf).map(({ latest }) => latest)
      .filter((latest) => group === undefined || latest.group === group)
      .map((latest) => ({
        ...latest,
        state: "ok",
        isGone: true,
        // A run that goes on after its branch is deleted is past mending.
        order: group === undefined
          ? [...latest.order, 1]
          : [latest.order[0], Number.MAX_SAFE_INTEGER],
      }));
  }

  /** Stores subjects whose `shown` has changed. */
  save(subjects: Subject[]): void {
    if (subjects.length > 0) {
      this.#state.setMany(subjects.map((subject) => [this.#idOf(subject.latest), subject]));
    }
  }

  /** Forgets the subjects that have no signal. */
  async clear(): Promise<void> {
    await this.#forgetUnshown(this.all);
  }

  /** Stores and returns the news among `reports`. It adds subjects only up to `maxSize`. */
  #store(reports: Report[], maxSize: number): Report[] {
    const changed = new Map<string, Subject>();
    const news = reports.filter((report) => {
      const id = this.#idOf(report);
      const subject = this.#advance(changed.get(id) ?? this.#all.get(id), report);
      return subject && changed.set(id, subject);
    });
    const fresh = [...changed.keys()].filter((id) => !this.#all.has(id));
    for (const id of fresh.slice(maxSize - this.#all.size)) changed.delete(id);
    if (changed.size > 0) this.#state.setMany(changed);
    for (const [id, subject] of changed) Object.assign(this.#all.getOrInsert(id, subject), subject);
    return news;
  }

  #idOf({ subject }: Report): string {
    return `${this.#feed}/${subject}`;
  }

  #advance(known: Subject | undefined, report: Report): Subject | undefined {
    const time = Date.now();
    const isStale = known?.latest.state === "ok" && report.state !== "ok" &&
      time - known.time > (report.lateWithinMs ?? Infinity);
    const isNewer = (other?: Report): boolean =>
      !other || isStale || compare(report.order, other.order) > 0;
    const latest = isNewer(known?.latest) ? report : known!.latest;
    const judges = report.state === "failed" || report.state === "ok";
    const verdict = judges && isNewer(known?.verdict) ? report : known?.verdict;
    if (latest !== report && verdict !== report) return undefined;
    const id = this.#idOf(report);
    const key = known?.key ?? (id.length > MAX_KEY ? `${this.#feed}/${crypto.randomUUID()}` : id);
    return { ...known, key, latest, verdict, time };
  }

  async #trim(): Promise<void> {
    const spare = this.all.filter(({ shown }) => !shown)
      .sort((a, b) => Number(!!troubleOf(a)) - Number(!!troubleOf(b)) || a.time - b.time);
    await this.#forgetUnshown(spare.slice(0, Math.max(0, this.#all.size - MAX_SUBJECTS)));
  }

  async #forgetUnshown(subjects: Subject[]): Promise<void> {
    await forEachInSlices(subjects, ({ latest, shown }) => {
      if (shown) return;
      this.#state.delete(this.#idOf(latest));
      this.#all.delete(this.#idOf(latest));
    });
  }
}

function* batchesOf(reports: Report[]): Generator<Report[]> {
  for (let at = 0; at < reports.length; at += BATCH_REPORTS) {
    yield reports.slice(at, at + BATCH_REPORTS);
  }
}

function compare(a: number[], b: number[]): number {
  return a.map((part, at) => part - (b[at] ?? 0)).find(Boolean) ?? 0;
}

/** An odd label must not cost the alarm. */
function tidy(report: Report): Report {
  const label = report.label.replace(/\s+/g, " ").trim() || report.subject;
  return {
    ...report,
    subject: report.subject.slice(0, 1000).toWellFormed(),
    label: label.length > MAX_LABEL ? `${label.slice(0, MAX_LABEL - 1).toWellFormed()}…` : label,
  };
}

/** Drops a link that a signal cannot have, and removes its password, which readers must not see. */
function tidyLink(link: Report["link"]): string | undefined {
  const url = URL.parse(link ?? "");
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  url.username = url.password = "";
  return url.href.length <= MAX_LINK ? url.href : undefined;
}
