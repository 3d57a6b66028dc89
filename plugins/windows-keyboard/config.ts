import * as z from "zod";

export const configSchema = z.strictObject({
  toggle: z.enum(["none", "scroll", "all"]).default("scroll").describe(
    "Where Windows lets no light be set, the locks to toggle instead. All changes what you type.",
  ),
});

export type DriverConfig = z.infer<typeof configSchema>;
