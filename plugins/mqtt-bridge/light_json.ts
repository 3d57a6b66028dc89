// A light in the JSON schema of Home Assistant's MQTT light.

import * as z from "zod";
import type { LightState } from "../../core/mod.ts";

const byte = z.int().min(0).max(255);

/** What sets a light. `AUTO` is our own, and gives the light back. */
export const lightCommand = z.object({
  state: z.enum(["ON", "OFF", "AUTO"]),
  brightness: byte.optional(),
  color: z.object({ r: byte, g: byte, b: byte }).optional(),
});

/** What the light can do. */
export function colorMode({ level, color }: LightState): "rgb" | "brightness" | "onoff" {
  return color !== undefined ? "rgb" : level !== undefined ? "brightness" : "onoff";
}

/** What `command` asks of a light. Whatever it leaves out is as in `kept`. */
export function fromCommand(
  { state, brightness, color }: z.infer<typeof lightCommand>,
  kept: Partial<LightState> = {},
): LightState {
  return {
    on: state === "ON",
    level: brightness === undefined ? kept.level : brightness / 255,
    color: color ? `#${Uint8Array.of(color.r, color.g, color.b).toHex()}` : kept.color,
  };
}

/** The state that is published for a light. */
export function toState(light: LightState): object {
  if (!light.on) return { state: "OFF" };
  const [r, g, b] = Uint8Array.fromHex(light.color?.slice(1) ?? "");
  return {
    state: "ON",
    color_mode: colorMode(light),
    brightness: light.level && Math.max(1, Math.round(light.level * 255)),
    color: light.color && { r, g, b },
  };
}
