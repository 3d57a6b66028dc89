/** Looks up keys in the keyboard layout of the window that has the focus. @module */

import { EXTENDED, type WindowsKey } from "./input.ts";
import { CODE_BY_SCAN } from "./keys.ts";
import { user32 } from "./win32.ts";

const MAPVK_VK_TO_VSC = 0;
const MAPVK_VSC_TO_VK_EX = 3;
const EXTENDED_PREFIX = 0xe000;
const NOT_IN_LAYOUT = -1;
/** In the order of their bits in the result of `VkKeyScanExW`. Control with Alt acts as AltGr. */
const MODIFIERS = ["ShiftLeft", "ControlLeft", "AltLeft"];

/** Returns the virtual key that the layout assigns to the key's scan code. */
export function virtualKeyOf({ scan }: WindowsKey): number {
  const isExtended = (scan & EXTENDED) !== 0;
  const scanCode = isExtended ? EXTENDED_PREFIX | (scan & 0xff) : scan;
  return user32.MapVirtualKeyExW(scanCode, MAPVK_VSC_TO_VK_EX, focusedLayout());
}

/** Returns the modifiers and the key that type `character`, if the layout has it. */
export function keysFor(character: string): string[] | undefined {
  if (character.length !== 1) return undefined;
  const result = user32.VkKeyScanExW(character.charCodeAt(0), focusedLayout());
  if (result === NOT_IN_LAYOUT) return undefined;
  const vk = result & 0xff;
  const modifierBits = result >> 8;
  const code = CODE_BY_SCAN.get(user32.MapVirtualKeyExW(vk, MAPVK_VK_TO_VSC, focusedLayout()));
  if (!code) return undefined;
  return [...MODIFIERS.filter((_, bit) => modifierBits & (1 << bit)), code];
}

/**
 * Returns the layout of the focused window's thread. Each thread has its own layout, and our thread
 * has no window, so it is not told when the user switches layouts.
 */
function focusedLayout(): Deno.PointerValue {
  const threadId = user32.GetWindowThreadProcessId(user32.GetForegroundWindow(), null);
  return user32.GetKeyboardLayout(threadId);
}
