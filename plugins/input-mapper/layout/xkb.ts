import { codeOfLinuxKey, linuxKeyOf, Problem, quote } from "../../../core/mod.ts";
import { typesCharacter } from "../bindings/key_names.ts";
import type { Step } from "../bindings/parse_input.ts";
import type { LayoutEntry } from "./layout.ts";

/** The functions of libxkbcommon, the library of XKB, which defines keyboard layouts on Linux. */
const FUNCTIONS = {
  xkb_context_new: { parameters: ["i32"], result: "pointer" },
  xkb_context_set_log_level: { parameters: ["pointer", "i32"], result: "void" },
  xkb_context_unref: { parameters: ["pointer"], result: "void" },
  xkb_keymap_new_from_names: { parameters: ["pointer", "buffer", "i32"], result: "pointer" },
  xkb_keymap_unref: { parameters: ["pointer"], result: "void" },
  xkb_state_new: { parameters: ["pointer"], result: "pointer" },
  xkb_state_update_key: { parameters: ["pointer", "u32", "i32"], result: "i32" },
  xkb_state_key_get_one_sym: { parameters: ["pointer", "u32"], result: "u32" },
  xkb_state_unref: { parameters: ["pointer"], result: "void" },
  xkb_keysym_to_utf32: { parameters: ["u32"], result: "u32" },
  xkb_compose_table_new_from_locale: {
    parameters: ["pointer", "buffer", "i32"],
    result: "pointer",
  },
  xkb_compose_table_unref: { parameters: ["pointer"], result: "void" },
  xkb_compose_state_new: { parameters: ["pointer", "i32"], result: "pointer" },
  xkb_compose_state_reset: { parameters: ["pointer"], result: "void" },
  xkb_compose_state_feed: { parameters: ["pointer", "u32"], result: "i32" },
  xkb_compose_state_get_utf8: { parameters: ["pointer", "buffer", "usize"], result: "i32" },
  xkb_compose_state_unref: { parameters: ["pointer"], result: "void" },
} as const;

type Library = Deno.DynamicLibrary<typeof FUNCTIONS>;
type Xkb = Library["symbols"];

/** A keysym, which is XKB's number for a character or function, and the keys that produce it. */
type KeysymEntry = [keysym: number, step: Step];

// Constants from libxkbcommon's headers.
const XKB_CONTEXT_NO_ENVIRONMENT_NAMES = 2;
const XKB_LOG_LEVEL_CRITICAL = 10;
const XKB_KEY_DOWN = 1;
const FIRST_DEAD_KEYSYM = 0xfe50;
const LAST_DEAD_KEYSYM = 0xfe93;

/** XKB's number for a key is this much higher than Linux's. */
const XKB_KEYCODE_OFFSET = 8;
/** Lower code points are control characters. */
const FIRST_PRINTABLE = 0x20;
const COMPOSE_BUFFER_BYTES = 32;
/** The Linux number of the extra key on ISO keyboards, which is the last common character key. */
const LAST_COMMON_KEY = 86;

/** The modifiers that select each of a key's characters (its shift levels), simplest first. */
const LEVELS = [[], ["ShiftLeft"], ["AltRight"], ["ShiftLeft", "AltRight"]];
/**
 * The character keys, in order of preference. Space is first, because a dead key followed by Space
 * works everywhere. The numpad is left out, because it depends on Num Lock.
 */
const COMMON_KEYS = [
  "Space",
  ...Array.from({ length: LAST_COMMON_KEY + 1 }, (_, number) => codeOfLinuxKey(number)),
].filter((code) => typesCharacter(code) && !code.startsWith("Numpad"));
/** Only Japanese and Brazilian keyboards have these keys, so any common key is preferred. */
const RARE_KEYS = ["IntlRo", "IntlYen"];

