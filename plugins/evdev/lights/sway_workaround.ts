/**
 * Keeps Caps Lock and Num Lock on when blinkbus creates a uinput keyboard under sway.
 *
 * On sway, a new keyboard starts with all locks off. Its arrival turns off every lock light, and
 * the first modifier that it sends would turn off the locks of the real keyboards too. If a real
 * keyboard sends a modifier first, the opposite happens, and the new keyboard gets the real locks.
 * So the driver taps Shift on a real keyboard.
 *
 * The driver does not need to know which desktop is running. Only sway turns a lock light off just
 * after a keyboard has been created.
 *
 * @module
 */

import type { PluginContext } from "../../../core/mod.ts";
import type { OpenNode } from "../device/open_node.ts";

const KEY_LEFTSHIFT = 42;
/** The time for the desktop to finish adding the keyboard, or for the user to release Shift. */
const TAP_DELAY_MS = 50;
/** For this long after a keyboard is created, a light that turns off is blamed on that keyboard. */
const WATCH_MS = 5000;

export class SwayWorkaround {
  #ctx: PluginContext;
  #watchUntil = 0;
  /** Each new keyboard turns the lights off at most once, so each allows one tap. */
  #tapsAllowed = 0;
  #tapPending = false;

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
  }

  /** Called when the driver has created a uinput node. */
  handleNodeCreated(): void {
    if (!this.#isWatching()) this.#tapsAllowed = 0;
    this.#tapsAllowed++;
    this.#watchUntil = performance.now() + WATCH_MS;
  }

  /**
   * Called when a grab ends. Linux then resets every light to the console's state, which must not
   * be mistaken for sway's reaction to a new keyboard.
   */
  handleUngrab(): void {
    this.#tapsAllowed = 0;
  }

  /**
   * Called when another program has turned off a lock light of `node`. `canTap` returns whether the
   * device is still open and not grabbed, so that a tap would reach the desktop.
   */
  handleLightTurnedOff(node: OpenNode, canTap: () => boolean): void {
    if (!this.#isWatching() || this.#tapsAllowed === 0 || this.#tapPending) return;
    if (!canTap() || !node.info.keys.includes(KEY_LEFTSHIFT)) return;
    this.#tapsAllowed--;
    this.#tapPending = true;
    // Delay a pending grab. The desktop may be about to add another of our keyboards, and the tap
    // for that keyboard would be impossible during a grab.
    node.copy.restartWait();
    this.#scheduleTap(node, canTap);
  }

  #isWatching(): boolean {
    return performance.now() <= this.#watchUntil;
  }

  #scheduleTap(node: OpenNode, canTap: () => boolean): void {
    this.#ctx.after(TAP_DELAY_MS, () => {
      // The tap would release a Shift key that the user is holding, so it waits.
      if (canTap() && node.keysDown.has(KEY_LEFTSHIFT)) return this.#scheduleTap(node, canTap);
      this.#tapPending = false;
      if (canTap()) node.injectTap(KEY_LEFTSHIFT);
    });
  }
}
