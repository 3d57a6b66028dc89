/**
 * What both entry points offer, as it needs neither Deno nor zod. For a plugin's module that its
 * panel shares, the dashboard's bundler puts this in the place of `mod.ts`.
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
