import { LOCK_KEYS, LOCK_LIGHTS, type PluginContext } from "../../core/mod.ts";
import type { DriverConfig } from "./config.ts";
import { WANTED } from "./gate.ts";
import { sharedMemory, startHook } from "./hook.ts";
import { setIndicators } from "./indicators.ts";
import { keyInput, type WindowsKey } from "./input.ts";
import { KEYS } from "./keys.ts";
import { keysFor, virtualKeyOf } from "./layout.ts";
import { indicatorLights, type LockSystem, toggledLights } from "./lights.ts";
import { listener } from "./listener.ts";
import { Output } from "./output.ts";
import { isDown, send, user32 } from "./win32.ts";

export const ONE_DEVICE =
  "A hook cannot tell keyboards apart, so this is all of them, and a grab takes them all.";
const STALL = "blinkbus stalled, so keys were released, and typed unmapped until it went on.";

const TOGGLED = { none: [], scroll: ["scroll"], all: LOCK_LIGHTS };
/** Shift, Control, Alt and the two Windows keys. */
const MODIFIERS = [0x10, 0x11, 0x12, 0x5b, 0x5c];

/** Keeps one device for all keyboards, until the plugin stops. */
export async function drive(ctx: PluginContext<DriverConfig>): Promise<void> {
  const hasIndicators = await canSetIndicators();
  const memory = sharedMemory();
  const output = new Output({ send, virtualKeyOf, keysFor });
  const port = ctx.devices.add({
    id: "keyboard",
    name: "All keyboards",
    kinds: ["keyboard", "light"],
    details: { lights: hasIndicators ? "set" : "toggled" },
    grab: (wanted) => Atomics.store(memory, WANTED, Number(wanted)),
  });
  port.update({ notice: ONE_DEVICE });

  const locks: LockSystem = {
    isLocked,
    toggle: (name) => send(keyInput(lockKey(name), true), keyInput(lockKey(name), false)),
    // We hear of a key before Windows has it down.
    isModifierDown: () =>
      port.held.values().some((code) => /^(Shift|Control|Alt|Meta)/.test(code)) ||
      MODIFIERS.some(isDown),
    setIndicators,
  };
  const lights = hasIndicators
    ? indicatorLights(port, locks)
    : toggledLights(port, locks, TOGGLED[ctx.config.toggle]);
  ctx.onStop(() => {
    port[Symbol.dispose]();
    output[Symbol.dispose]();
    return lights.restore();
  });
  ctx.devices.offerOutput(() => output.open());

  const onReport = listener(memory, {
    port,
    onLocks: lights.look,
    onRepeat: () => output.repeat(),
    onStall: () => ctx.log(STALL, "warn"),
  });
  const hook = await startHook(memory, onReport, ctx.fail);
  if (ctx.signal.aborted) hook[Symbol.dispose]();
  else ctx.onStop(() => hook[Symbol.dispose]());
}

/** Whether a keyboard lets its lights be set. It is tried by showing the locks as they are. */
export function canSetIndicators(): Promise<boolean> {
  return setIndicators(LOCK_LIGHTS.filter(isLocked));
}

function lockKey(name: string): WindowsKey {
  return KEYS.get(LOCK_KEYS[name])!;
}

function isLocked(name: string): boolean {
  return (user32.GetKeyState(lockKey(name).vk) & 1) === 1;
}
