/** The structures that `SendInput` takes and that a hook is given, on 64-bit Windows. */

/** A key as Windows numbers it. With a `vk` of 0, the scan code and the user's layout decide. */
export interface WindowsKey {
  scan: number;
  vk: number;
}

/** What a hook is told. `injected` is by another program. */
export interface HookEvent extends WindowsKey {
  down: boolean;
  origin: "keyboard" | "injected" | "ours";
}

export const INPUT_BYTES = 40;
export const HOOK_EVENT_BYTES = 24;
export const EXTENDED = 0x100;
/** The virtual key of a character, whose scan code is a UTF-16 unit. */
export const VK_PACKET = 0xe7;

/** Marks all that we send. */
const TAG = 0xb11b_b11bn;
const INPUT_KEYBOARD = 1;
const SEND = { extended: 1, up: 2, unicode: 4, scanCode: 8 };
const HEARD = { extended: 1, injected: 0x10, up: 0x80 };

/** Reads a `KBDLLHOOKSTRUCT`. */
export function decodeHookEvent(view: DataView): HookEvent {
  const flags = view.getUint32(8, true);
  const isOurs = view.getBigUint64(16, true) === TAG;
  return {
    vk: view.getUint32(0, true),
    scan: view.getUint32(4, true) | (flags & HEARD.extended && EXTENDED),
    down: !(flags & HEARD.up),
    origin: isOurs ? "ours" : flags & HEARD.injected ? "injected" : "keyboard",
  };
}

/** A press or a release. Wine reads no scan code, so `guess` gives it a virtual key. */
export function keyInput({ scan, vk }: WindowsKey, down: boolean, guess = 0): DataView {
  const flags = (scan & EXTENDED && SEND.extended) | (vk ? 0 : SEND.scanCode);
  return keyboardInput(vk || guess, scan & 0xff, flags, down);
}

/** A tap of each UTF-16 unit of `text`. */
export function textInputs(text: string): DataView[] {
  return text.split("").flatMap((unit) =>
    [true, false].map((down) => keyboardInput(0, unit.charCodeAt(0), SEND.unicode, down))
  );
}

/** A `MOUSEINPUT`. */
export function mouseInput(flags: number, data = 0, dx = 0, dy = 0): DataView {
  const view = new DataView(new ArrayBuffer(INPUT_BYTES));
  [dx, dy, data, flags].forEach((value, index) => view.setInt32(8 + 4 * index, value, true));
  view.setBigUint64(32, TAG, true);
  return view;
}

function keyboardInput(vk: number, scan: number, flags: number, down: boolean): DataView {
  const view = new DataView(new ArrayBuffer(INPUT_BYTES));
  view.setUint32(0, INPUT_KEYBOARD, true);
  view.setUint16(8, vk, true);
  view.setUint16(10, scan, true);
  view.setUint32(12, down ? flags : flags | SEND.up, true);
  view.setBigUint64(24, TAG, true);
  return view;
}
