import type { PluginContext } from "../../core/mod.ts";
import { ADOPTION_MS, type Source } from "./source.ts";

const KEY_LEFTSHIFT = 42;
/** How long the desktop is given to finish with the new keyboard, and a hand to let go. */
const PAUSE_MS = 50;

/**
 * Keeps the user's locks across the arrival of a keyboard of ours. On sway a new keyboard has no
 * lock on: that darkens every light, and its first modifier would unlock the real keyboards too.
 * A modifier on a real one first does the opposite, so Shift is tapped there.
 */
export class LockKeeper {
  #ctx: PluginContext;
  #watchUntil = 0;

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
  }

  /** We have made a keyboard. */
  noteOwnNode(): void {
    this.#watchUntil = performance.now() + ADOPTION_MS;
  }

  /** Another program has darkened a lock light of `source`. Other desktops do not, at this time. */
  noteDarkened(source: Source, isFree: () => boolean): void {
    if (performance.now() > this.#watchUntil) return;
    if (!isFree() || !source.info.keys.includes(KEY_LEFTSHIFT)) return;
    this.#watchUntil = 0;
    const tap = (): void => {
      if (!isFree()) return;
      if (source.down.has(KEY_LEFTSHIFT)) this.#ctx.after(PAUSE_MS, tap);
      else source.tapUnheard(KEY_LEFTSHIFT);
    };
    this.#ctx.after(PAUSE_MS, tap);
  }
}
