/**
 * Tracks the real lock state while a claim hides it.
 *
 * The driver normally learns the lock state when the desktop sets the lock light. But suppose that
 * a claim has the Caps Lock light on, and the user turns Caps Lock on. The desktop's write changes
 * nothing, so the kernel drops it and notifies nobody. There are two ways to find out anyway:
 *
 * 1. The desktop also sets the lights of the keyboard's virtual copy, which are never claimed. The
 *    `witness` setting creates a copy for this purpose.
 * 2. Without a copy, a press of a lock key is assumed to toggle its lock. If a press should have
 *    changed a light and did not, the key must have been remapped, so its presses no longer count
 *    as toggles.
 *
 * @module
 */

import { LOCK_KEYS, type PluginContext } from "../../../core/mod.ts";
import { LIGHT_NAMES } from "../device/records.ts";
import type { LockLight } from "./lock_light.ts";

/** How long the desktop may take to set the light after a lock key is released. */
export const SETTLE_MS = 150;

/** Maps the code of each lock key to the kernel's number of its light. */
const LIGHT_OF_KEY = new Map(
  Object.entries(LOCK_KEYS).map(([name, code]) => [code, LIGHT_NAMES.indexOf(name)]),
);

/** A light without a virtual copy, which is watched during a press of its lock key. */
interface WatchedLight {
  light: LockLight;
  /** The light's `externalChanges` when the key went down. */
  changesBefore: number;
  /** Whether a toggle would have gone unnoticed, at either the press or the release. */
  toggleHidden: boolean;
}

/** A press of a lock key whose effect is not known yet. */
interface PendingPress {
  watched: WatchedLight[];
  settleTimer?: Disposable;
}

export class LockTracker {
  /** The lights of all open keyboards. */
  readonly lights = new Set<LockLight>();
  #ctx: PluginContext;
  /** Indexed by light number. */
  #pendingPresses = new Map<number, PendingPress>();
  /** The numbers of the lights whose lock key is remapped, and so does not toggle the lock. */
  #remappedLocks = new Set<number>();

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
  }

  /**
   * Looks for changes to every light. The Linux console sets the lights of all keyboards without
   * notifying the driver.
   */
  syncLights(): void {
    for (const light of this.lights) light.sync();
  }

  /**
   * Called for every press and release. The desktop gets the key too, unless `isGrabbed` is true.
   */
  handleKey(code: string, down: boolean, isGrabbed: boolean): void {
    const lightNumber = LIGHT_OF_KEY.get(code);
    if (lightNumber === undefined) return;
    if (down) {
      for (const light of this.#lightsWithNumber(lightNumber)) light.initializeCopyLight();
    }
    if (isGrabbed) return;
    if (down) this.#handlePress(lightNumber);
    else this.#handleRelease(lightNumber);
  }

  #handlePress(lightNumber: number): void {
    // The previous press of this key may still be pending.
    this.#resolvePress(lightNumber);
    const withoutCopy = this.#lightsWithNumber(lightNumber).filter((light) =>
      !light.hasVirtualCopy
    );
    const watched = withoutCopy.map((light) => ({
      light,
      changesBefore: light.externalChanges,
      toggleHidden: light.hidesNextToggle,
    }));
    if (watched.length > 0) this.#pendingPresses.set(lightNumber, { watched });
  }

  #handleRelease(lightNumber: number): void {
    const press = this.#pendingPresses.get(lightNumber);
    if (!press) return;
    // Desktops turn a lock on at the press, but turn it off at the release.
    for (const entry of press.watched) entry.toggleHidden ||= entry.light.hidesNextToggle;
    press.settleTimer ??= this.#ctx.after(SETTLE_MS, () => this.#resolvePress(lightNumber));
  }

  /**
   * Decides whether a pending press has toggled the lock, and updates the lock state of each light
   * that hid the toggle.
   */
  #resolvePress(lightNumber: number): void {
    const press = this.#pendingPresses.get(lightNumber);
    if (!press) return;
    this.#pendingPresses.delete(lightNumber);
    press.settleTimer?.[Symbol.dispose]();
    this.syncLights();

    const stillOpen = press.watched.filter(({ light }) => this.lights.has(light));
    const unchanged = stillOpen.filter(({ light, changesBefore }) =>
      light.externalChanges === changesBefore
    );
    if (unchanged.length < stillOpen.length) {
      // The desktop has changed a light, so the key does toggle the lock.
      this.#remappedLocks.delete(lightNumber);
    } else if (unchanged.some(({ toggleHidden }) => !toggleHidden)) {
      // A toggle would have changed one of the lights, so there was no toggle.
      this.#remappedLocks.add(lightNumber);
    }

    if (this.#remappedLocks.has(lightNumber)) return;
    for (const { light, toggleHidden } of unchanged) {
      if (toggleHidden) light.setLockState(!light.lockState);
    }
  }

  #lightsWithNumber(lightNumber: number): LockLight[] {
    return [...this.lights].filter((light) => light.number === lightNumber);
  }
}
