import { Problem } from "../../core/mod.ts";
import type { Entry, FeedStatus } from "./api.ts";
import type { Reading } from "./presets/preset.ts";
import type { Signals } from "./signals.ts";
import { type Subjects, troubleOf } from "./subjects.ts";

/** How many deliveries or changes of one feed are kept, in memory. */
export const MAX_HISTORY = 20;
/** The most deliveries to one hook that are waiting or being taken. */
const MAX_WAITING = 1000;
const MAX_NAMED = 3;
const WORDS = { busy: "Busy", failed: "Failed", ok: "Well", ended: "Ended" };

/** One hook or poll: what it has been told, and what came of that. */
export class Feed {
  readonly subjects: Subjects;
  /** What a poll last read. */
  value: unknown;
  #signals: Signals;
  #history: Entry[] = [];
  #turn: Promise<unknown> = Promise.resolve();
  #waiting = 0;

  constructor(readonly name: string, signals: Signals) {
    this.#signals = signals;
    this.subjects = signals.subjectsOf(name);
  }

  get status(): FeedStatus {
    const troubles = this.subjects.all
      .filter(({ latest, time }) => Date.now() <= time + (latest.ttlMs ?? Infinity))
      .flatMap((subject) => troubleOf(subject) ?? [])
      .map(({ state, label, link }) => ({ state, label, link: link ?? undefined }));
    const [last] = this.#history;
    const state = last?.ok === false || troubles.some(({ state }) => state === "failed")
      ? "failing"
      : troubles.length > 0
      ? "busy"
      : last
      ? "ok"
      : "waiting";
    return { name: this.name, state, value: this.value, troubles, history: this.#history };
  }

  /** Runs `work` after all earlier work, so that a small delivery cannot overtake a large one. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#waiting >= MAX_WAITING) {
      // Alertmanager retries only after a 5xx.
      throw new Problem(503, `${MAX_WAITING} deliveries are waiting already. Try again.`);
    }
    this.#waiting++;
    const done = this.#turn.then(work).finally(() => this.#waiting--);
    this.#turn = done.catch(() => {});
    return done;
  }

  /** Shows what is news in `reading`. Says what that was, or nothing if there was none. */
  async take({ reports, ends }: Reading): Promise<string> {
    const news = await this.subjects.take(reports);
    if (ends !== undefined) news.push(...await this.subjects.take(this.subjects.endingsOf(ends)));
    const failure = await this.#signals.update();
    const said = news.slice(0, MAX_NAMED).map(({ state, label, isGone }) =>
      `${isGone ? "Over" : WORDS[state]}: ${label}.`
    );
    if (news.length > MAX_NAMED) said.push(`And ${news.length - MAX_NAMED} more.`);
    return [...said, ...news.length > 0 && failure ? [failure] : []].join(" ");
  }

  /** Adds to its history. The same again only counts, so that a stranger cannot flush it. */
  note(ok: boolean, did: string): void {
    const times = this.#history[0]?.did === did ? this.#history.shift()!.times + 1 : 1;
    this.#history = [{ time: Date.now(), ok, did, times }, ...this.#history].slice(0, MAX_HISTORY);
  }
}
