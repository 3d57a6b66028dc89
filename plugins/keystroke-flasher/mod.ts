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
      .describe("Toggle the light at each press, or keep it on while any key is down."),
  }),

  start(ctx): void {
    const { light, mode } = ctx.config;
    // The light's own lock key, such as Scroll Lock for `scroll`, does not count as typing.
    const ownLockKey = LOCK_KEYS[light.split("/").at(-1)!];
    const claim = ctx.lights.claim({ priority: 20 });
    const heldKeys = new Set<string>();
    let isOn = false;
    claim.set(light, isOn);

    ctx.on("key.down", ({ payload: { code, device, repeat } }) => {
      if (repeat || code === ownLockKey || code?.startsWith("Mouse")) return;
      heldKeys.add(`${device}/${code}`);
      isOn = mode === "hold" ? true : !isOn;
      claim.set(light, isOn);
    }, { position: "first" });

    ctx.on("key.up", ({ payload: { code, device } }) => {
      heldKeys.delete(`${device}/${code}`);
      if (mode === "hold") claim.set(light, heldKeys.size > 0);
    });
  },
});
