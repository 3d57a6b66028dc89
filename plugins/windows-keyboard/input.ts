/**
 * Encodes the structures for `SendInput`, and decodes a hook's events, on 64-bit Windows.
 *
 * @module
 */

/** A key as Windows identifies it. */
export interface WindowsKey {
  /** The scan code, which names the key's position, plus `EXTENDED` for an extended key. */
  scan: number;
  /**
   * The "virtual key", which is Windows' number for the key's meaning. If it is 0, Windows derives
   * it from the scan code and the user's keyboard layout.
   */
  vk: number;
}

/** A key event that the hook has received. */
export interface HookEvent extends WindowsKey {
  down: boolean;
  origin: "keyboard" | "other-program" | "blinkbus";
}

export const INPUT_BYTES = 40;
export const HOOK_EVENT_BYTES = 24;
/** blinkbus adds this bit to the scan code of an "extended" key, which has the prefix 0xE0. */
export const EXTENDED = 0x100;
/** The virtual key of an event that carries a UTF-16 code unit in place of a scan code. */
export const VK_PACKET = 0xe7;

/** Put in the `extraInfo` of all input that we send, so that the hook can recognise it. */
const OWN_INPUT_TAG = 0xb11b_b11bn;
const INPUT_KEYBOARD = 1;
const SEND_FLAGS = { extended: 1, up: 2, unicode: 4, scanCode: 8 };
const HOOK_FLAGS = { extended: 1, injected: 0x10, up: 0x80 };

/** The byte offsets in a `KBDLLHOOKSTRUCT`. */
const HOOK_OFFSETS = { vk: 0, scan: 4, flags: 8, extraInfo: 16 };
/** The byte offsets in an `INPUT` that holds a `KEYBDINPUT`. */
const KEY_OFFSETS = { type: 0, vk: 8, scan: 10, flags: 12, extraInfo: 24 };
/** The byte offsets in an `INPUT` that holds a `MOUSEINPUT`. Its type is 0. */
const MOUSE_OFFSETS = { dx: 8, dy: 12, data: 16, flags: 20, extraInfo: 32 };

/** Decodes a `KBDLLHOOKSTRUCT`. */
export function decodeHookEvent(view: DataView): HookEvent {
  const flags = view.getUint32(HOOK_OFFSETS.flags, true);
  const scan = view.getUint32(HOOK_OFFSETS.scan, true);
  const isExtended = (flags & HOOK_FLAGS.extended) !== 0;
  return {
    vk: view.getUint32(HOOK_OFFSETS.vk, true),
    scan: isExtended ? scan | EXTENDED : scan,
    down: (flags & HOOK_FLAGS.up) === 0,
    origin: originOf(flags, view.getBigUint64(HOOK_OFFSETS.extraInfo, true)),
  };
}

/**
 * Encodes a press or a release. A key whose `vk` is 0 is sent by scan code. Wine ignores the scan
 * code, so `fallbackVk` is sent as the virtual key, which Windows ignores.
 */
export function keyInput({ scan, vk }: WindowsKey, down: boolean, fallbackVk = 0): DataView {
  let flags = 0;
  if (scan & EXTENDED) flags |= SEND_FLAGS.extended;
  if (!vk) flags |= SEND_FLAGS.scanCode;
  return keyboardInput(vk || fallbackVk, scan & 0xff, flags, down);
}

/** Encodes a press and a release for each UTF-16 code unit of `text`. */
export function textInputs(text: string): DataView[] {
  return text.split("").flatMap((unit) => [
    keyboardInput(0, unit.charCodeAt(0), SEND_FLAGS.unicode, true),
    keyboardInput(0, unit.charCodeAt(0), SEND_FLAGS.unicode, false),
  ]);
}

/** Encodes a mouse event. `data` is the distance of a wheel, or the number of a side button. */
export function mouseInput(flags: number, data = 0, dx = 0, dy = 0): DataView {
  const view = new DataView(new ArrayBuffer(INPUT_BYTES));
  view.setInt32(MOUSE_OFFSETS.dx, dx, true);
  view.setInt32(MOUSE_OFFSETS.dy, dy, true);
  view.setInt32(MOUSE_OFFSETS.data, data, true);
  view.setInt32(MOUSE_OFFSETS.flags, flags, true);
  view.setBigUint64(MOUSE_OFFSETS.extraInfo, OWN_INPUT_TAG, true);
  return view;
}

function keyboardInput(vk: number, scan: number, flags: number, down: boolean): DataView {
  const view = new DataView(new ArrayBuffer(INPUT_BYTES));
  view.setUint32(KEY_OFFSETS.type, INPUT_KEYBOARD, true);
  view.setUint16(KEY_OFFSETS.vk, vk, true);
  view.setUint16(KEY_OFFSETS.scan, scan, true);
  view.setUint32(KEY_OFFSETS.flags, down ? flags : flags | SEND_FLAGS.up, true);
  view.setBigUint64(KEY_OFFSETS.extraInfo, OWN_INPUT_TAG, true);
  return view;
}

function originOf(flags: number, extraInfo: bigint): HookEvent["origin"] {
  if (extraInfo === OWN_INPUT_TAG) return "blinkbus";
  const isInjected = (flags & HOOK_FLAGS.injected) !== 0;
  return isInjected ? "other-program" : "keyboard";
}
