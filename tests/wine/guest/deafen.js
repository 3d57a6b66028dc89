/** Keeps every key from the hooks that came before, as the lock screen does. */
import { call } from "./ffi.js";

const user32 = Deno.dlopen("user32.dll", {
  SetWindowsHookExW: call("P", "IPPI"),
  GetMessageW: call("I", "BPII"),
}).symbols;
const swallow = new Deno.UnsafeCallback(call("Z", "IZP"), () => 1n);
user32.SetWindowsHookExW(13, swallow.pointer, null, 0);
console.log("ready");
user32.GetMessageW(new Uint8Array(48), null, 0, 0);
