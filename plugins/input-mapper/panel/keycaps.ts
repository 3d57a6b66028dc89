import type { Device } from "../../../core/mod.ts";
import { DRAWN_KEYS, type DrawnKey } from "../../../core/panel/mod.ts";
import type { Binding, Config } from "../config.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { parseInput } from "../bindings/parse_input.ts";

/** One key in the drawing of a device. */
export interface Keycap {
  input: string;
  binding?: Binding;
  /** Whether the binding is for every layer, and the drawn layer is not the default. */
  inherited?: boolean;
  /** The key's position and size. Inputs such as chords have none. */
  place?: DrawnKey;
}

const NUMPAD_KEYS = DRAWN_KEYS.filter(({ code }) => code.startsWith("Num"));
const NUMPAD_ORIGIN = NUMPAD_KEYS[0];
/**
 * The ways to draw a device, each with the keys that have a fixed position in it. `controls` is a
 * plain list of inputs, for a device such as a mouse, a gamepad or a pedal.
 */
export const SHAPES = {
  numpad: NUMPAD_KEYS
    .map((key) => ({ ...key, x: key.x - NUMPAD_ORIGIN.x, y: key.y - NUMPAD_ORIGIN.y })),
  keyboard: DRAWN_KEYS,
  controls: [],
};
export type Shape = keyof typeof SHAPES;

const MOUSE_BUTTONS = ["MouseLeft", "MouseMiddle", "MouseRight", "MouseBack", "MouseForward"];
const NUMPAD_NAME = /num(eric|ber)?.?pad|key.?pad/i;
/** Matches devices that report a full keyboard, but have only a few keys. */
const SMALL_DEVICE_NAME = /pedal|foot|remote|\bc?ir\b|shutter|button|reader|scanner|macro|mini_/i;

/**
 * Returns the inputs that a device is known to have. They are unknown for a keyboard, because even
 * a numpad reports that it has every key.
 */
export function controlsOf({ scanners }: Config, device?: Device): string[] | undefined {
  if (!device) return undefined;
  if (Object.hasOwn(scanners, device.id)) return ["Scan:*"];
  if (device.kinds.includes("keyboard")) return undefined;
  return device.inputs ?? [...MOUSE_BUTTONS, "WheelUp", "WheelDown"];
}

/** Guesses a device's shape from its name, or else from the inputs that it is known to have. */
export function guessShape(name: string, knownInputs: string[]): Shape {
  if (NUMPAD_NAME.test(name)) return "numpad";
  if (SMALL_DEVICE_NAME.test(name)) return "controls";
  const numpadInputs = knownInputs.filter((input) => input.startsWith("Num"));
  return numpadInputs.length > knownInputs.length / 2 ? "numpad" : "keyboard";
}

/** Returns a keycap for each binding that applies to a device in a layer, and is not overridden. */
export function boundKeycaps({ bindings }: Config, device: string, layer: string): Keycap[] {
  const keycaps = bindings
    .filter((binding) =>
      (binding.device ?? device) === device && (binding.layer ?? layer) === layer
    )
    .sort(mostSpecificFirst)
    .map((binding) => ({
      binding,
      input: parseInput(binding.input).map((step) => step.join("+")).join(" "),
      inherited: !binding.layer && layer !== DEFAULT_LAYER,
    }));
  const groups = Map.groupBy(keycaps, ({ input, binding }) => `${input} ${conditionId(binding)}`);
  return [...groups.values()].map(([mostSpecific]) => mostSpecific);
}

/**
 * Returns a device's `keys`, each with the binding of its plain press from `bound`. All other
 * bindings, such as holds and chords, follow as keycaps of their own.
 */
export function applyBindings(keys: Keycap[], bound: Keycap[]): Keycap[] {
  const presses = bound.filter(({ binding }) => conditionId(binding!) === "press");
  const drawn = keys.map((key) => ({
    ...presses.find(({ input }) => input === key.input),
    ...key,
  }));
  const others = bound.filter((keycap) => !drawn.some(({ binding }) => binding === keycap.binding));
  return [...drawn, ...others];
}

/** As in the engine, a binding for one layer is more specific than a binding for one device. */
function mostSpecificFirst(a: Binding, b: Binding): number {
  const rank = ({ layer, device }: Binding): number => (layer ? 2 : 0) + (device ? 1 : 0);
  return rank(b) - rank(a);
}

/** Returns an id for a binding's `on`, `app` and `held`. It is "press" for a plain press. */
function conditionId({ on = "press", app = "", held = "" }: Binding): string {
  return `${on}\n${app}\n${held}`.trim();
}
