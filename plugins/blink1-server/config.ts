import * as z from "zod";
import { lightName } from "../../core/mod.ts";

export const config = z.strictObject({
  port: z.int().min(1).max(65535).default(8934).describe("The port on 127.0.0.1."),
  lights: z.array(lightName).min(1).max(32).default(["rgb", "scroll"])
    .describe("The lights that stand in for a blink(1). Any program on this machine can set them."),
  priority: z.int().min(-1e6).max(1e6).default(50).describe("The highest shows."),
});
export type Config = z.infer<typeof config>;
