/**
 * Converts keyd's actions, such as `overload(nav, esc)`, to the mapper's actions and hold rules.
 *
 * @module
 */

import { quote } from "../../../core/mod.ts";
import type { ActionConfig } from "../config.ts";
import { type Effect, MAX_TIMEOUT_MS } from "../effects/schema.ts";
import type { TapHoldOptions } from "../engine/keymap.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { skipLine } from "./draft.ts";
import { findCombination, macroEffects } from "./keyd_keys.ts";

/** How deeply keyd's actions may be nested in each other. */
export const MAX_NESTING = 8;

/** keyd's defaults for `macro_timeout` and `macro_repeat_timeout`. */
const DEFAULT_REPEAT_DELAY_MS = 600;
const DEFAULT_REPEAT_INTERVAL_MS = 50;

export interface KeydLayer {
  /** The modifier keys that are held while the layer is on. */
  modifiers: string[];
  /** The number of the first line that binds a key in the layer. Undefined if none does. */
  firstLine?: number;
}

/** The definitions in the rest of the file that an action can depend on. */
export interface KeydContext {
  layers: ReadonlyMap<string, KeydLayer>;
  /** The timeouts from the [global] section. */
  globals: ReadonlyMap<string, number>;
}

/** What a key does. Only a tap-hold key has `hold` and `tapHold`. */
export interface KeyBehavior {
  press: ActionConfig;
  hold?: ActionConfig;
  tapHold?: TapHoldOptions;
}

/** The reason to report for each keyd action that cannot be converted. */
const UNSUPPORTED_ACTIONS = new Map(Object.entries({
  swap: "Swapping layers is not supported. Use layer() or toggle().",
  swapm: "Swapping layers is not supported. Use layerm() or togglem().",
  setlayout: "keyd's layouts are not supported. Set the layout on the desktop.",
  repeat: "Repeating the last key is not supported.",
  oneshotk: "A one-shot that is also a key is not supported.",
}));

/** On the right side of a line, keyd treats each of these keys as the layer of its modifier. */
const LAYER_BY_MODIFIER_KEY = new Map(Object.entries({
  leftcontrol: "control",
  leftshift: "shift",
  leftmeta: "meta",
  leftalt: "alt",
  rightalt: "altgr",
}));

/** Converts the right side of a line. Throws with the reason if it cannot be converted. */
export function convertExpression(
  expression: string,
  context: KeydContext,
  depth = 0,
): KeyBehavior {
  if (depth > MAX_NESTING) {
    skipLine(`The actions are nested more than ${MAX_NESTING} levels deep. Use fewer levels.`);
  }
  const [name, args] = parseCall(expression);
  const convertNested = (argument: string): ActionConfig => {
    const { press, hold } = convertExpression(argument, context, depth + 1);
    if (hold) skipLine("A tap-hold action within another is not supported.");
    return press;
  };
  const overload = (tapHold: TapHoldOptions): KeyBehavior => {
    const [layer, tap] = args;
    const press = convertNested(tap);
    return { press, hold: { do: layerEffects(layer, "hold", context) }, tapHold };
  };

  // Each case is the name of an action and its number of arguments.
  switch (`${name}/${args.length}`) {
    case "overload/2": { // overload(layer, tap)
      // In keyd, a timeout of 0 means no timeout.
      const holdMs = context.globals.get("overload_tap_timeout") || undefined;
      return overload({ rule: "instant", holdMs });
    }
    case "overloadt/3": // overloadt(layer, tap, holdMs)
      return overload({ rule: "time", holdMs: parseMs(args[2]) });
    case "overloadt2/3": // overloadt2(layer, tap, holdMs)
      return overload({ rule: "roll", holdMs: parseMs(args[2]), typingMs: 0 });
    case "lettermod/4": // lettermod(layer, tap, typingMs, holdMs)
      return overload({ rule: "roll", holdMs: parseMs(args[3]), typingMs: parseMs(args[2]) });
    case "timeout/3": // timeout(tap, holdMs, hold)
      return {
        press: convertNested(args[0]),
        hold: convertNested(args[2]),
        tapHold: { rule: "alone", holdMs: parseMs(args[1]) },
      };
    case "overloadi/3": { // overloadi(whileTyping, whenIdle, typingMs)
      const whenIdle = convertExpression(args[1], context, depth + 1);
      const { press, tapHold } = whenIdle;
      if (!tapHold || JSON.stringify(press) !== JSON.stringify(convertNested(args[0]))) {
        skipLine("overloadi() is supported only if its second action is an overload of its first.");
      }
      return { ...whenIdle, tapHold: { ...tapHold, typingMs: parseMs(args[2]) } };
    }
    default:
      return { press: convertSimpleAction(expression, name, args, context) };
  }
}

