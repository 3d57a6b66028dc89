/**
 * Keeps Caps Lock and Num Lock on when blinkbus creates a uinput keyboard under sway.
 *
 * On sway, a new keyboard starts with all locks off. When it appears, sway turns off every lock
 * light. The next keyboard to send a modifier key then decides the lock state:
 *
 * - If that is the new keyboard, the locks of the real keyboards are turned off too.
 * - If that is a real keyboard, its locks stay on, and the new keyboard gets the same locks.
 *
 * The driver taps Shift on a real keyboard to get the second result.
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
/**
 * If a light turns off within this time after a keyboard is created, the driver assumes that the
 * new keyboard is the cause.
 */
const WATCH_MS = 5000;

export class SwayWorkaround {
  #ctx: PluginContext;
  #watchUntil = 0;
  /** Each new keyboard turns the lights off at most once, so one tap is allowed for each. */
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
    node.virtualCopy.restartWait();
    this.#scheduleTap(node, canTap);
  }

  #isWatching(): boolean {
    return performance.now() <= this.#watchUntil;
  }

  #scheduleTap(node: OpenNode, canTap: () => boolean): void {
    this.#ctx.after(TAP_DELAY_MS, () => {
      // If the user is holding Shift, the tap would release that key, so try again later.
      if (canTap() && node.keysDown.has(KEY_LEFTSHIFT)) return this.#scheduleTap(node, canTap);
      this.#tapPending = false;
      if (canTap()) node.injectTap(KEY_LEFTSHIFT);
    });
  }
}
