import { EXTENDED, type WindowsKey } from "./input.ts";
import { CODES } from "./keys.ts";
import { user32 } from "./win32.ts";

const [MAPVK_VK_TO_VSC, MAPVK_VSC_TO_VK_EX] = [0, 3];
/** In the order of their bits. Programs take Control with Alt for AltGr. */
const MODIFIERS = ["ShiftLeft", "ControlLeft", "AltLeft"];

/** The virtual key that a program takes `key` for. */
export function virtualKeyOf({ scan }: WindowsKey): number {
  const code = scan & EXTENDED ? 0xe000 | scan & 0xff : scan;
  return user32.MapVirtualKeyExW(code, MAPVK_VSC_TO_VK_EX, layout());
}

/** The keys that type `character`, if the layout has it. */
export function keysFor(character: string): string[] | undefined {
  const found = character.length === 1
    ? user32.VkKeyScanExW(character.charCodeAt(0), layout())
    : -1;
  if (found === -1) return;
  const code = CODES.get(user32.MapVirtualKeyExW(found & 0xff, MAPVK_VK_TO_VSC, layout()));
  return code ? [...MODIFIERS.filter((_, bit) => found >> 8 & 1 << bit), code] : undefined;
}

/** Each thread has a layout, and ours has no window by which to hear of a switch. */
function layout(): Deno.PointerValue {
  const thread = user32.GetWindowThreadProcessId(user32.GetForegroundWindow(), null);
  return user32.GetKeyboardLayout(thread);
}
