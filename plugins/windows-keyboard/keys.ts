/** Converts between key codes, such as `KeyA`, and Windows' scan codes and virtual keys. @module */

import { codeOfLinuxKey } from "../../core/mod.ts";
import type { WindowsKey } from "./input.ts";
import { BY_VIRTUAL_KEY } from "./protocol.ts";

/**
 * Up to this number, a Linux key code equals the key's scan code, so we can reuse Linux's table.
 */
const LAST_SCAN_SHARED_WITH_LINUX = 0x53;

/**
 * The keys that are above `LAST_SCAN_SHARED_WITH_LINUX`, or that need another scan code or a
 * virtual key. An entry is `code:scan` or `code:scan:vk`, in hexadecimal. The scan code of an
 * extended key has 0x100 added. The virtual key is given for keys that cannot be sent by scan code
 * alone.
 */
const OTHER_KEYS = `
  Pause:45:13 NumLock:145:90 ScrollLock:46:91 CapsLock:3a:14 PrintScreen:137:2c IntlBackslash:56
  F11:57 F12:58 NumpadEqual:59 F13:64 F14:65 F15:66 F16:67 F17:68 F18:69 F19:6a F20:6b F21:6c
  F22:6d F23:6e F24:76 KanaMode:70 IntlRo:73 Lang4:77 Lang3:78 Convert:79 NonConvert:7b IntlYen:7d
  NumpadComma:7e NumpadEnter:11c ControlRight:11d NumpadDivide:135:6f AltRight:138 Home:147
  ArrowUp:148 PageUp:149 ArrowLeft:14b ArrowRight:14d End:14f ArrowDown:150 PageDown:151
  Insert:152 Delete:153 MetaLeft:15b MetaRight:15c ContextMenu:15d Sleep:15f:5f
  BrowserBack:16a:a6 BrowserForward:169:a7 BrowserRefresh:167:a8 BrowserStop:168:a9
  BrowserSearch:165:aa BrowserFavorites:166:ab BrowserHome:132:ac AudioVolumeMute:120:ad
  AudioVolumeDown:12e:ae AudioVolumeUp:130:af MediaTrackNext:119:b0 MediaTrackPrevious:110:b1
  MediaStop:124:b2 MediaPlayPause:122:b3 LaunchMail:16c:b4 MediaSelect:16d:b5 LaunchApp1:16b:b6
  LaunchApp2:121:b7
`;

/** Every key that Windows has, by its code. */
export const KEY_BY_CODE: ReadonlyMap<string, WindowsKey> = buildKeyTable();

/**
 * The code of each key that the hook can report, by its scan code. A key with a fixed virtual key
 * is also listed under `BY_VIRTUAL_KEY | vk`.
 */
export const CODE_BY_SCAN: ReadonlyMap<number, string> = buildCodeTable();

function buildKeyTable(): Map<string, WindowsKey> {
  const keys = new Map<string, WindowsKey>();
  for (let scan = 1; scan <= LAST_SCAN_SHARED_WITH_LINUX; scan++) {
    keys.set(codeOfLinuxKey(scan), { scan, vk: 0 });
  }
  for (const entry of OTHER_KEYS.trim().split(/\s+/)) {
    const [code, scan, vk = "0"] = entry.split(":");
    keys.set(code, { scan: parseInt(scan, 16), vk: parseInt(vk, 16) });
  }
  return keys;
}

function buildCodeTable(): Map<number, string> {
  const codes = new Map<number, string>();
  for (const [code, { scan, vk }] of KEY_BY_CODE) {
    codes.set(scan, code);
    if (vk) codes.set(BY_VIRTUAL_KEY | vk, code);
  }
  // The hook sees the right Shift as an extended key, and Alt + Print Screen as SysRq.
  codes.set(0x136, "ShiftRight");
  codes.set(0x54, "PrintScreen");
  return codes;
}
