/** Each key as `W3C code:Linux name:Linux number`. */
const TABLE = `
  Escape:KEY_ESC:1 Digit1:KEY_1:2 Digit2:KEY_2:3 Digit3:KEY_3:4 Digit4:KEY_4:5 Digit5:KEY_5:6
  Digit6:KEY_6:7 Digit7:KEY_7:8 Digit8:KEY_8:9 Digit9:KEY_9:10 Digit0:KEY_0:11 Minus:KEY_MINUS:12
  Equal:KEY_EQUAL:13 Backspace:KEY_BACKSPACE:14 Tab:KEY_TAB:15 KeyQ:KEY_Q:16 KeyW:KEY_W:17
  KeyE:KEY_E:18 KeyR:KEY_R:19 KeyT:KEY_T:20 KeyY:KEY_Y:21 KeyU:KEY_U:22 KeyI:KEY_I:23
  KeyO:KEY_O:24 KeyP:KEY_P:25 BracketLeft:KEY_LEFTBRACE:26 BracketRight:KEY_RIGHTBRACE:27
  Enter:KEY_ENTER:28 ControlLeft:KEY_LEFTCTRL:29 KeyA:KEY_A:30 KeyS:KEY_S:31 KeyD:KEY_D:32
  KeyF:KEY_F:33 KeyG:KEY_G:34 KeyH:KEY_H:35 KeyJ:KEY_J:36 KeyK:KEY_K:37 KeyL:KEY_L:38
  Semicolon:KEY_SEMICOLON:39 Quote:KEY_APOSTROPHE:40 Backquote:KEY_GRAVE:41
  ShiftLeft:KEY_LEFTSHIFT:42 Backslash:KEY_BACKSLASH:43 KeyZ:KEY_Z:44 KeyX:KEY_X:45 KeyC:KEY_C:46
  KeyV:KEY_V:47 KeyB:KEY_B:48 KeyN:KEY_N:49 KeyM:KEY_M:50 Comma:KEY_COMMA:51 Period:KEY_DOT:52
  Slash:KEY_SLASH:53 ShiftRight:KEY_RIGHTSHIFT:54 NumpadMultiply:KEY_KPASTERISK:55
  AltLeft:KEY_LEFTALT:56 Space:KEY_SPACE:57 CapsLock:KEY_CAPSLOCK:58 F1:KEY_F1:59 F2:KEY_F2:60
  F3:KEY_F3:61 F4:KEY_F4:62 F5:KEY_F5:63 F6:KEY_F6:64 F7:KEY_F7:65 F8:KEY_F8:66 F9:KEY_F9:67
  F10:KEY_F10:68 NumLock:KEY_NUMLOCK:69 ScrollLock:KEY_SCROLLLOCK:70 Numpad7:KEY_KP7:71
  Numpad8:KEY_KP8:72 Numpad9:KEY_KP9:73 NumpadSubtract:KEY_KPMINUS:74 Numpad4:KEY_KP4:75
  Numpad5:KEY_KP5:76 Numpad6:KEY_KP6:77 NumpadAdd:KEY_KPPLUS:78 Numpad1:KEY_KP1:79
  Numpad2:KEY_KP2:80 Numpad3:KEY_KP3:81 Numpad0:KEY_KP0:82 NumpadDecimal:KEY_KPDOT:83
  Lang5:KEY_ZENKAKUHANKAKU:85 IntlBackslash:KEY_102ND:86 F11:KEY_F11:87 F12:KEY_F12:88
  IntlRo:KEY_RO:89 Lang3:KEY_KATAKANA:90 Lang4:KEY_HIRAGANA:91 Convert:KEY_HENKAN:92
  KanaMode:KEY_KATAKANAHIRAGANA:93 NonConvert:KEY_MUHENKAN:94 NumpadEnter:KEY_KPENTER:96
  ControlRight:KEY_RIGHTCTRL:97 NumpadDivide:KEY_KPSLASH:98 PrintScreen:KEY_SYSRQ:99
  AltRight:KEY_RIGHTALT:100 Home:KEY_HOME:102 ArrowUp:KEY_UP:103 PageUp:KEY_PAGEUP:104
  ArrowLeft:KEY_LEFT:105 ArrowRight:KEY_RIGHT:106 End:KEY_END:107 ArrowDown:KEY_DOWN:108
  PageDown:KEY_PAGEDOWN:109 Insert:KEY_INSERT:110 Delete:KEY_DELETE:111
  AudioVolumeMute:KEY_MUTE:113 AudioVolumeDown:KEY_VOLUMEDOWN:114 AudioVolumeUp:KEY_VOLUMEUP:115
  Power:KEY_POWER:116 NumpadEqual:KEY_KPEQUAL:117 Pause:KEY_PAUSE:119 NumpadComma:KEY_KPCOMMA:121
  Lang1:KEY_HANGEUL:122 Lang2:KEY_HANJA:123 IntlYen:KEY_YEN:124 MetaLeft:KEY_LEFTMETA:125
  MetaRight:KEY_RIGHTMETA:126 ContextMenu:KEY_COMPOSE:127 BrowserStop:KEY_STOP:128
  Again:KEY_AGAIN:129 Props:KEY_PROPS:130 Undo:KEY_UNDO:131 Select:KEY_FRONT:132 Copy:KEY_COPY:133
  Open:KEY_OPEN:134 Paste:KEY_PASTE:135 Find:KEY_FIND:136 Cut:KEY_CUT:137 Help:KEY_HELP:138
  LaunchApp2:KEY_CALC:140 Sleep:KEY_SLEEP:142 WakeUp:KEY_WAKEUP:143 LaunchApp1:KEY_FILE:144
  LaunchMail:KEY_MAIL:155 BrowserFavorites:KEY_BOOKMARKS:156 BrowserBack:KEY_BACK:158
  BrowserForward:KEY_FORWARD:159 Eject:KEY_EJECTCD:161 MediaTrackNext:KEY_NEXTSONG:163
  MediaPlayPause:KEY_PLAYPAUSE:164 MediaTrackPrevious:KEY_PREVIOUSSONG:165
  MediaStop:KEY_STOPCD:166 MediaRecord:KEY_RECORD:167 MediaRewind:KEY_REWIND:168
  MediaSelect:KEY_CONFIG:171 BrowserHome:KEY_HOMEPAGE:172 BrowserRefresh:KEY_REFRESH:173
  NumpadParenLeft:KEY_KPLEFTPAREN:179 NumpadParenRight:KEY_KPRIGHTPAREN:180 F13:KEY_F13:183
  F14:KEY_F14:184 F15:KEY_F15:185 F16:KEY_F16:186 F17:KEY_F17:187 F18:KEY_F18:188 F19:KEY_F19:189
  F20:KEY_F20:190 F21:KEY_F21:191 F22:KEY_F22:192 F23:KEY_F23:193 F24:KEY_F24:194
  MediaPause:KEY_PAUSECD:201 MediaPlay:KEY_PLAY:207 MediaFastForward:KEY_FASTFORWARD:208
  BrowserSearch:KEY_SEARCH:217 BrightnessDown:KEY_BRIGHTNESSDOWN:224
  BrightnessUp:KEY_BRIGHTNESSUP:225 MicrophoneMuteToggle:KEY_MICMUTE:248 MouseLeft:BTN_LEFT:272
  MouseRight:BTN_RIGHT:273 MouseMiddle:BTN_MIDDLE:274 MouseBack:BTN_SIDE:275
  MouseForward:BTN_EXTRA:276 Fn:KEY_FN:464
`;

