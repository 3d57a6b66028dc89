import * as z from "zod";
import { deviceId } from "../../core/mod.ts";

export const configSchema = z.strictObject({
  ignore: z.array(deviceId).max(64).default([]).describe("Devices to leave unopened."),
  witness: z.boolean().default(true).describe(
    "Give a keyboard a virtual twin, which tells the lock state while a plugin uses its lights.",
  ),
});

export type DriverConfig = z.infer<typeof configSchema>;
