import { elapsedTime, expireAt, type PluginContext, Problem } from "../../core/mod.ts";
import { type RemovalReason, signalAdded, signalRemoved } from "./api.ts";
import { DurableSignals, type SignalRecord } from "./durable.ts";
import { durationOf } from "./frames.ts";
import { framesOfRequest, Player } from "./player.ts";
import type { Signal, SignalRequest } from "./schema.ts";

export const MAX_SIGNALS = 256;

interface ActiveSignal extends SignalRecord {
  player: Player;
  expiryTimer?: Disposable;
}

/**
 * All current signals, sorted by priority. Each signal has its own claim on the lights, and the
 * core's arbiter decides which claim each light shows. A signal is covered, and therefore paused,
 * if higher signals use all its lights.
 */
export class SignalStack {
  #ctx: PluginContext;
  /** In the arbiter's order: the highest priority first, and the newest first within a priority. */
  #signals: ActiveSignal[] = [];
  #durable: DurableSignals;

  /** Restores the durable signals that have not expired since the plugin last ran. */
  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
    this.#durable = new DurableSignals(ctx);
    for (const record of this.#durable.load()) {
      if (record.endsAt <= elapsedTime()) this.#durable.delete(record.id);
      else this.#add(record);
    }
  }

  list(): Signal[] {
    return this.#signals.map(toPublicSignal);
  }

  /**
   * Shows a signal and returns its id. It replaces any signal with the same key. If that signal
   * differs only in `ttlMs` and has no `repeats`, it keeps playing and just gets a new expiry.
   * `origin` is the node whose signal a rule is copying.
   */
  show(request: SignalRequest, origin?: string): string {
    const now = elapsedTime();
    const { key, ttlMs = Infinity, repeats = Infinity } = request;
    const existing = this.#findByKey(key);
    if (existing && repeats === Infinity && isSameExceptTtl(existing.request, request)) {
      this.#renew(existing, request, now + ttlMs);
      return existing.id;
    }
    if (!existing && this.#signals.length >= MAX_SIGNALS) {
      throw new Problem(429, {
        code: "too-many-signals",
        cause: `There are ${MAX_SIGNALS} signals already.`,
        fix: 'Cancel some, or give yours a "key" or a "ttlMs".',
      });
    }
    const lifetimeMs = Math.min(ttlMs, repeats * durationOf(framesOfRequest(request)));
    const record = { id: crypto.randomUUID(), request, origin, endsAt: now + lifetimeMs };
    this.#durable.save(record);
    this.#add(record);
    return record.id;
  }

  /** Cancels the signal with this id or key, and returns whether there was such a signal. */
  cancel(idOrKey: string): boolean {
    const signal = this.#signals.find(({ id, request }) =>
      id === idOrKey || request.key === idOrKey
    );
    if (signal) this.#remove([signal], "cancelled");
    return signal !== undefined;
  }

  cancelAll(): void {
    // Removing the lowest signal first prevents covered signals from showing for an instant.
    this.#remove(this.#signals.toReversed(), "cancelled");
  }

  #findByKey(key: string | undefined): ActiveSignal | undefined {
    if (key === undefined) return undefined;
    return this.#signals.find(({ request }) => request.key === key);
  }

  #renew(signal: ActiveSignal, request: SignalRequest, endsAt: number): void {
    // If the signal had no expiry and still has none, the stored copy needs no write.
    const changesExpiry = signal.endsAt < Infinity || endsAt < Infinity;
    if (changesExpiry) this.#durable.save({ ...signal, request, endsAt });
    signal.request = request;
    this.#setExpiry(signal, endsAt);
  }

  #add(record: SignalRecord): void {
    const replaced = this.#findByKey(record.request.key);
    const signal = { ...record, player: new Player(this.#ctx, record.request, elapsedTime()) };
    this.#signals = [signal, ...this.#signals]
      .sort((a, b) => b.request.priority - a.request.priority);
    this.#setExpiry(signal, record.endsAt);
    if (replaced) this.#remove([replaced], "replaced");
    else this.#updatePlayers();
    this.#ctx.emit(signalAdded, toPublicSignal(signal));
  }

  #setExpiry(signal: ActiveSignal, endsAt: number): void {
    signal.endsAt = endsAt;
    signal.expiryTimer?.[Symbol.dispose]();
    if (endsAt === Infinity) return;
    signal.expiryTimer = expireAt(endsAt, () => this.#remove([signal], "expired"), this.#ctx.after);
  }

  #remove(removed: ActiveSignal[], reason: RemovalReason): void {
    this.#signals = this.#signals.filter((signal) => !removed.includes(signal));
    // The signals below are drawn before they are uncovered, so that no stale frame flashes.
    this.#updatePlayers();
    for (const { id, request, origin, player, expiryTimer } of removed) {
      this.#durable.delete(id);
      expiryTimer?.[Symbol.dispose]();
      player[Symbol.dispose]();
      this.#ctx.emit(signalRemoved, { id, key: request.key, ...originField(origin), reason });
    }
  }

  /** Plays the signals that are visible, and pauses those that are covered on all their lights. */
  #updatePlayers(): void {
    const signals = this.#signals;
    const lightsAbove = new Set<string>();
    for (const { player } of signals) {
      player.playing = !player.lights.every((light) => this.#isCovered(light, lightsAbove));
      // Drawing emits events. If a rule reacted by changing the stack, a nested call has already
      // updated the players.
      if (signals !== this.#signals) return;
      for (const light of player.lights) lightsAbove.add(light);
    }
  }

  /** Whether a higher signal uses `light`. Lights are given as ids, or as names such as `num`. */
  #isCovered(light: string, lightsAbove: ReadonlySet<string>): boolean {
    if (lightsAbove.has(light)) return true;
    const name = light.split("/").at(-1)!;
    if (!lightsAbove.has(name)) return false;
    // A name covers that light on every device. The exception is a light with a `caution`, which
    // has side effects and can be claimed only by its id.
    return !this.#ctx.lights.list().some(({ id, caution }) => id === light && caution);
  }
}

function isSameExceptTtl(a: SignalRequest, b: SignalRequest): boolean {
  return JSON.stringify({ ...a, ttlMs: undefined }) === JSON.stringify({ ...b, ttlMs: undefined });
}

function originField(origin: string | undefined): { origin?: string } {
  return origin ? { origin } : {};
}

function toPublicSignal({ id, request, origin, endsAt, player }: ActiveSignal): Signal {
  const remainingMs = endsAt < Infinity ? Math.max(0, Math.round(endsAt - elapsedTime())) : null;
  return { id, ...request, ...originField(origin), remainingMs, covered: !player.playing };
}
