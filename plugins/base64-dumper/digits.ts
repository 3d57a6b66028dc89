/** The value of a character that is not a base64 digit. */
export const NO_DIGIT = -1;
/** Returned in place of a byte when a digit does not complete one. */
export const NO_BYTE = -1;

/** The characters for the digits 0 to 63. For 62 and 63, the common alphabets use three each. */
const SPELLINGS = [
  ..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789",
  "+-.",
  "/_,",
];

/** The value of each base64 digit, indexed by its character code. */
export const DIGIT_VALUES: Int8Array = new Int8Array(256).fill(NO_DIGIT);
for (const [value, spellings] of SPELLINGS.entries()) {
  for (const spelling of spellings) DIGIT_VALUES[spelling.charCodeAt(0)] = value;
}

/** Returns the value of a base64 digit, or `NO_DIGIT`. */
export function valueOf(character: string): number {
  return DIGIT_VALUES[character.charCodeAt(0)] ?? NO_DIGIT;
}

/** Assembles bytes from digits of six bits. */
export class BitBuffer {
  /** How many bits are pending: 0, 6, 4 and 2 in turn, as a group of four digits fills. */
  count = 0;
  #bits = 0;

  /** Adds a digit's value. Returns the byte that the digit completes, or `NO_BYTE`. */
  push(value: number): number {
    // At most 12 bits matter: up to 6 pending bits, and the 6 new ones.
    this.#bits = ((this.#bits << 6) | value) & 0xfff;
    this.count += 6;
    if (this.count < 8) return NO_BYTE;
    this.count -= 8;
    return (this.#bits >> this.count) & 0xff;
  }
}
