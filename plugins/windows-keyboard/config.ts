import * as z from "zod";

export const configSchema = z.strictObject({
  toggle: z.enum(["none", "scroll", "all"]).default("scroll").describe(
    "The locks to toggle if Windows cannot set the lights directly. " +
      "Toggling all of them changes what you type.",
  ),
});

export type DriverConfig = z.infer<typeof configSchema>;
