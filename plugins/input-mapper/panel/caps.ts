import type { Device } from "../../../core/mod.ts";
import { type DrawnKey, LAYOUT } from "../../../core/panel/mod.ts";
import type { Binding, Config } from "../config.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { parseInput } from "../bindings/parse_input.ts";

/** A key of the drawing: its input, what that is bound to, and its place if it has one. */
export interface Cap {
  input: string;
  binding?: Binding;
  /** Whether the binding only shows through from beneath this layer. */
  inherited?: boolean;
  place?: DrawnKey;
}

const PAD = LAYOUT.filter(({ code }) => code.startsWith("Num"));
/** The ways to draw a device, with the keys that have a place in each. */
export const SHAPES = {
  numpad: PAD.map((key) => ({ ...key, x: key.x - PAD[0].x, y: key.y - PAD[0].y })),
  keyboard: LAYOUT,
  controls: [],
};
export type Shape = keyof typeof SHAPES;

const MOUSE = ["Left", "Middle", "Right", "Back", "Forward"].map((button) => `Mouse${button}`);
/** Devices that declare a whole keyboard, and have a few keys. */
const FEW_KEYS = /pedal|foot|remote|\bc?ir\b|shutter|button|reader|scanner|macro|mini_/i;

/** The inputs that a device is known to have. A keyboard's say nothing: a numpad declares all. */
export function controlsOf({ scanners }: Config, device?: Device): string[] | undefined {
  if (device && Object.hasOwn(scanners, device.id)) return ["Scan:*"];
  if (!device || device.kinds.includes("keyboard")) return;
  return device.inputs ?? [...MOUSE, "WheelUp", "WheelDown"];
}

/** Goes by a device's name, and then by the inputs `seen` of it. */
export function guessShape(name: string, seen: string[]): Shape {
  if (/num(eric|ber)?.?pad|key.?pad/i.test(name)) return "numpad";
  if (FEW_KEYS.test(name)) return "controls";
  const onPad = seen.filter((input) => input.startsWith("Num"));
  return onPad.length > seen.length / 2 ? "numpad" : "keyboard";
}

/** The bindings that apply to a device in a layer, without those that others override. */
export function boundCaps({ bindings }: Config, id: string, layer: string): Cap[] {
  const caps = bindings.filter((b) => (b.device ?? id) === id && (b.layer ?? layer) === layer)
    .sort((a, b) => +!a.layer - +!b.layer || +!a.device - +!b.device)
    .map((binding) => ({
      binding,
      input: parseInput(binding.input).map((step) => step.join("+")).join(" "),
      inherited: !binding.layer && layer !== DEFAULT_LAYER,
    }));
  const rivals = Map.groupBy(caps, ({ input, binding }) => `${input} ${triggerOf(binding)}`);
  return [...rivals.values()].map(([winner]) => winner);
}

/** Gives each of `keys` the binding of its plain press. The other bindings follow. */
export function arrange(keys: Cap[], bound: Cap[]): Cap[] {
  const plain = bound.filter(({ binding }) => triggerOf(binding!) === "press");
  const drawn = keys.map((key) => ({ ...plain.find(({ input }) => input === key.input), ...key }));
  return [
    ...drawn,
    ...bound.filter((cap) => !drawn.some(({ binding }) => binding === cap.binding)),
  ];
}

function triggerOf({ on = "press", app = "", held = "" }: Binding): string {
  return `${on}\n${app}\n${held}`.trim();
}
