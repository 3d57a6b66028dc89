/**
 * The Windows keyboard driver. A low-level hook in a worker thread (hook_worker.ts) sees every key,
 * and its `KeyFilter` decides whether other programs get that key. The worker posts the keys to the
 * main thread (message_handler.ts), and the service sends its own keys through `WindowsOutput`.
 *
 * @module
 */

import { LOCK_KEYS, LOCK_LIGHTS, type PluginContext } from "../../core/mod.ts";
import type { DriverConfig } from "./config.ts";
import { createSharedMemory, startHook } from "./hook.ts";
import { setIndicators } from "./indicators.ts";
import { keyInput, type WindowsKey } from "./input.ts";
import { KEY_BY_CODE } from "./keys.ts";
import { keysFor, virtualKeyOf } from "./layout.ts";
import { addIndicatorLights, addToggledLights, type LockSystem } from "./lights.ts";
import { createMessageHandler } from "./message_handler.ts";
import { WindowsOutput } from "./output.ts";
import { CELL } from "./protocol.ts";
import { isDown, sendInputs, user32 } from "./win32.ts";

export const ONE_DEVICE_NOTICE =
  "blinkbus cannot tell keyboards apart on Windows. They are one device, and are grabbed together.";
const STALL_WARNING =
  "blinkbus stalled. It released its keys, and passed your typing through until it recovered.";

/** The locks that may be toggled, for each value of the `toggle` setting. */
const TOGGLED_LOCKS = { none: [], scroll: ["scroll"], all: LOCK_LIGHTS };
/** Windows' virtual-key numbers (VKs) for Shift, Control, Alt and the two Windows keys. */
const MODIFIER_VKS = [0x10, 0x11, 0x12, 0x5b, 0x5c];

/** Registers one device for all keyboards, and runs the hook until the plugin stops. */
export async function startDriver(ctx: PluginContext<DriverConfig>): Promise<void> {
  const hasIndicators = await canSetIndicators();
  const memory = createSharedMemory();
  const output = new WindowsOutput({ sendInputs, virtualKeyOf, keysFor });
  const port = ctx.devices.add({
    id: "keyboard",
    name: "All keyboards",
    kinds: ["keyboard", "light"],
    details: { lights: hasIndicators ? "set" : "toggled" },
    grab: (wanted) => Atomics.store(memory, CELL.grabWanted, Number(wanted)),
  });
  port.update({ notice: ONE_DEVICE_NOTICE });

  const lockSystem: LockSystem = {
    isLocked,
    toggle: (name) => sendInputs(keyInput(lockKey(name), true), keyInput(lockKey(name), false)),
    // The hook sees a key before Windows counts it as down, so we check `port.held` too.
    isModifierDown: () => port.held.values().some(isModifier) || MODIFIER_VKS.some(isDown),
    setIndicators,
  };
  const lights = hasIndicators
    ? addIndicatorLights(port, lockSystem)
    : addToggledLights(port, lockSystem, TOGGLED_LOCKS[ctx.config.toggle]);
  ctx.onStop(() => {
    port[Symbol.dispose]();
    output[Symbol.dispose]();
    return lights.restore();
  });
  ctx.devices.offerOutput(() => output.open());

  const handleMessage = createMessageHandler(memory, {
    port,
    checkLocks: lights.checkLocks,
    onRepeat: () => output.repeat(),
    onStall: () => ctx.log(STALL_WARNING, "warn"),
  });
  const hook = await startHook(memory, handleMessage, ctx.fail);
  if (ctx.signal.aborted) hook[Symbol.dispose]();
  else ctx.onStop(() => hook[Symbol.dispose]());
}

/** Tests whether any keyboard's lights can be set directly, by setting them to the lock state. */
export function canSetIndicators(): Promise<boolean> {
  return setIndicators(LOCK_LIGHTS.filter(isLocked));
}

function lockKey(name: string): WindowsKey {
  return KEY_BY_CODE.get(LOCK_KEYS[name])!;
}

function isLocked(name: string): boolean {
  // The lowest bit of a key's state says whether its lock is on.
  return (user32.GetKeyState(lockKey(name).vk) & 1) === 1;
}

function isModifier(code: string): boolean {
  return /^(Shift|Control|Alt|Meta)/.test(code);
}