/** Linux's `KEY_MAX`. */
const MAX_LINUX_NUMBER = 0x2ff;

const rows = TABLE.trim().split(/\s+/).map((row) => row.split(":"));

/**
 * Linux reports a gamepad's hat as two axes. Here each direction is a key, with a number above
 * `KEY_MAX`.
 */
const HATS = ["", "1", "2", "3"]
  .flatMap((hat) => ["Left", "Right", "Up", "Down"].map((way) => `Hat${hat}${way}`));

const numberByCode = new Map([
  ...rows.map(([code, , number]) => [code, Number(number)] as const),
  ...HATS.map((code, index) => [code, MAX_LINUX_NUMBER + 1 + index] as const),
]);
const codeByNumber = new Map(numberByCode.entries().map(([code, number]) => [number, code]));

/** The name of every key and button that has one. */
export const KEY_CODES: readonly string[] = [...numberByCode.keys()];

/** Key codes by their names in Linux's headers, such as `KEY_ESC` and `BTN_LEFT`. */
export const CODE_BY_LINUX_NAME: ReadonlyMap<string, string> = new Map(
  rows.map(([code, name]) => [name, code]),
);

/** The key that toggles each lock light. */
export const LOCK_KEYS: Readonly<Record<string, string>> = {
  num: "NumLock",
  caps: "CapsLock",
  scroll: "ScrollLock",
};

/** The code of a Linux key number. A key that has no name is called `Linux<number>`. */
export function codeOfLinuxKey(number: number): string {
  return codeByNumber.get(number) ?? `Linux${number}`;
}

/** The Linux key number of a code. */
export function linuxKeyOf(code: string): number | undefined {
  const named = numberByCode.get(code);
  if (named !== undefined) return named;
  const number = Number(/^Linux([1-9]\d*)$/.exec(code)?.[1]);
  return number <= MAX_LINUX_NUMBER && !codeByNumber.has(number) ? number : undefined;
}

/** Whether `code` names a key or mouse button. */
export function isKeyCode(code: string): boolean {
  return linuxKeyOf(code) !== undefined;
}
