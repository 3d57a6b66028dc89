/**
 * Sets keyboard lights, which Windows calls "indicators", through its keyboard class driver. This
 * changes no lock state.
 *
 * @module
 */

import { kernel32 } from "./win32.ts";

/** Windows numbers keyboards from 0. An unplugged keyboard leaves a gap, so we try every number. */
const MAX_KEYBOARDS = 16;
const IOCTL_KEYBOARD_SET_INDICATORS = 0xb0008;
const NO_ACCESS = 0;
const SHARE_READ_WRITE = 3;
const OPEN_EXISTING = 3;
const INVALID_HANDLE = -1n;
const FLAG_BY_LIGHT: Record<string, number> = { scroll: 1, num: 2, caps: 4 };

/**
 * Turns the lights in `lit` on and the others off, on every keyboard. Returns whether any keyboard
 * accepted the request.
 */
export async function setIndicators(lit: readonly string[]): Promise<boolean> {
  const flags = lit.reduce((all, name) => all | FLAG_BY_LIGHT[name], 0);
  const results = Array.from({ length: MAX_KEYBOARDS }, (_, index) => writeFlags(index, flags));
  return (await Promise.all(results)).includes(true);
}

/** Opens the keyboard for each write, so that we do not have to track hotplug events. */
async function writeFlags(keyboardIndex: number, flags: number): Promise<boolean> {
  const { CreateFileW, DeviceIoControl, CloseHandle } = kernel32;
  const path = toWideString(`\\\\.\\GLOBALROOT\\Device\\KeyboardClass${keyboardIndex}`);
  const handle = await CreateFileW(path, NO_ACCESS, SHARE_READ_WRITE, null, OPEN_EXISTING, 0, null);
  if (handle === INVALID_HANDLE) return false;
  // A KEYBOARD_INDICATOR_PARAMETERS structure: the unit id, then the flags.
  const parameters = Uint16Array.of(0, flags);
  const bytesReturned = new Uint32Array(1);
  const result = await DeviceIoControl(
    handle,
    IOCTL_KEYBOARD_SET_INDICATORS,
    parameters,
    parameters.byteLength,
    null,
    0,
    bytesReturned,
    null,
  );
  CloseHandle(handle);
  return result !== 0;
}

/** Encodes text as null-terminated UTF-16. */
function toWideString(text: string): Uint16Array<ArrayBuffer> {
  return Uint16Array.from(`${text}\0`, (character) => character.charCodeAt(0));
}
