/** Converts lights to and from the JSON schema of Home Assistant's MQTT light. @module */

import * as z from "zod";
import type { LightState } from "../../../core/mod.ts";

const MAX_BRIGHTNESS = 255;

const byte = z.int().min(0).max(255);

/** A command that sets a light. The state `AUTO` is our own addition, and releases the light. */
export const lightCommand = z.object({
  state: z.enum(["ON", "OFF", "AUTO"]),
  brightness: byte.optional(),
  color: z.object({ r: byte, g: byte, b: byte }).optional(),
});
export type LightCommand = z.infer<typeof lightCommand>;

/** Returns Home Assistant's name for a light's capabilities. */
export function colorModeOf({ level, color }: LightState): "rgb" | "brightness" | "onoff" {
  if (color !== undefined) return "rgb";
  return level !== undefined ? "brightness" : "onoff";
}

/**
 * Returns the state that a command requests. A missing brightness or colour comes from `previous`.
 */
export function applyLightCommand(
  { state, brightness, color }: LightCommand,
  previous: Partial<LightState> = {},
): LightState {
  return {
    on: state === "ON",
    level: brightness === undefined ? previous.level : brightness / MAX_BRIGHTNESS,
    color: color ? `#${Uint8Array.of(color.r, color.g, color.b).toHex()}` : previous.color,
  };
}

/** Returns the message for a light's state topic. */
export function toStateMessage(light: LightState): object {
  if (!light.on) return { state: "OFF" };
  const [r, g, b] = Uint8Array.fromHex(light.color?.slice(1) ?? "");
  return {
    state: "ON",
    color_mode: colorModeOf(light),
    // A level above 0 must not round down to brightness 0, which means off.
    brightness: light.level && Math.max(1, Math.round(light.level * MAX_BRIGHTNESS)),
    color: light.color && { r, g, b },
  };
}
