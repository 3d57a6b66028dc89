import * as z from "zod";
import { defineRoute } from "../../core/mod.ts";

const ledStatus = z.object({
  name: z.string(),
  light: z.string().describe("The id that its light has when the LED is in the leds setting."),
  color: z.literal(true).optional().describe(
    "Present for a multicolour LED, and for a trio (red, green and blue LEDs used as one light).",
  ),
  channels: z.array(z.string()).optional().describe(
    "The names of a trio's red, green and blue LEDs.",
  ),
  maxBrightness: z.number(),
  trigger: z.string().describe("The kernel trigger that controls the LED while it is not claimed."),
  picked: z.boolean().describe("Whether the LED is in the leds setting."),
  error: z.string().optional().describe("Why the LED cannot be used, and how to fix that."),
});
export type LedStatus = z.infer<typeof ledStatus>;

export const listLeds = defineRoute({
  method: "GET",
  path: "leds",
  summary: "List the lights in /sys/class/leds",
  response: z.array(ledStatus),
});
