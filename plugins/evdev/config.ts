import * as z from "zod";
import { deviceId } from "../../core/mod.ts";

export const configSchema = z.strictObject({
  ignore: z.array(deviceId).max(64).default([]).describe("Devices that blinkbus must not open."),
  witness: z.boolean().default(true).describe(
    "Create a virtual copy of a keyboard, to track the real lock state " +
      "while a plugin uses its lights.",
  ),
});

export type DriverConfig = z.infer<typeof configSchema>;
