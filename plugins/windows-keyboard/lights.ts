import { type DevicePort, type LightPort, LOCK_LIGHTS } from "../../core/mod.ts";

/** What the lights need of Windows. A lock goes by the name of its light. */
export interface LockSystem {
  isLocked(name: string): boolean;
  toggle(name: string): void;
  isModifierDown(): boolean;
  setIndicators(lit: readonly string[]): Promise<unknown>;
}

/** The keyboard's lights. */
export interface Lights {
  /** Catches up with the locks, which change with no word to us. */
  look(): void;
  /** Leaves them as they were, once the device has been removed. */
  restore(): Promise<void> | void;
}

/** Lights that are set with no change to the locks. */
export function indicatorLights(device: DevicePort, system: LockSystem): Lights {
  const ports = new Map<string, LightPort>();
  let writing: Promise<void> | undefined;
  let stale = false;

  /** A keyboard takes milliseconds to answer, so only the latest state waits. */
  function write(): void {
    stale = true;
    writing ??= Promise.resolve().then(async () => {
      while (stale) {
        stale = false;
        await system.setIndicators(LOCK_LIGHTS.filter((name) => ports.get(name)!.shown.on));
      }
      writing = undefined;
    });
  }

  for (const name of LOCK_LIGHTS) {
    ports.set(name, device.addLight(name, { base: system.isLocked(name), write }));
  }
  return {
    look(): void {
      for (const [name, port] of ports) {
        if (port.base.on === system.isLocked(name)) continue;
        port.setBase(!port.base.on);
        // Windows has written all three.
        write();
      }
    },
    restore: () => writing,
  };
}

/** Lights that are worked by their lock keys. A claim's end brings back the lock as it found it. */
export function toggledLights(
  device: DevicePort,
  system: LockSystem,
  names: readonly string[],
): Lights {
  const ports = new Map<string, LightPort>();
  const pending = new Map<string, boolean>();

  function flush(): void {
    for (const [name, on] of pending) if (system.isLocked(name) !== on) system.toggle(name);
    pending.clear();
  }

  /** Under a modifier a lock key is a shortcut, and would spoil a tap of Alt or the Windows key. */
  function show(name: string, on: boolean): void {
    pending.set(name, on);
    if (!system.isModifierDown()) flush();
  }

  for (const name of names) {
    const port = device.addLight(name, {
      base: system.isLocked(name),
      write: ({ on }) => show(name, on),
      onClaimed(claimed): void {
        const port = ports.get(name);
        if (!port || !claimed || pending.has(name)) return;
        // The lock may have changed since the last look.
        port.setBase(system.isLocked(name));
        if (port.base.on !== port.shown.on) show(name, port.shown.on);
      },
    });
    ports.set(name, port);
  }
  return {
    look(): void {
      for (const [name, port] of ports) {
        if (port.claimed || pending.has(name)) show(name, port.shown.on);
        else port.setBase(system.isLocked(name));
      }
    },
    restore: flush,
  };
}
