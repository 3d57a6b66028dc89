/** The Windows API functions that the driver calls. Import this module only on Windows. @module */

import { INPUT_BYTES } from "./input.ts";

export const user32 = Deno.dlopen("user32.dll", {
  SetWindowsHookExW: { parameters: ["i32", "function", "pointer", "u32"], result: "pointer" },
  UnhookWindowsHookEx: { parameters: ["pointer"], result: "i32" },
  CallNextHookEx: { parameters: ["pointer", "i32", "usize", "pointer"], result: "isize" },
  GetMessageW: { parameters: ["buffer", "pointer", "u32", "u32"], result: "i32" },
  PostThreadMessageW: { parameters: ["u32", "u32", "usize", "isize"], result: "i32" },
  SetTimer: { parameters: ["pointer", "usize", "u32", "pointer"], result: "usize" },
  SendInput: { parameters: ["u32", "buffer", "i32"], result: "u32" },
  GetForegroundWindow: { parameters: [], result: "pointer" },
  GetWindowThreadProcessId: { parameters: ["pointer", "pointer"], result: "u32" },
  GetKeyboardLayout: { parameters: ["u32"], result: "pointer" },
  MapVirtualKeyExW: { parameters: ["u32", "u32", "pointer"], result: "u32" },
  VkKeyScanExW: { parameters: ["u16", "pointer"], result: "i16" },
  GetKeyState: { parameters: ["i32"], result: "i16" },
  GetAsyncKeyState: { parameters: ["i32"], result: "i16" },
}).symbols;

export const kernel32 = Deno.dlopen("kernel32.dll", {
  GetCurrentThreadId: { parameters: [], result: "u32" },
  CreateFileW: {
    parameters: ["buffer", "u32", "u32", "pointer", "u32", "u32", "pointer"],
    result: "isize",
    nonblocking: true,
  },
  DeviceIoControl: {
    parameters: ["isize", "u32", "buffer", "u32", "pointer", "u32", "buffer", "pointer"],
    result: "i32",
    nonblocking: true,
  },
  CloseHandle: { parameters: ["isize"], result: "i32" },
}).symbols;

/** Sends `inputs` with no other input between them. Windows may drop them without an error. */
export function sendInputs(...inputs: DataView[]): void {
  const bytes = new Uint8Array(inputs.length * INPUT_BYTES);
  inputs.forEach(({ buffer }, index) => bytes.set(new Uint8Array(buffer), index * INPUT_BYTES));
  user32.SendInput(inputs.length, bytes, INPUT_BYTES);
}

/** Whether other programs see this virtual key as down. */
export function isDown(vk: number): boolean {
  // The highest bit, which is the sign, is set while the key is down.
  return user32.GetAsyncKeyState(vk) < 0;
}
