/**
 * Maps HID usages to key codes and light names. A "usage" is the number of a key or a light in the
 * HID Usage Tables, which group the numbers in "pages".
 *
 * @module
 */

/** The Keyboard/Keypad page, shifted into the upper 16 bits of a usage. */
export const KEYBOARD_PAGE = 0x07_0000;
const LED_PAGE = 0x08_0000;
/** The usage that a keyboard reports instead of its keys when too many are down. */
export const ROLLOVER = KEYBOARD_PAGE + 0x01;

/** Each row has the usage of its first key. The following keys have the following usages. */
const KEY_RANGES: [first: number, codes: string[]][] = [
  [0x04, prefixed("Key", "ABCDEFGHIJKLMNOPQRSTUVWXYZ")],
  [0x1e, prefixed("Digit", "1234567890")],
  [0x28, words("Enter Escape Backspace Tab Space Minus Equal BracketLeft BracketRight Backslash")],
  [0x32, words("Backslash Semicolon Quote Backquote Comma Period Slash CapsLock")],
  [0x3a, functionKeys(1)],
  [0x46, words("PrintScreen ScrollLock Pause Insert Home PageUp Delete End PageDown")],
  [0x4f, words("ArrowRight ArrowLeft ArrowDown ArrowUp NumLock")],
  [0x54, words("NumpadDivide NumpadMultiply NumpadSubtract NumpadAdd NumpadEnter")],
  [0x59, prefixed("Numpad", "1234567890")],
  [0x63, words("NumpadDecimal IntlBackslash ContextMenu Power NumpadEqual")],
  [0x68, functionKeys(13)],
  [0x74, words("Open Help Props Select BrowserStop Again Undo Cut Copy Paste Find")],
  [0x7f, words("AudioVolumeMute AudioVolumeUp AudioVolumeDown")],
  [0x85, ["NumpadComma"]],
  [0x87, words("IntlRo KanaMode IntlYen Convert NonConvert")],
  [0x90, prefixed("Lang", "12345")],
  [0xb6, words("NumpadParenLeft NumpadParenRight")],
  [
    0xe0,
    words("ControlLeft ShiftLeft AltLeft MetaLeft ControlRight ShiftRight AltRight MetaRight"),
  ],
];

/** Key codes by usage. */
export const CODE_BY_USAGE: ReadonlyMap<number | undefined, string> = new Map(
  KEY_RANGES.flatMap(([first, codes]) =>
    codes.map((code, index) => [KEYBOARD_PAGE + first + index, code])
  ),
);

/** Light names by usage. */
export const LIGHT_BY_USAGE: ReadonlyMap<number, string> = new Map([
  [LED_PAGE + 1, "num"],
  [LED_PAGE + 2, "caps"],
  [LED_PAGE + 3, "scroll"],
  [LED_PAGE + 4, "compose"],
  [LED_PAGE + 5, "kana"],
]);

/** For example, `prefixed("Key", "AB")` returns `["KeyA", "KeyB"]`. */
function prefixed(prefix: string, characters: string): string[] {
  return [...characters].map((character) => prefix + character);
}

/** Returns the codes of 12 function keys, starting with the number `first`. */
function functionKeys(first: number): string[] {
  return Array.from({ length: 12 }, (_, index) => `F${first + index}`);
}

function words(text: string): string[] {
  return text.split(" ");
}