/** Converts an action that is not a tap-hold. `name` and `args` are the parsed `expression`. */
function convertSimpleAction(
  expression: string,
  name: string,
  args: string[],
  context: KeydContext,
): ActionConfig {
  const unsupportedReason = UNSUPPORTED_ACTIONS.get(name);
  if (unsupportedReason) skipLine(unsupportedReason);

  const clearLayers: Effect = { type: "layer", layer: DEFAULT_LAYER, mode: "switch" };
  switch (`${name}/${args.length}`) {
    case "layer/1":
    case "oneshot/1":
    case "toggle/1":
      return { do: layerEffects(args[0], layerModeOf(name), context) };
    case "layerm/2":
    case "oneshotm/2":
    case "togglem/2":
      return {
        do: [...macroEffects(args[1]), ...layerEffects(args[0], layerModeOf(name), context)],
      };
    case "clear/0":
      return { do: [clearLayers] };
    case "clearm/1":
      return { do: [...macroEffects(args[0]), clearLayers] };
    case "macro2/3":
      return repeatingMacro(args[2], parseMs(args[0]), parseMs(args[1]));
  }

  const modifierLayer = LAYER_BY_MODIFIER_KEY.get(expression);
  if (modifierLayer) return { do: layerEffects(modifierLayer, "hold", context) };
  if (expression === "noop") return {};
  if (name === "command") {
    // `args` is not used here, because a comma in a command does not separate arguments.
    const escapedScript = expression.slice("command(".length, -1);
    // keyd writes parentheses and backslashes as `\(`, `\)` and `\\`.
    const script = escapedScript.replace(/\\([()\\])/g, "$1");
    return { do: [{ type: "command", argv: ["sh", "-c", script], timeoutMs: MAX_TIMEOUT_MS }] };
  }
  const keys = findCombination(expression);
  if (keys) return { do: [{ type: "keys", keys: keys.join("+") }] };
  return repeatingMacro(
    expression,
    context.globals.get("macro_timeout") ?? DEFAULT_REPEAT_DELAY_MS,
    context.globals.get("macro_repeat_timeout") ?? DEFAULT_REPEAT_INTERVAL_MS,
  );
}

/** Converts a macro that repeats while its key is held. A delay of 0 turns repeating off. */
function repeatingMacro(macro: string, delayMs: number, intervalMs: number): ActionConfig {
  const effects = macroEffects(macro);
  return delayMs > 0 ? { do: effects, repeat: { delayMs, intervalMs } } : { do: effects };
}

type LayerMode = "hold" | "oneshot" | "toggle";

function layerModeOf(actionName: string): LayerMode {
  if (actionName.startsWith("layer")) return "hold";
  return actionName.startsWith("toggle") ? "toggle" : "oneshot";
}

/** Returns the effects that turn on a keyd layer and hold its modifiers. */
function layerEffects(name: string, mode: LayerMode, { layers }: KeydContext): Effect[] {
  const { modifiers, firstLine } = layers.get(name) ??
    skipLine(`There is no layer ${quote(name)}.`);
  const layerEffect: Effect = { type: "layer", layer: name, mode };
  if (modifiers.length === 0) return [layerEffect];

  if (mode === "toggle") skipLine("A modifier cannot be toggled. Use layer() or oneshot().");
  const modifierEffect: Effect = { type: "keys", keys: modifiers.join("+"), mode };
  // A layer with no bindings is only a modifier.
  return firstLine ? [layerEffect, modifierEffect] : [modifierEffect];
}

/** Splits `name(a, b(c, d))` into its name and arguments. Other text has "" as its name. */
function parseCall(expression: string): [name: string, args: string[]] {
  const [, name = "", argumentText = ""] = /^(\w+)\((.*)\)$/s.exec(expression) ?? [];
  if (argumentText.trim() === "") return [name, []];
  const args: string[] = [];
  let start = 0;
  let depth = 0;
  for (let index = 0; index < argumentText.length; index++) {
    const character = argumentText[index];
    if (character === "\\") index++; // Skip the escaped character.
    else if (character === "(") depth++;
    else if (character === ")") depth--;
    else if (character === "," && depth === 0) {
      args.push(argumentText.slice(start, index).trim());
      start = index + 1;
    }
  }
  args.push(argumentText.slice(start).trim());
  return [name, args];
}

/** Parses a whole number of milliseconds. */
export function parseMs(text: string): number {
  if (!/^\d{1,6}$/.test(text)) skipLine(`${quote(text)} is not a number of milliseconds.`);
  return Number(text);
}
