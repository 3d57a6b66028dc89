import * as z from "zod";
import { definePlugin, distinctNames } from "../../core/mod.ts";
import type { Stroke } from "./stroke.ts";

const coordinate = z.number().min(-10_000).max(10_000);

/**
 * A gate is a line, in coordinates relative to where the pointer was when the button went down.
 * Moving the pointer across the gate makes the input `Gesture:<name>`.
 */
const gate = z.strictObject({
  name: z.string().max(40).regex(/^[\w-]+$/, 'expected letters, digits, "-" and "_"'),
  x1: coordinate,
  y1: coordinate,
  x2: coordinate,
  y2: coordinate,
}).refine(
  ({ x1, y1, x2, y2 }) => Math.hypot(x2 - x1, y2 - y1) >= 1,
  "the gate has no length. Move its ends apart.",
);

const config = z.strictObject({
  button: z.enum(["MouseRight", "MouseMiddle", "MouseBack", "MouseForward", "MouseLeft"])
    .default("MouseRight").describe("The button to hold while making a gesture."),
  thickness: z.number().min(0).max(100).default(16)
    .describe(
      "The width of a gate. The pointer must cross all of it, so smaller wobbles are ignored.",
    ),
  gates: z.array(gate).max(64).superRefine(distinctNames).meta({ form: false }).default([
    { name: "left", x1: -80, y1: -80, x2: -80, y2: 80 },
    { name: "right", x1: 80, y1: 80, x2: 80, y2: -80 },
    { name: "up", x1: 80, y1: -80, x2: -80, y2: -80 },
    { name: "down", x1: -80, y1: 80, x2: 80, y2: 80 },
  ]),
});

export type Config = z.output<typeof config>;

export default definePlugin({
  id: "gestures",
  role: "gestures",
  title: "Gestures",
  description: "Turns flicks of the mouse into inputs that you can bind.",
  group: "extras",
  icon: "gesture",
  config,

  async start(ctx): Promise<void> {
    const { Stroke } = await import("./stroke.ts");
    const { button, gates, thickness } = ctx.config;
    // A stroke is the path of the pointer while the button is held. Each mouse has its own stroke.
    const strokeByDevice = new Map<string, Stroke>();

    ctx.on("key.down", ({ payload: { code, device, repeat } }) => {
      if (code === button && !repeat) strokeByDevice.set(device, new Stroke(gates, thickness));
    });
    ctx.on("key.up", ({ payload: { code, device } }) => {
      if (code === button) strokeByDevice.delete(device);
    });
    ctx.on("pointer.move", ({ payload: { dx, dy, device } }) => {
      const crossedGates = strokeByDevice.get(device)?.move(dx, dy) ?? [];
      for (const name of crossedGates) {
        ctx.emit("input.tapped", { input: `Gesture:${name}`, device });
      }
    });
  },
});
