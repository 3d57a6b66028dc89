/** Characters that control a terminal, reorder text or are invisible. Tab and newline are left out. */
const CONTROL = String
  .raw`[[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\ufff9-\ufffb]--[\t\n]]`;
/** A letter, mark or emoji whose shape a joiner or a variation selector can change. */
const SHAPED = String
  .raw`[[\p{L}\p{M}\p{Emoji}\p{Sm}]--[\p{ASCII}\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrl}\p{DI}]]`;
const JOINER = String.raw`[\u200c\u200d]`;

/** The sequences in which invisible characters are part of ordinary text. */
const LEGITIMATE = [
  // The flags of England, Scotland and Wales.
  String.raw`\u{1f3f4}\u{e0067}\u{e0062}[\u{e0061}-\u{e007a}]{3}\u{e007f}`,
  // A keycap.
  String.raw`\ufe0f\u20e3`,
  // Emoji sequences, and scripts such as Persian and Devanagari.
  `\\p{Variation_Selector}(?<=${SHAPED}.)`,
  `${JOINER}(?:(?<=${SHAPED}\\ufe0f?.)|(?=${SHAPED}))`,
].join("|");

/** Compiled on first use. Most text is ASCII, and compiling it would slow down every command. */
let pattern: RegExp | undefined;

/**
 * `text` with each character that could mislead a terminal or its reader written as `\uXXXX`. Tabs
 * and newlines stay. JSON keeps its value, as such characters occur only inside its strings.
 */
export function escapeControls(text: string): string {
  if (!/[^\t\n -~]/.test(text)) return text;
  pattern ??= new RegExp(`(${LEGITIMATE})|${CONTROL}`, "gv");
  return text.replace(
    pattern,
    (found, legitimate?: string) => legitimate ?? found.split("").map(escapeUnit).join(""),
  );
}

/** Like {@linkcode escapeControls}, on one line: for a name or a message inside other output. */
export function printable(text: string): string {
  return escapeControls(text.replace(/[\t\n]/g, " "));
}

function escapeUnit(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
