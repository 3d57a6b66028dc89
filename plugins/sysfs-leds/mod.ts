/**
 * The driver for the LEDs in `/sys/class/leds`. Each LED that the user picks (lists in the `leds`
 * setting) becomes a light. Most of these LEDs have a kernel "trigger" that controls them, such as
 * disk activity. The driver replaces the trigger only while the light is claimed, and restores it
 * afterwards.
 *
 * - `driver.ts` keeps one device for each picked LED, and lists the LEDs for the API.
 * - `led_device.ts` connects a device's lights to its LEDs.
 * - `led.ts` takes one LED over from its trigger, and restores it.
 * - `led_files.ts` reads and writes the files of one LED.
 * - `trio.ts` and `color.ts` handle colour lights.
 *
 * @module
 */

import { definePlugin } from "../../core/mod.ts";
import { listLeds } from "./api.ts";
import { config } from "./config.ts";

export default definePlugin({
  id: "sysfs-leds",
  title: "System LEDs",
  description: "Uses a board's activity LED, a backlight or a colour LED as a light.",
  group: "drivers",
  icon: "bulb",
  config,
  routes: [listLeds],

  async start(ctx): Promise<void> {
    const { startDriver } = await import("./driver.ts");
    await startDriver(ctx, "/sys/class/leds");
  },
});
