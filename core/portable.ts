/**
 * The exports that work in a browser too, because they need neither Deno nor zod. Both `mod.ts` and
 * `panel/mod.ts` re-export them. When a panel imports one of its plugin's modules, the dashboard's
 * bundler substitutes this file for `mod.ts`.
 *
 * @module
 */

export {
  type InputPair,
  inputsOfAbsolute,
  inputsOfLinuxName,
  inputsOfRelative,
  inputsOfSwitch,
} from "./input/controls.ts";
export {
  CODE_BY_LINUX_NAME,
  codeOfLinuxKey,
  isKeyCode,
  KEY_CODES,
  linuxKeyOf,
  LOCK_KEYS,
} from "./input/key_codes.ts";
export { ShadedTexture } from "./lights/shaded_texture.ts";
export { decodeText, detectEncoding, ENCODING_PREFIX_BYTES } from "./util/decode_text.ts";
export { isObject, parseJson, valueAt } from "./util/json.ts";
export { MASK, maskUrl } from "./util/mask.ts";
export {
  causeAndFix,
  detailsOf,
  type ErrorDetails,
  messageOf,
  Problem,
  quote,
  systemMessageOf,
} from "./util/problem.ts";
export { didYouMean } from "./util/suggest.ts";
export { MAX_DELAY_MS, withTimeout } from "./util/timers.ts";
