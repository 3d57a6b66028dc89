import { elapsedTime, messageOf, type PluginContext } from "../../core/mod.ts";
import type { SignalRequest } from "./schema.ts";

/** A signal as it outlasts a restart. `endsAt` is a time of `elapsedTime`. */
export interface Kept {
  id: string;
  request: SignalRequest;
  origin?: string;
  endsAt: number;
}

/** The monotonic clock starts anew, so the store has the date, and the most that can be left. */
type Stored = Omit<Kept, "endsAt"> & { place: number; ends?: { date: number; withinMs: number } };

/** Keeps the durable signals in the store. */
export class DurableSignals {
  #ctx: PluginContext;
  #places = new Map<string, number>();
  #lastPlace = 0;

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
  }

  /** Those of an earlier run, the oldest first. Some may have ended meanwhile. */
  load(): Kept[] {
    const { state } = this.#ctx;
    const all = state.keys().map((id) => state.get(id) as Stored).sort((a, b) => a.place - b.place);
    return all.map(({ place, ends, ...signal }) => {
      this.#places.set(signal.id, this.#lastPlace = place);
      const leftMs = ends ? Math.min(ends.date - Date.now(), ends.withinMs) : Infinity;
      return { ...signal, endsAt: elapsedTime() + leftMs };
    });
  }

  /** Stores a signal if it is durable, or throws. */
  save({ id, request, origin, endsAt }: Kept): void {
    if (!request.durable) return;
    const withinMs = endsAt - elapsedTime();
    const ends = endsAt < Infinity ? { date: Date.now() + withinMs, withinMs } : undefined;
    const place = this.#places.get(id) ?? ++this.#lastPlace;
    this.#ctx.state.set(id, { id, request, origin, place, ends } satisfies Stored);
    this.#places.set(id, place);
  }

  /** Removes a signal. A store that refuses must not keep its light on. */
  forget(id: string): void {
    try {
      if (this.#places.delete(id)) this.#ctx.state.delete(id);
    } catch (error) {
      this.#ctx.log(
        `An ended signal will show again at the next start. ${messageOf(error)}`,
        "error",
      );
    }
  }
}
