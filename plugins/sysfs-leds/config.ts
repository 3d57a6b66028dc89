import * as z from "zod";

const ledName = z.string().max(100)
  .regex(/^(?!\.\.?$)[^/\0]+$/, 'expected the name of a folder in /sys/class/leds, such as "ACT"');

export const config = z.strictObject({
  leds: z.array(ledName).max(64).default([]).meta({ form: false })
    .describe(
      "The lights to use, by their names in /sys/class/leds. A trio has rgb for its colour.",
    ),
});
export type Config = z.infer<typeof config>;
