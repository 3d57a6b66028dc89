/** Keeps a release of MetaRight, and the next event, from earlier hooks, as the lock screen would. */
import { call } from "./ffi.js";

const user32 = Deno.dlopen("user32.dll", {
  SetWindowsHookExW: call("P", "IPPI"),
  CallNextHookEx: call("Z", "PIZP"),
  GetMessageW: call("I", "BPII"),
}).symbols;
const [WH_KEYBOARD_LL, VK_RWIN, WM_KEYUP] = [13, 0x5c, 0x101n];

let left = 0;
const hook = new Deno.UnsafeCallback(call("Z", "IZP"), (action, message, event) => {
  if (message === WM_KEYUP && new Deno.UnsafePointerView(event).getUint32() === VK_RWIN) left = 2;
  return left-- > 0 ? 1n : user32.CallNextHookEx(null, action, message, event);
});
user32.SetWindowsHookExW(WH_KEYBOARD_LL, hook.pointer, null, 0);
console.log("ready");
user32.GetMessageW(new Uint8Array(48), null, 0, 0);
