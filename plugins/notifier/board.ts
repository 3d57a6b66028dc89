import { elapsedTime, expireAt, type PluginContext, Problem } from "../../core/mod.ts";
import { signalAdded, signalRemoved } from "./api.ts";
import { DurableSignals, type Kept } from "./durable.ts";
import { lengthOf } from "./frames.ts";
import { framesFor, Player } from "./player.ts";
import type { Signal, SignalRequest } from "./schema.ts";

export const MAX_SIGNALS = 256;

interface Entry extends Kept {
  player: Player;
  expiry?: Disposable;
}

type Reason = "expired" | "cancelled" | "replaced";

/** The signals that are showing, or waiting beneath others. */
export class Board {
  #ctx: PluginContext;
  /** Top first, as the arbiter has their layers. */
  #entries: Entry[] = [];
  #durable: DurableSignals;

  /** It begins with the durable signals of the last run. */
  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
    this.#durable = new DurableSignals(ctx);
    for (const signal of this.#durable.load()) {
      if (signal.endsAt <= elapsedTime()) this.#durable.forget(signal.id);
      else this.#add(signal);
    }
  }

  list(): Signal[] {
    return this.#entries.map(describe);
  }

  /** Shows a signal and gives its id. The same signal again, by its key, only gains time. */
  show(request: SignalRequest, origin?: string): string {
    const now = elapsedTime();
    const { key, ttlMs = Infinity, repeats = Infinity } = request;
    const earlier = this.#withKey(key);
    if (earlier && repeats === Infinity && looksOf(earlier.request) === looksOf(request)) {
      if (Math.min(earlier.endsAt, ttlMs) < Infinity) {
        this.#durable.save({ ...earlier, request, endsAt: now + ttlMs });
      }
      earlier.request = request;
      this.#endAt(earlier, now + ttlMs);
      return earlier.id;
    }
    if (!earlier && this.#entries.length >= MAX_SIGNALS) {
      const fix = 'Cancel some, or give yours a "key" or a "ttlMs".';
      throw new Problem(429, `There are ${MAX_SIGNALS} signals already. ${fix}`);
    }
    const endsAt = now + Math.min(ttlMs, repeats * lengthOf(framesFor(request)));
    const signal = { id: crypto.randomUUID(), request, origin, endsAt };
    this.#durable.save(signal);
    this.#add(signal);
    return signal.id;
  }

  /** Cancels the signal that has this id or key, and tells whether there was one. */
  cancel(name: string): boolean {
    const entry = this.#entries.find(({ id, request }) => id === name || request.key === name);
    if (entry) this.#remove([entry], "cancelled");
    return entry !== undefined;
  }

  cancelAll(): void {
    this.#remove(this.#entries.toReversed(), "cancelled");
  }

  #withKey(key: string | undefined): Entry | undefined {
    return this.#entries.find((entry) => key !== undefined && entry.request.key === key);
  }

  #add(signal: Kept): void {
    const earlier = this.#withKey(signal.request.key);
    const entry = { ...signal, player: new Player(this.#ctx, signal.request, elapsedTime()) };
    this.#entries = [entry, ...this.#entries]
      .sort((a, b) => b.request.priority - a.request.priority);
    this.#endAt(entry, signal.endsAt);
    if (earlier) this.#remove([earlier], "replaced");
    else this.#play();
    this.#ctx.emit(signalAdded, describe(entry));
  }

  #endAt(entry: Entry, endsAt: number): void {
    entry.endsAt = endsAt;
    entry.expiry?.[Symbol.dispose]();
    if (endsAt === Infinity) return;
    entry.expiry = expireAt(endsAt, () => this.#remove([entry], "expired"), this.#ctx.after);
  }

  #remove(ended: Entry[], reason: Reason): void {
    this.#entries = this.#entries.filter((entry) => !ended.includes(entry));
    // What lies beneath is drawn before it is uncovered, so that no stale frame flashes by.
    this.#play();
    for (const { id, request, origin, player, expiry } of ended) {
      this.#durable.forget(id);
      expiry?.[Symbol.dispose]();
      player[Symbol.dispose]();
      this.#ctx.emit(signalRemoved, { id, key: request.key, ...origin && { origin }, reason });
    }
  }

  /** Plays the signals that can be seen, and pauses those that others hide. */
  #play(): void {
    const entries = this.#entries;
    const taken = new Set<string>();
    const isHidden = (light: string): boolean =>
      taken.has(light) || taken.has(light.split("/").at(-1)!) &&
        !this.#ctx.lights.list().some(({ id, caution }) => id === light && caution);
    for (const { player } of entries) {
      player.playing = !player.lights.every(isHidden);
      // Drawing emits events, on which a rule may have changed the board and played it anew.
      if (entries !== this.#entries) return;
      for (const light of player.lights) taken.add(light);
    }
  }
}

function looksOf(request: SignalRequest): string {
  return JSON.stringify({ ...request, ttlMs: undefined });
}

function describe({ id, request, origin, endsAt, player }: Entry): Signal {
  const remainingMs = endsAt < Infinity ? Math.max(0, Math.round(endsAt - elapsedTime())) : null;
  return { id, ...request, ...origin && { origin }, remainingMs, covered: !player.playing };
}
