/** The positions and labels of the virtual keyboard's keys. @module */

/** A key as it is drawn. The unit of each distance is the width of a letter key. */
export interface DrawnKey {
  code: string;
  label: string;
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The size of the whole keyboard, in the same unit. */
export const KEYBOARD_SIZE = { width: 22.6, height: 6.3 };

/** The extra space below the row of function keys. */
const FUNCTION_ROW_GAP = 0.3;

/** For example, `keyCodes("Key", "AB")` returns `"KeyA KeyB"`. */
function keyCodes(prefix: string, suffixes: string): string {
  return [...suffixes].map((suffix) => prefix + suffix).join(" ");
}

/**
 * The rows of a full-size ANSI keyboard. A key is written as `code`, `code*width` or
 * `code*width*height`. A number alone is a gap of that width.
 */
const ROWS = [
  "Escape 1 F1 F2 F3 F4 .5 F5 F6 F7 F8 .5 F9 F10 F11 F12 .3 PrintScreen ScrollLock Pause",
  `Backquote ${keyCodes("Digit", "1234567890")} Minus Equal Backspace*2 .3 Insert Home PageUp .3
   NumLock NumpadDivide NumpadMultiply NumpadSubtract`,
  `Tab*1.5 ${keyCodes("Key", "QWERTYUIOP")} BracketLeft BracketRight Backslash*1.5 .3
   Delete End PageDown .3 ${keyCodes("Numpad", "789")} NumpadAdd*1*2`,
  `CapsLock*1.75 ${keyCodes("Key", "ASDFGHJKL")} Semicolon Quote Enter*2.25 3.6
   ${keyCodes("Numpad", "456")}`,
  `ShiftLeft*2.25 ${keyCodes("Key", "ZXCVBNM")} Comma Period Slash ShiftRight*2.75 1.3 ArrowUp 1.3
   ${keyCodes("Numpad", "123")} NumpadEnter*1*2`,
  `ControlLeft*1.25 MetaLeft*1.25 AltLeft*1.25 Space*6.25 AltRight*1.25 MetaRight*1.25
   ContextMenu*1.25 ControlRight*1.25 .3 ArrowLeft ArrowDown ArrowRight .3 Numpad0*2 NumpadDecimal`,
];

/** Special labels. They are looked up by the shortened code that `labelOf` computes. */
const LABELS: Record<string, string> = {
  Escape: "Esc",
  PrintScreen: "Prt",
  ScrollLock: "Scr",
  Pause: "Brk",
  Backquote: "`",
  Minus: "-",
  Equal: "=",
  Backspace: "Back",
  Insert: "Ins",
  PageUp: "PgUp",
  PageDown: "PgDn",
  Delete: "Del",
  NumLock: "Num",
  Divide: "/",
  Multiply: "*",
  Subtract: "-",
  Add: "+",
  Decimal: ".",
  BracketLeft: "[",
  BracketRight: "]",
  Backslash: "\\",
  CapsLock: "Caps",
  Semicolon: ";",
  Quote: "'",
  Comma: ",",
  Period: ".",
  Slash: "/",
  Control: "Ctrl",
  ContextMenu: "Menu",
  Space: "",
  ArrowUp: "↑",
  ArrowDown: "↓",
  ArrowLeft: "←",
  ArrowRight: "→",
};

/** Every key of the virtual keyboard. */
export const DRAWN_KEYS: readonly DrawnKey[] = ROWS.flatMap(parseRow);

function parseRow(row: string, rowIndex: number): DrawnKey[] {
  const keys: DrawnKey[] = [];
  const y = rowIndex === 0 ? 0 : rowIndex + FUNCTION_ROW_GAP;
  let x = 0;
  for (const item of row.split(/\s+/)) {
    const gap = Number(item);
    if (!Number.isNaN(gap)) {
      x += gap;
      continue;
    }
    const [code, ...size] = item.split("*");
    const [width = 1, height = 1] = size.map(Number);
    keys.push({ code, label: labelOf(code), x, y, width, height });
    x += width;
  }
  return keys;
}

/** For example, `KeyA` is labelled "A", and `ControlLeft` is labelled "Ctrl". */
function labelOf(code: string): string {
  // Remove the prefix of a letter, digit or numpad key, and the side of a modifier.
  const name = code.replace(/^(Key|Digit|Numpad)|(?<=Shift|Control|Alt|Meta)(Left|Right)$/, "");
  return LABELS[name] ?? name;
}
