import * as z from "zod";
import { definePlugin, lightName, LOCK_KEYS } from "../../core/mod.ts";

export default definePlugin({
  id: "keystroke-flasher",
  title: "Keystroke flasher",
  description: "Flashes a light in time with your typing.",
  group: "main",
  icon: "bolt",
  config: z.strictObject({
    light: lightName.default("scroll").describe("The light to flash."),
    mode: z.enum(["toggle", "hold"]).default("toggle")
      .describe("Flip the light on each press, or light it while any key is down."),
  }),

  start(ctx): void {
    const { light, mode } = ctx.config;
    const ownLockKey = LOCK_KEYS[light.split("/").at(-1)!];
    const layer = ctx.lights.claim({ priority: 20 });
    const held = new Set<string>();
    let lit = false;
    layer.set(light, lit);

    ctx.on("key.down", ({ payload: { code, device, repeat } }) => {
      if (repeat || code === ownLockKey || code?.startsWith("Mouse")) return;
      held.add(`${device}/${code}`);
      lit = mode === "hold" || !lit;
      layer.set(light, lit);
    }, { position: "first" });

    ctx.on("key.up", ({ payload: { code, device } }) => {
      held.delete(`${device}/${code}`);
      if (mode === "hold") layer.set(light, held.size > 0);
    });
  },
});
