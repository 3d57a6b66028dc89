import * as z from "zod";

/**
 * A name has no slash or null byte, and is not `.` or `..`, so that it cannot refer to another
 * folder.
 */
const ledName = z.string().max(100)
  .regex(/^(?!\.\.?$)[^/\0]+$/, 'expected the name of a folder in /sys/class/leds, such as "ACT"');

export const config = z.strictObject({
  leds: z.array(ledName).max(64).default([]).meta({ form: false })
    .describe(
      "The LEDs to use, by their names in /sys/class/leds. " +
        "To use a red, a green and a blue LED as one light, write rgb in place of the colour.",
    ),
});
export type Config = z.infer<typeof config>;
