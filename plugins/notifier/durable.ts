import { elapsedTime, messageOf, type PluginContext } from "../../core/mod.ts";
import type { SignalRequest } from "./schema.ts";

/** The data that is needed to show a signal, or to restore it after a restart. */
export interface SignalRecord {
  id: string;
  request: SignalRequest;
  /** The MQTT node whose signal a rule has copied. */
  origin?: string;
  /** When the signal expires, by `elapsedTime()`. It is Infinity if the signal does not expire. */
  endsAt: number;
}

/** A signal in the store. The names of these fields must not change. */
interface StoredSignal extends Omit<SignalRecord, "endsAt"> {
  /** A sequence number, by which signals are restored in the order of their creation. */
  place: number;
  /**
   * `elapsedTime()` restarts with the process, so the expiry is stored as a wall-clock `date`.
   * `withinMs` is the time that remained, which limits the lifetime if the clock is set back.
   */
  ends?: { date: number; withinMs: number };
}

/** Saves the signals that have `durable` set, so that they survive a restart. */
export class DurableSignals {
  #ctx: PluginContext;
  #placeById = new Map<string, number>();
  #lastPlace = 0;

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
  }

  /** Returns the stored signals, the oldest first. Some of them may have expired. */
  load(): SignalRecord[] {
    const { state } = this.#ctx;
    const stored = state.keys().map((id) => state.get(id) as StoredSignal);
    stored.sort((a, b) => a.place - b.place);
    return stored.map(({ place, ends, ...signal }) => {
      this.#placeById.set(signal.id, place);
      this.#lastPlace = place;
      const remainingMs = ends ? Math.min(ends.date - Date.now(), ends.withinMs) : Infinity;
      return { ...signal, endsAt: elapsedTime() + remainingMs };
    });
  }

  /** Stores a signal if it is durable. Throws if the write fails. */
  save({ id, request, origin, endsAt }: SignalRecord): void {
    if (!request.durable) return;
    const withinMs = endsAt - elapsedTime();
    const ends = endsAt < Infinity ? { date: Date.now() + withinMs, withinMs } : undefined;
    const place = this.#placeById.get(id) ?? this.#nextPlace();
    this.#ctx.state.set(id, { id, request, origin, place, ends } satisfies StoredSignal);
    this.#placeById.set(id, place);
  }

  /** Deletes a stored signal. A failed write is only logged, so that the light still goes off. */
  delete(id: string): void {
    const wasStored = this.#placeById.delete(id);
    if (!wasStored) return;
    try {
      this.#ctx.state.delete(id);
    } catch (error) {
      this.#ctx.log(
        `An ended signal will show again at the next start. ${messageOf(error)}`,
        "error",
      );
    }
  }

  #nextPlace(): number {
    this.#lastPlace++;
    return this.#lastPlace;
  }
}
