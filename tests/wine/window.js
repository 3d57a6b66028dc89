/** A Windows program that stands for the user's editor. It prints the keys and text that it gets. */

const call = (result, ...parameters) => ({ parameters, result });
const [P, B, I] = ["pointer", "buffer", "i32"];
const user32 = Deno.dlopen("user32.dll", {
  CreateWindowExW: call(P, I, B, B, I, I, I, I, I, P, P, P, P),
  SetForegroundWindow: call(I, P),
  GetMessageW: call(I, B, P, I, I),
  TranslateMessage: call(I, B),
  DispatchMessageW: call("isize", B),
  GetKeyState: call("i16", I),
}).symbols;
const wide = (text) => Uint16Array.from(`${text}\0`, (character) => character.charCodeAt(0));
const VISIBLE_POPUP = 0x90000000 | 0;
const WM_PAINT = 0xf;
const KINDS = {
  0x100: "down",
  0x101: "up",
  0x102: "char",
  0x104: "down",
  0x105: "up",
  0x201: "click",
};

user32.SetForegroundWindow(
  user32.CreateWindowExW(
    0,
    wide("EDIT"),
    wide(""),
    VISIBLE_POPUP,
    0,
    0,
    600,
    400,
    null,
    null,
    null,
    null,
  ),
);
console.log("ready");
const message = new DataView(new ArrayBuffer(48));
while (user32.GetMessageW(message, null, 0, 0) > 0) {
  const kind = KINDS[message.getUint32(8, true)];
  const value = message.getUint32(16, true);
  const scan = message.getUint32(24, true) >> 16 & 0x1ff;
  if (kind) {
    console.log(JSON.stringify({ kind, value, scan, scroll: user32.GetKeyState(0x91) & 1 }));
  }
  user32.TranslateMessage(message);
  // Anything else might open a menu, which would take the keys.
  if (message.getUint32(8, true) === WM_PAINT) user32.DispatchMessageW(message);
}
