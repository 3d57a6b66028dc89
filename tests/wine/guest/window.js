/**
 * Stands for the user's editor. It prints each key as `+vk` or `-vk` in hex, each UTF-16 unit that
 * is typed as `=unit`, and each click; and after those, whether Scroll Lock is on.
 */
import { call, wide } from "./ffi.js";

const user32 = Deno.dlopen("user32.dll", {
  CreateWindowExW: call("P", "IBBIIIIIPPPP"),
  SetForegroundWindow: call("I", "P"),
  GetMessageW: call("I", "BPII"),
  TranslateMessage: call("I", "B"),
  DispatchMessageW: call("P", "B"),
  GetKeyState: call("I", "I"),
}).symbols;
const VISIBLE_POPUP = 0x90000000 | 0;
const [WM_PAINT, WM_LBUTTONUP] = [0xf, 0x202];
const SIGNS = { 0x100: "+", 0x101: "-", 0x102: "=", 0x104: "+", 0x105: "-" };

const place = [0, 0, 600, 400, null, null, null, null];
user32.SetForegroundWindow(
  user32.CreateWindowExW(0, wide("EDIT"), wide(""), VISIBLE_POPUP, ...place),
);
console.log("ready");
const message = new DataView(new ArrayBuffer(48));
while (user32.GetMessageW(message, null, 0, 0) > 0) {
  const [type, value] = [8, 16].map((at) => message.getUint32(at, true));
  const event = type === WM_LBUTTONUP ? "click" : SIGNS[type]?.concat(value.toString(16));
  if (event) console.log(`${event} ${user32.GetKeyState(0x91) & 1}`);
  user32.TranslateMessage(message);
  // Anything else might open a menu, which would take the keys.
  if (type === WM_PAINT) user32.DispatchMessageW(message);
}
