import { kernel32 } from "./win32.ts";

/** Windows numbers its keyboards from 0, with gaps where one was unplugged. */
const MAX_KEYBOARDS = 16;
const IOCTL_KEYBOARD_SET_INDICATORS = 0xb0008;
const [NO_ACCESS, SHARE_READ_WRITE, OPEN_EXISTING, INVALID_HANDLE] = [0, 3, 3, -1n];
const BITS: Record<string, number> = { scroll: 1, num: 2, caps: 4 };

/** Lights just `lit` on every keyboard, and tells whether any took it. No lock changes. */
export async function setIndicators(lit: readonly string[]): Promise<boolean> {
  const flags = lit.reduce((all, name) => all | BITS[name], 0);
  const keyboards = Array.from({ length: MAX_KEYBOARDS }, (_, number) => setOn(number, flags));
  return (await Promise.all(keyboards)).includes(true);
}

/** No handle is kept, so a keyboard that is plugged in later needs no notice. */
async function setOn(number: number, flags: number): Promise<boolean> {
  const path = `\\\\.\\GLOBALROOT\\Device\\KeyboardClass${number}\0`;
  const wide = Uint16Array.from(path, (character) => character.charCodeAt(0));
  const { CreateFileW, DeviceIoControl, CloseHandle } = kernel32;
  const handle = await CreateFileW(wide, NO_ACCESS, SHARE_READ_WRITE, null, OPEN_EXISTING, 0, null);
  if (handle === INVALID_HANDLE) return false;
  const [request, count] = [Uint16Array.of(0, flags), new Uint32Array(1)];
  const code = IOCTL_KEYBOARD_SET_INDICATORS;
  const done = await DeviceIoControl(handle, code, request, 4, null, 0, count, null);
  CloseHandle(handle);
  return done !== 0;
}
