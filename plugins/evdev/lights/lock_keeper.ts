import type { PluginContext } from "../../../core/mod.ts";
import type { OpenNode } from "../device/open_node.ts";

const KEY_LEFTSHIFT = 42;
/** How long the desktop is given to finish with the new keyboard, and a hand to let go. */
const PAUSE_MS = 50;
/** How long a desktop may take to adopt a keyboard. */
const WATCH_MS = 5000;

/**
 * Keeps the user's locks across the arrival of a keyboard of ours. On sway a new keyboard has no
 * lock on: that darkens every light, and its first modifier would unlock the real keyboards too.
 * A modifier on a real one first does the opposite, so Shift is tapped there.
 */
export class LockKeeper {
  #ctx: PluginContext;
  #watchUntil = 0;
  /** Each keyboard of ours darkens the lights once at most. */
  #arrivals = 0;
  #tapping = false;

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
  }

  /** We have made a keyboard. */
  noteOwnNode(): void {
    this.#arrivals = performance.now() > this.#watchUntil ? 1 : this.#arrivals + 1;
    this.#watchUntil = performance.now() + WATCH_MS;
  }

  /** A grab ends. Linux then sets every light as the console has it, which is no desktop's doing. */
  noteUngrab(): void {
    this.#arrivals = 0;
  }

  /** Another program has darkened a lock light of `source`. Other desktops do not, at this time. */
  noteDarkened(source: OpenNode, isFree: () => boolean): void {
    if (performance.now() > this.#watchUntil || this.#arrivals === 0 || this.#tapping) return;
    if (!isFree() || !source.info.keys.includes(KEY_LEFTSHIFT)) return;
    this.#arrivals--;
    this.#tapping = true;
    // The next of our keyboards may be about to arrive, and a grab would leave no way to tap.
    source.putOffAdoption();
    const tap = (): void => {
      this.#tapping = isFree() && source.down.has(KEY_LEFTSHIFT);
      if (this.#tapping) this.#ctx.after(PAUSE_MS, tap);
      else if (isFree()) source.tapUnheard(KEY_LEFTSHIFT);
    };
    this.#ctx.after(PAUSE_MS, tap);
  }
}
