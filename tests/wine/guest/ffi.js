const TYPES = { B: "buffer", I: "i32", P: "pointer", Z: "usize" };

/** A foreign function, with a letter for each type. */
export function call(result, parameters) {
  return { result: TYPES[result], parameters: [...parameters].map((letter) => TYPES[letter]) };
}

export const wide = (text) => Uint16Array.from(`${text}\0`, (unit) => unit.charCodeAt(0));
