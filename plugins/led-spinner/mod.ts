import * as z from "zod";
import { definePlugin, lightRow, LOCK_LIGHTS } from "../../core/mod.ts";
import { PATTERNS } from "./patterns.ts";

export default definePlugin({
  id: "led-spinner",
  title: "LED spinner",
  description: "Spins the keyboard's lights as a busy indicator.",
  group: "main",
  icon: "spin",
  config: z.strictObject({
    intervalMs: z.int().min(10).max(3_600_000).default(500).describe("The time between two steps."),
    pattern: z.enum(["flip", "chase", "bounce", "binary"]).default("flip"),
    lights: lightRow.default([...LOCK_LIGHTS]).describe("The lights, in the order that they spin."),
  }),

  start(ctx): void {
    const { intervalMs, pattern, lights } = ctx.config;
    const claim = ctx.lights.claim({ priority: 10 });
    const showStep = (step: number): void =>
      claim.setRow(lights, (index, count) => PATTERNS[pattern](step, index, count));
    showStep(0);
    ctx.every(intervalMs, showStep);
  },
});
