import { quote } from "../../../core/mod.ts";
import type { ActionConfig, Binding } from "../config.ts";
import { type Effect, MAX_TIMEOUT_MS } from "../effects/schema.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { refuse } from "./draft.ts";
import { findCombination, macroEffects } from "./keyd_keys.ts";

/** The most levels of actions within an action. */
export const MAX_NESTING = 8;

/** One of keyd's layers. */
export interface Layer {
  modifiers: string[];
  /** The first line that binds a key in the layer, if any does. */
  firstLine?: number;
}

/** What the rest of the file says. */
export interface Context {
  layers: ReadonlyMap<string, Layer>;
  globals: ReadonlyMap<string, number>;
}

/** What a key does when it is pressed, and if that differs, when it is held. */
export interface Meaning {
  press: ActionConfig;
  hold?: ActionConfig;
  holding?: Pick<Binding, "rule" | "holdMs" | "typingMs">;
}

const UNSUPPORTED = new Map(Object.entries({
  swap: "swapping layers. Use layer() or toggle()",
  swapm: "swapping layers. Use layerm() or togglem()",
  setlayout: "keyd's layouts. Set the layout on the desktop",
  repeat: "repeating the last key",
  oneshotk: "a one-shot that is also a key",
}));

/** keyd reads these keys as the layers that they usually hold. */
const LAYER_OF_KEY = new Map(Object.entries({
  leftcontrol: "control",
  leftshift: "shift",
  leftmeta: "meta",
  leftalt: "alt",
  rightalt: "altgr",
}));

/** Converts the right side of a line, or throws why it cannot. */
export function meaningOf(expression: string, context: Context, depth = 0): Meaning {
  if (depth > MAX_NESTING) {
    refuse(`Its actions are nested more than ${MAX_NESTING} levels deep. Use fewer.`);
  }
  const [name, args] = callOf(expression);
  const once = (text: string): ActionConfig => {
    const { press, hold } = meaningOf(text, context, depth + 1);
    return hold ? refuse("A timed action within another has no counterpart here.") : press;
  };
  const overload = (holding: Meaning["holding"]): Meaning => (
    { press: once(args[1]), hold: { do: layerEffects(args[0], "hold", context) }, holding }
  );
  switch (`${name}/${args.length}`) {
    case "overload/2":
      return overload({
        rule: "instant",
        holdMs: context.globals.get("overload_tap_timeout") || undefined,
      });
    case "overloadt/3":
      return overload({ rule: "time", holdMs: msOf(args[2]) });
    case "overloadt2/3":
      return overload({ rule: "roll", holdMs: msOf(args[2]), typingMs: 0 });
    case "lettermod/4":
      return overload({ rule: "roll", holdMs: msOf(args[3]), typingMs: msOf(args[2]) });
    case "timeout/3":
      return {
        press: once(args[0]),
        hold: once(args[2]),
        holding: { rule: "alone", holdMs: msOf(args[1]) },
      };
    case "overloadi/3": {
      const idle = meaningOf(args[1], context, depth + 1);
      if (!idle.holding || JSON.stringify(idle.press) !== JSON.stringify(once(args[0]))) {
        refuse("overloadi() converts only if its second action is an overload of its first.");
      }
      return { ...idle, holding: { ...idle.holding, typingMs: msOf(args[2]) } };
    }
  }
  return { press: actionOf(expression, name, args, context) };
}

function actionOf(
  expression: string,
  name: string,
  args: string[],
  context: Context,
): ActionConfig {
  const clear: Effect = { type: "layer", layer: DEFAULT_LAYER, mode: "switch" };
  const mode = name.startsWith("layer") ? "hold" : name.startsWith("toggle") ? "toggle" : "oneshot";
  if (UNSUPPORTED.has(name)) refuse(`There is no counterpart to ${UNSUPPORTED.get(name)}.`);
  switch (`${name}/${args.length}`) {
    case "layer/1":
    case "oneshot/1":
    case "toggle/1":
      return { do: layerEffects(args[0], mode, context) };
    case "layerm/2":
    case "oneshotm/2":
    case "togglem/2":
      return { do: [...macroEffects(args[1]), ...layerEffects(args[0], mode, context)] };
    case "clear/0":
      return { do: [clear] };
    case "clearm/1":
      return { do: [...macroEffects(args[0]), clear] };
    case "macro2/3":
      return repeating(args[2], msOf(args[0]), msOf(args[1]));
  }
  const layer = LAYER_OF_KEY.get(expression);
  if (layer) return { do: layerEffects(layer, "hold", context) };
  if (expression === "noop") return {};
  if (name === "command") {
    const script = expression.slice("command(".length, -1).replace(/\\([()\\])/g, "$1");
    return { do: [{ type: "command", argv: ["sh", "-c", script], timeoutMs: MAX_TIMEOUT_MS }] };
  }
  const keys = findCombination(expression);
  if (keys) return { do: [{ type: "keys", keys: keys.join("+") }] };
  const { globals } = context;
  return repeating(
    expression,
    globals.get("macro_timeout") ?? 600,
    globals.get("macro_repeat_timeout") ?? 50,
  );
}

function repeating(macro: string, delayMs: number, intervalMs: number): ActionConfig {
  return { do: macroEffects(macro), ...delayMs > 0 && { repeat: { delayMs, intervalMs } } };
}

function layerEffects(
  name: string,
  mode: "hold" | "oneshot" | "toggle",
  { layers }: Context,
): Effect[] {
  const { modifiers, firstLine } = layers.get(name) ??
    refuse(`There is no layer ${quote(name)}.`);
  if (mode === "toggle" && modifiers.length > 0) refuse("A modifier cannot be toggled here.");
  const effects: Effect[] = [];
  if (firstLine || modifiers.length === 0) effects.push({ type: "layer", layer: name, mode });
  if (mode !== "toggle" && modifiers.length > 0) {
    effects.push({ type: "keys", keys: modifiers.join("+"), mode });
  }
  return effects;
}

/** The name and arguments of `name(a, b(c, d))`; no name for anything else. */
function callOf(expression: string): [name: string, args: string[]] {
  const [, name = "", inner = ""] = /^(\w+)\((.*)\)$/s.exec(expression) ?? [];
  if (inner.trim() === "") return [name, []];
  const args: string[] = [];
  let start = 0;
  let depth = 0;
  for (let at = 0; at < inner.length; at++) {
    if (inner[at] === "\\") at++;
    else if (inner[at] === "(") depth++;
    else if (inner[at] === ")") depth--;
    else if (inner[at] === "," && depth === 0) {
      args.push(inner.slice(start, at).trim());
      start = at + 1;
    }
  }
  return [name, [...args, inner.slice(start).trim()]];
}

/** A whole number of milliseconds. */
export function msOf(text: string): number {
  return /^\d{1,6}$/.test(text)
    ? Number(text)
    : refuse(`${quote(text)} is no number of milliseconds.`);
}
