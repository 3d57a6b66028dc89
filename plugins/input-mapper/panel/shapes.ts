import { type DrawnKey, LAYOUT } from "../../../core/panel/mod.ts";
import type { Device } from "../../../core/mod.ts";

/** The ways to draw a device. */
export const SHAPES = [["numpad", "Numpad"], ["keyboard", "Keyboard"], [
  "controls",
  "Its controls",
]] as const;
export type Shape = typeof SHAPES[number][0];

const MOUSE = "MouseLeft MouseMiddle MouseRight MouseBack MouseForward WheelUp WheelDown".split(
  " ",
);
/** Devices that declare a whole keyboard, and have a few keys. */
const FEW_KEYS = /pedal|foot|remote|\bc?ir\b|shutter|button|reader|scanner|macro|mini_/i;
const PAD = LAYOUT.filter(({ code }) => code.startsWith("Num"));

/** The keys that have a place in each drawing. */
export const KEYS: Record<Shape, readonly DrawnKey[]> = {
  numpad: PAD.map((key) => ({ ...key, x: key.x - PAD[0].x, y: key.y - PAD[0].y })),
  keyboard: LAYOUT,
  controls: [],
};

/** A numpad declares a whole keyboard, so its name and the inputs `seen` of it must tell. */
export function guessShape(device: Device | undefined, seen: string[]): Shape {
  if (device && (device.inputs || !device.kinds.includes("keyboard"))) return "controls";
  if (/num(eric|ber)?.?pad|key.?pad/i.test(device?.name ?? "")) return "numpad";
  if (FEW_KEYS.test(device?.name ?? "")) return "controls";
  const onPad = seen.filter((input) => input.includes("Num"));
  return onPad.length > seen.length / 2 ? "numpad" : "keyboard";
}

/** The controls that a device is known to have. */
export function controlsOf(device: Device | undefined, isScanner: boolean): string[] {
  return isScanner ? ["Scan:*"] : device?.inputs ?? (device?.kinds.includes("mouse") ? MOUSE : []);
}
