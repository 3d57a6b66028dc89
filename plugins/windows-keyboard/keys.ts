import { codeOfLinuxKey } from "../../core/mod.ts";
import { BY_VIRTUAL_KEY } from "./gate.ts";
import type { WindowsKey } from "./input.ts";

/** Up to here, Linux numbers its keys by their scan codes. */
const LAST_SHARED = 0x53;

/**
 * The other keys as `code:scan code`, in hex, where 100 marks an extended key. A third field is the
 * virtual key, for those that a scan code alone would not send.
 */
const TABLE = `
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

/** The keys that Windows has, by their codes. */
export const KEYS: ReadonlyMap<string, WindowsKey> = new Map<string, WindowsKey>([
  ...Array.from({ length: LAST_SHARED }, (_, index) => index + 1)
    .map((scan) => [codeOfLinuxKey(scan), { scan, vk: 0 }] as const),
  ...TABLE.trim().split(/\s+/).map((row) => {
    const [code, scan, vk = "0"] = row.split(":");
    return [code, { scan: parseInt(scan, 16), vk: parseInt(vk, 16) }] as const;
  }),
]);

/** The code of each key that a hook can report. */
export const CODES: ReadonlyMap<number, string> = new Map([
  ...KEYS.entries().map(([code, { scan }]) => [scan, code] as const),
  ...KEYS.entries().filter(([, { vk }]) => vk)
    .map(([code, { vk }]) => [BY_VIRTUAL_KEY | vk, code] as const),
  // A hook sees the right Shift as extended, and Print Screen under Alt as SysRq.
  [0x136, "ShiftRight"],
  [0x54, "PrintScreen"],
]);
