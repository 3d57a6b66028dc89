import * as z from "zod";
import { lightName } from "../../core/mod.ts";

export const config = z.strictObject({
  port: z.int().min(1).max(65535).default(8934).describe("The port to listen on, at 127.0.0.1."),
  lights: z.array(lightName).min(1).max(32).default(["rgb", "scroll"])
    .describe("The lights that act as a blink(1). Any program on this machine can set them."),
  priority: z.int().min(-1e6).max(1e6).default(50).describe(
    "A light shows the claim with the highest priority.",
  ),
});
export type Config = z.infer<typeof config>;
