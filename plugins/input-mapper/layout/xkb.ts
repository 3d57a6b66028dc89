import { codeOfLinuxKey, linuxKeyOf, Problem, quote } from "../../../core/mod.ts";
import { typesCharacter } from "../bindings/key_names.ts";
import type { Step } from "../bindings/parse_input.ts";
import type { Spelling } from "./layout.ts";

const SYMBOLS = {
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

type Library = Deno.DynamicLibrary<typeof SYMBOLS>;
type Xkb = Library["symbols"];

const [NO_ENVIRONMENT_NAMES, LOG_CRITICAL, KEY_DOWN] = [2, 10, 1];
/** XKB numbers a key this much higher than Linux does. */
const OFFSET = 8;
const [FIRST_DEAD, LAST_DEAD] = [0xfe50, 0xfe93];
const LEVELS = [[], ["ShiftLeft"], ["AltRight"], ["ShiftLeft", "AltRight"]];
/** Space first, as it ends a dead key everywhere. Not the numpad, which depends on Num Lock, nor the keys that only Japan and Brazil have. */
const KEYS = ["Space", ...Array.from({ length: 87 }, (_, number) => codeOfLinuxKey(number))]
  .filter((code) => typesCharacter(code) && !code.startsWith("Numpad"));
const RARE_KEYS = ["IntlRo", "IntlYen"];

/** Reads layouts through libxkbcommon. That takes tens of milliseconds, so it is a job. */
export default class LayoutReader {
  /** Each way to type a character in a layout such as `fr(bepo)`, the simplest first, or a 422. */
  read(name: string): Spelling[] {
    using held = new DisposableStack();
    const xkb = held.adopt(openLibrary(), (library) => library.close()).symbols;
    const context = xkb.xkb_context_new(NO_ENVIRONMENT_NAMES);
    if (!context) throw new Problem(422, "There are no keyboard layouts here. Install xkb-data.");
    held.defer(() => xkb.xkb_context_unref(context));
    xkb.xkb_context_set_log_level(context, LOG_CRITICAL);
    const symbols = symbolsOf(xkb, context, name);

    const plain = symbols.flatMap(([symbol, step]): Spelling[] => {
      const point = xkb.xkb_keysym_to_utf32(symbol);
      return point >= 0x20 ? [[String.fromCodePoint(point), [step]]] : [];
    });
    return [...plain, ...composed(xkb, context, symbols)];
  }
}

function openLibrary(): Library {
  try {
    return Deno.dlopen("libxkbcommon.so.0", SYMBOLS);
  } catch {
    const fix = Deno.build.os === "linux" ? "Install libxkbcommon0." : "Leave it unset here.";
    throw new Problem(422, `A layout needs Linux's libxkbcommon. ${fix}`);
  }
}

/** The symbol that each step gives, the simplest steps first. */
function symbolsOf(xkb: Xkb, context: Deno.PointerValue, name: string): [number, Step][] {
  const [layout, variant = ""] = name.split(/[()]/);
  // The empty rules are the default ones.
  const names = ["", "pc105", layout, variant, ""].map(cString);
  const pointers = BigUint64Array.from(
    names,
    (text) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(text)),
  );
  const keymap = xkb.xkb_keymap_new_from_names(context, pointers, 0);
  // This use keeps `names` alive across the call.
  if (!keymap && names.length > 0) {
    throw new Problem(422, `There is no layout ${quote(name)}. See man xkeyboard-config.`);
  }
  const symbols: [number, Step][] = [];
  for (const keys of [KEYS, RARE_KEYS]) {
    for (const modifiers of LEVELS) {
      const state = xkb.xkb_state_new(keymap);
      for (const code of modifiers) {
        xkb.xkb_state_update_key(state, linuxKeyOf(code)! + OFFSET, KEY_DOWN);
      }
      for (const code of keys) {
        const symbol = xkb.xkb_state_key_get_one_sym(state, linuxKeyOf(code)! + OFFSET);
        symbols.push([symbol, [...modifiers, code]]);
      }
      xkb.xkb_state_unref(state);
    }
  }
  xkb.xkb_keymap_unref(keymap);
  return symbols;
}

/** What each dead key makes of each other key. Nothing, where X11's Compose table is missing. */
function composed(
  xkb: Xkb,
  context: Deno.PointerValue,
  symbols: [number, Step][],
): Spelling[] {
  const table = xkb.xkb_compose_table_new_from_locale(context, cString("en_US.UTF-8"), 0);
  if (!table) return [];
  const state = xkb.xkb_compose_state_new(table, 0);
  const buffer = new Uint8Array(32);
  const dead = symbols.filter(([symbol]) => symbol >= FIRST_DEAD && symbol <= LAST_DEAD);
  const found = dead.flatMap(([first, deadStep]) =>
    symbols.map(([second, step]): Spelling => {
      xkb.xkb_compose_state_reset(state);
      for (const symbol of [first, second]) xkb.xkb_compose_state_feed(state, symbol);
      const length = xkb.xkb_compose_state_get_utf8(state, buffer, BigInt(buffer.length));
      return [new TextDecoder().decode(buffer.subarray(0, length)), [deadStep, step]];
    })
  );
  xkb.xkb_compose_state_unref(state);
  xkb.xkb_compose_table_unref(table);
  return found.filter(([text]) => [...text].length === 1);
}

function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}
