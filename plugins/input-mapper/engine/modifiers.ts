/**
 * Modifier sets as bit masks. Each of the eight modifier keys has a bit, and so does each name
 * for either side, such as `Control`. Holding the left Control key provides the bits of both
 * `ControlLeft` and `Control`, so it matches a binding with either name.
 *
 * @module
 */

import { keysOf, MODIFIER_KEYS, MODIFIERS } from "../bindings/key_names.ts";

const BIT_BY_NAME = new Map(
  [...MODIFIER_KEYS, ...MODIFIERS].map((name, index) => [name, 1 << index]),
);
const PROVIDED_BITS_BY_KEY = new Map(
  MODIFIERS.flatMap((name) => keysOf(name).map((code) => [code, modifierBits([code, name])])),
);

/** Returns the mask with the bit of each modifier in `names`. Other names are ignored. */
export function modifierBits(names: readonly string[]): number {
  return names.reduce((mask, name) => mask | (BIT_BY_NAME.get(name) ?? 0), 0);
}

/** Returns the bits that a key provides while it is held, or 0 if it is not a modifier. */
export function providedBits(code: string): number {
  return PROVIDED_BITS_BY_KEY.get(code) ?? 0;
}