/** Reads layouts with libxkbcommon. This takes tens of milliseconds, so it runs as a job. */
export default class LayoutReader {
  /**
   * Returns every way to type each character in a layout such as `fr(bepo)`, simplest first. Throws
   * a 422 if the layout cannot be read.
   */
  read(name: string): LayoutEntry[] {
    using resources = new DisposableStack();
    const xkb = resources.adopt(openLibrary(), (library) => library.close()).symbols;
    const context = xkb.xkb_context_new(XKB_CONTEXT_NO_ENVIRONMENT_NAMES);
    if (!context) {
      throw new Problem(422, {
        code: "layout-data-missing",
        cause: "No keyboard layouts are installed.",
        fix: "Install xkb-data.",
      });
    }
    resources.defer(() => xkb.xkb_context_unref(context));
    xkb.xkb_context_set_log_level(context, XKB_LOG_LEVEL_CRITICAL);
    const keysyms = readKeysyms(xkb, context, name);

    const singleStepEntries = keysyms.flatMap(([keysym, step]): LayoutEntry[] => {
      const codePoint = xkb.xkb_keysym_to_utf32(keysym);
      return codePoint >= FIRST_PRINTABLE ? [[String.fromCodePoint(codePoint), [step]]] : [];
    });
    return [...singleStepEntries, ...deadKeyEntries(xkb, context, keysyms)];
  }
}

function openLibrary(): Library {
  try {
    return Deno.dlopen("libxkbcommon.so.0", FUNCTIONS);
  } catch {
    throw new Problem(422, {
      code: "layout-library-missing",
      cause: "Reading a layout needs the Linux library libxkbcommon.",
      fix: Deno.build.os === "linux"
        ? "Install libxkbcommon0."
        : "Leave the layout unset on this system.",
    });
  }
}

/** Returns the keysym of each character key at each shift level, with the simplest steps first. */
function readKeysyms(xkb: Xkb, context: Deno.PointerValue, name: string): KeysymEntry[] {
  // In `fr(bepo)`, the layout is `fr` and the variant is `bepo`.
  const [layout, variant = ""] = name.split(/[()]/);
  // This is a `struct xkb_rule_names`: rules, model, layout, variant and options. Empty is default.
  const ruleNames = ["", "pc105", layout, variant, ""].map(cString);
  const pointers = BigUint64Array.from(
    ruleNames,
    (text) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(text)),
  );
  const keymap = xkb.xkb_keymap_new_from_names(context, pointers, 0);
  // `ruleNames` is never empty. Reading it here prevents its garbage collection during the call.
  if (!keymap && ruleNames.length > 0) {
    throw new Problem(422, {
      code: "layout-not-found",
      cause: `There is no layout ${quote(name)}.`,
      fix: "See man xkeyboard-config for the names.",
    });
  }
  const keysyms: KeysymEntry[] = [];
  for (const keys of [COMMON_KEYS, RARE_KEYS]) {
    for (const modifiers of LEVELS) {
      const state = xkb.xkb_state_new(keymap);
      for (const code of modifiers) xkb.xkb_state_update_key(state, xkbKeycode(code), XKB_KEY_DOWN);
      for (const code of keys) {
        const keysym = xkb.xkb_state_key_get_one_sym(state, xkbKeycode(code));
        keysyms.push([keysym, [...modifiers, code]]);
      }
      xkb.xkb_state_unref(state);
    }
  }
  xkb.xkb_keymap_unref(keymap);
  return keysyms;
}

/**
 * Returns the characters that a dead key types together with a second key. Returns none if X11's
 * Compose table is not installed.
 */
function deadKeyEntries(
  xkb: Xkb,
  context: Deno.PointerValue,
  keysyms: KeysymEntry[],
): LayoutEntry[] {
  const table = xkb.xkb_compose_table_new_from_locale(context, cString("en_US.UTF-8"), 0);
  if (!table) return [];
  const state = xkb.xkb_compose_state_new(table, 0);
  const buffer = new Uint8Array(COMPOSE_BUFFER_BYTES);
  const deadKeys = keysyms
    .filter(([keysym]) => keysym >= FIRST_DEAD_KEYSYM && keysym <= LAST_DEAD_KEYSYM);
  const entries = deadKeys.flatMap(([deadKeysym, deadStep]) =>
    keysyms.map(([keysym, step]): LayoutEntry => {
      xkb.xkb_compose_state_reset(state);
      xkb.xkb_compose_state_feed(state, deadKeysym);
      xkb.xkb_compose_state_feed(state, keysym);
      const length = xkb.xkb_compose_state_get_utf8(state, buffer, BigInt(buffer.length));
      return [new TextDecoder().decode(buffer.subarray(0, length)), [deadStep, step]];
    })
  );
  xkb.xkb_compose_state_unref(state);
  xkb.xkb_compose_table_unref(table);
  return entries.filter(([text]) => [...text].length === 1);
}

function xkbKeycode(code: string): number {
  return linuxKeyOf(code)! + XKB_KEYCODE_OFFSET;
}

function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}
