/**
 * The two ways to control keyboard lights on Windows: setting them directly where a keyboard allows
 * that, and otherwise toggling the locks themselves.
 *
 * @module
 */

import { type DevicePort, type LightPort, LOCK_LIGHTS } from "../../core/mod.ts";

/**
 * The functions of Windows that the lights use. A lock has the name of its light, such as `caps`.
 */
export interface LockSystem {
  isLocked(name: string): boolean;
  toggle(name: string): void;
  isModifierDown(): boolean;
  setIndicators(lit: readonly string[]): Promise<unknown>;
}

/** The lights of the keyboard device. */
export interface KeyboardLights {
  /**
   * Reads the lock state and updates the lights. Windows does not notify us when a lock changes.
   */
  checkLocks(): void;
  /** Finishes restoring the lights. Call it after the device has been removed. */
  restore(): Promise<void> | void;
}

/** Adds lights that are set directly, without changing the lock state. */
export function addIndicatorLights(device: DevicePort, system: LockSystem): KeyboardLights {
  const lights = new Map<string, LightPort>();
  let writeLoop: Promise<void> | undefined;
  let isWritePending = false;

  /**
   * A write takes milliseconds, so all changes made during a write are sent together in the next
   * write.
   */
  function requestWrite(): void {
    isWritePending = true;
    writeLoop ??= Promise.resolve().then(writeWhilePending);
  }

  async function writeWhilePending(): Promise<void> {
    while (isWritePending) {
      isWritePending = false;
      await system.setIndicators(LOCK_LIGHTS.filter((name) => lights.get(name)!.shown.on));
    }
    writeLoop = undefined;
  }

  for (const name of LOCK_LIGHTS) {
    lights.set(name, device.addLight(name, { base: system.isLocked(name), write: requestWrite }));
  }
  return {
    checkLocks(): void {
      for (const [name, light] of lights) {
        if (light.base.on === system.isLocked(name)) continue;
        light.setBase(!light.base.on);
        // When a lock changes, Windows overwrites all three lights, including claimed ones.
        requestWrite();
      }
    },
    restore: () => writeLoop,
  };
}

/**
 * Adds lights that are set by tapping their lock keys. When a claim ends, the lock returns to the
 * state that it had when the claim began.
 */
export function addToggledLights(
  device: DevicePort,
  system: LockSystem,
  names: readonly string[],
): KeyboardLights {
  const lights = new Map<string, LightPort>();
  /** The lock states to set as soon as the user has released all modifiers. */
  const pending = new Map<string, boolean>();

  function applyPending(): void {
    for (const [name, on] of pending) {
      if (system.isLocked(name) !== on) system.toggle(name);
    }
    pending.clear();
  }

  function setLock(name: string, on: boolean): void {
    pending.set(name, on);
    // With a modifier down, the lock key would act as a shortcut. It would also cancel the effect
    // of tapping Alt or the Windows key alone.
    if (!system.isModifierDown()) applyPending();
  }

  for (const name of names) {
    const light = device.addLight(name, {
      base: system.isLocked(name),
      write: ({ on }) => setLock(name, on),
      onClaimed(claimed): void {
        // If a claim already exists, this is called during `addLight`, before the light is in the
        // map.
        const light = lights.get(name);
        if (!light || !claimed || pending.has(name)) return;
        // The lock may have changed since the last `checkLocks`.
        light.setBase(system.isLocked(name));
        if (light.base.on !== light.shown.on) setLock(name, light.shown.on);
      },
    });
    lights.set(name, light);
  }
  return {
    checkLocks(): void {
      for (const [name, light] of lights) {
        if (light.claimed || pending.has(name)) setLock(name, light.shown.on);
        else light.setBase(system.isLocked(name));
      }
    },
    restore: applyPending,
  };
}
