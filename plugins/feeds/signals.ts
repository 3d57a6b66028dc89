import { messageOf, type PluginContext, Problem, yieldToInput } from "../../core/mod.ts";
import type { Config } from "./config.ts";
import { type Look, lookOf, type Shown } from "./looks.ts";
import { type Subject, Subjects, troubleOf } from "./subjects.ts";

/** The most signals of one feed, so that an outage leaves room for others. The rest wait. */
export const MAX_SHOWN = 100;

/** Keeps a signal for each subject that is busy or broken, and catches up after any failure. */
export class Signals {
  #ctx: PluginContext<Config>;
  #subjects = new Map<string, Subjects>();
  #turn: Promise<unknown> = Promise.resolve();

  constructor(ctx: PluginContext<Config>) {
    this.#ctx = ctx;
    for (const key of ctx.state.keys()) this.subjectsOf(key.split("/")[0]);
  }

  subjectsOf(feed: string): Subjects {
    return this.#subjects.getOrInsertComputed(feed, () => new Subjects(this.#ctx.state, feed));
  }

  /** Throws a 422 if the config has a look that cannot be shown, as far as anyone can tell now. */
  async checkConfig(): Promise<void> {
    const { hooks, polls, looks } = this.#ctx.config;
    const all = [looks, ...Object.values({ ...hooks, ...polls }).map(({ looks }) => looks ?? {})];
    for (const [state, look] of all.flatMap(Object.entries)) {
      if (!look?.pattern) continue;
      await this.#call("POST", "check", { pattern: look.pattern }).catch((error) => {
        if (error.status === 422) throw new Problem(422, `looks.${state}.${messageOf(error)}`);
      });
    }
  }

  /** Brings the signals in step, or with `dark` ends them. Gives why it could not, if so. */
  update({ dark = false } = {}): Promise<string | undefined> {
    return this.#inTurn(async () => {
      let failure: string | undefined;
      for (const [feed, subjects] of this.#subjects) {
        await this.#update(feed, subjects, dark)
          .catch((error) => failure = `The signals of ${feed} have to wait: ${messageOf(error)}`);
      }
      if (!dark) this.#ctx.notice(failure);
      return failure;
    });
  }

  /** Ends a feed's signals and forgets what it has been told, as it now follows something else. */
  forget(feed: string): Promise<void> {
    const subjects = this.subjectsOf(feed);
    return this.#inTurn(() =>
      this.#update(feed, subjects, true).catch(() => {}).then(() => subjects.clear())
    );
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => {});
    return done;
  }

  async #update(feed: string, subjects: Subjects, dark: boolean): Promise<void> {
    const { hooks, polls, looks } = this.#ctx.config;
    const own = new Map(Object.entries({ ...hooks, ...polls })).get(feed);
    const look = (state: Shown): Look | undefined =>
      own && !dark ? lookOf(state, looks, own.looks) : undefined;
    const changed: Subject[] = [];
    try {
      let count = 0;
      // Those that are showing come first, as their ends make room.
      for (const subject of subjects.all.sort((a, b) => Number(!a.shown) - Number(!b.shown))) {
        const signal = count < MAX_SHOWN ? signalOf(subject, look) : undefined;
        // With the order, so that one that was dismissed comes back at the next failure.
        const shown = signal && JSON.stringify([signal, subject.verdict?.order]);
        if (signal) count++;
        if (shown === subject.shown) continue;
        await (signal
          ? this.#call("POST", "signals", signal)
          : this.#end(subject, look("recovered")));
        changed.push(Object.assign(subject, { shown }));
        // Each is written to the disk, and keys come in between.
        if (changed.length > 1) await yieldToInput();
      }
    } finally {
      subjects.save(changed);
    }
    if (!own) await subjects.clear();
  }

  async #end(
    { key, latest: { state, label, link, isGone } }: Subject,
    recovered: Look | undefined,
  ): Promise<void> {
    await this.#call("DELETE", `signals/${encodeURIComponent(key)}`).catch((error) => {
      if (error.status !== 404) throw error;
    });
    if (state !== "ok" || isGone || !recovered) return;
    await this.#call("POST", "signals", { ...recovered, key, label, link });
  }

  async #call(
    ...request: [method: "POST" | "DELETE", path: string, body?: unknown]
  ): Promise<void> {
    const { plugins } = this.#ctx;
    const plugin = plugins.withRole("signals");
    if (plugin?.state !== "running") {
      throw new Problem(409, `${plugin?.title ?? "The plugin for signals"} is off. Turn it on.`);
    }
    await plugins.call(plugin.id, ...request);
  }
}

function signalOf(subject: Subject, look: (state: Shown) => Look | undefined): object | undefined {
  // With no look for busy, what was broken goes on showing until it is known to be mended.
  const trouble = troubleOf(
    look("busy") ? subject : { ...subject, latest: subject.verdict ?? subject.latest },
  );
  const looks = trouble && look(trouble.state as Shown);
  if (!looks) return undefined;
  const { label, link, ttlMs = looks.ttlMs } = trouble;
  if (ttlMs && Date.now() > subject.time + ttlMs) return undefined;
  return { ...looks, key: subject.key, label, link, ttlMs, durable: true };
}
