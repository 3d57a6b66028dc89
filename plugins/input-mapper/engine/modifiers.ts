import { MODIFIER_KEYS, MODIFIERS } from "../bindings/key_names.ts";

// A set of modifiers is a bit mask: one bit for each key, then one for each "either side".
const BITS = new Map([...MODIFIER_KEYS, ...MODIFIERS].map((name, index) => [name, 1 << index]));
const HELD = new Map(
  MODIFIER_KEYS.map((code, index) => [code, BITS.get(code)! | BITS.get(MODIFIERS[index >> 1])!]),
);

/** The bits that a binding with these names needs. */
export function neededBits(names: readonly string[]): number {
  return names.reduce((mask, name) => mask | (BITS.get(name) ?? 0), 0);
}

/** The bits that holding a key provides; 0 unless it is a modifier. */
export function heldBits(code: string): number {
  return HELD.get(code) ?? 0;
}
