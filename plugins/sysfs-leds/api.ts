import * as z from "zod";
import { defineRoute } from "../../core/mod.ts";

const led = z.object({
  name: z.string(),
  light: z.string().describe("Its id as a light, once it is picked."),
  color: z.literal(true).optional().describe("Set on a multicolour LED and on a trio."),
  channels: z.array(z.string()).optional().describe("A trio's red, green and blue LEDs."),
  maxBrightness: z.number(),
  trigger: z.string().describe("What drives it while no layer covers it."),
  picked: z.boolean(),
  error: z.string().optional().describe("Why it cannot be used, and the fix."),
});
export type LedStatus = z.infer<typeof led>;

export const listLeds = defineRoute({
  method: "GET",
  path: "leds",
  summary: "List the lights in /sys/class/leds",
  response: z.array(led),
});
