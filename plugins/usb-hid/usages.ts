const each = (prefix: string, names: string): string[] => [...names].map((name) => prefix + name);
const functionKeys = (first: number): string[] =>
  Array.from({ length: 12 }, (_, index) => `F${first + index}`);
const words = (text: string): string[] => text.trim().split(/\s+/);

/** Runs of keys by their first usage on the Keyboard/Keypad page of the HID Usage Tables. */
const RUNS: [first: number, codes: string[]][] = [
  [0x04, each("Key", "ABCDEFGHIJKLMNOPQRSTUVWXYZ")],
  [0x1e, each("Digit", "1234567890")],
  [0x28, words("Enter Escape Backspace Tab Space Minus Equal BracketLeft BracketRight Backslash")],
  [0x32, words("Backslash Semicolon Quote Backquote Comma Period Slash CapsLock")],
  [0x3a, functionKeys(1)],
  [0x46, words("PrintScreen ScrollLock Pause Insert Home PageUp Delete End PageDown")],
  [0x4f, words("ArrowRight ArrowLeft ArrowDown ArrowUp NumLock")],
  [0x54, words("NumpadDivide NumpadMultiply NumpadSubtract NumpadAdd NumpadEnter")],
  [0x59, each("Numpad", "1234567890")],
  [0x63, words("NumpadDecimal IntlBackslash ContextMenu Power NumpadEqual")],
  [0x68, functionKeys(13)],
  [0x74, words("Open Help Props Select BrowserStop Again Undo Cut Copy Paste Find")],
  [0x7f, words("AudioVolumeMute AudioVolumeUp AudioVolumeDown")],
  [0x85, ["NumpadComma"]],
  [0x87, words("IntlRo KanaMode IntlYen Convert NonConvert")],
  [0x90, each("Lang", "12345")],
  [0xb6, words("NumpadParenLeft NumpadParenRight")],
  [
    0xe0,
    words("ControlLeft ShiftLeft AltLeft MetaLeft ControlRight ShiftRight AltRight MetaRight"),
  ],
];

/** The Keyboard/Keypad page, as the upper half of a usage. */
export const KEYBOARD_PAGE = 0x07_0000;
/** What a keyboard reports in place of its keys when too many are down. */
export const ROLLOVER = KEYBOARD_PAGE + 0x01;

/** Key codes by usage. */
export const CODE_BY_USAGE: ReadonlyMap<number | undefined, string> = new Map(
  RUNS.flatMap(([first, codes]) => codes.map((code, at) => [KEYBOARD_PAGE + first + at, code])),
);

/** Lights by their usage on the LED page. */
export const LIGHT_BY_USAGE: ReadonlyMap<number, string> = new Map(
  words("num caps scroll compose kana").map((name, at) => [0x08_0001 + at, name]),
);
