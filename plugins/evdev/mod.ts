/**
 * The Linux driver for keyboards, mice and other input devices. It reads their event nodes in
 * `/dev/input`, controls their lock lights, grabs them on request, and sends keys through uinput.
 *
 * - `driver.ts` connects the parts below, and follows devices as they are plugged in and out.
 * - `discovery/` groups event nodes into devices, assigns their ids, and detects remappers.
 * - `device/` opens a device, turns its input into events, and manages its virtual copies.
 * - `grab/` takes exclusive access to a device, sends input on to other programs, and runs the
 *   watchdog that ends all grabs if the service stalls.
 * - `lights/` controls the lock lights, and tracks the real lock state while a claim hides it.
 * - `linux/` makes all system calls. The other folders use it through the interface in
 *   `machine.ts`, so that the tests can replace it with a fake.
 * - `advice.ts` has the causes and fixes that the driver and `blinkbus doctor` show.
 *
 * A key press travels from `linux/poller.ts` through `linux/event_node.ts`, `device/open_node.ts`
 * and `device/input_device.ts` to the core, which emits `key.down`.
 *
 * @module
 */

import { causeAndFix, definePlugin, messageOf } from "../../core/mod.ts";
import { NOT_LINUX } from "./advice.ts";
import { configSchema } from "./config.ts";
import { Driver } from "./driver.ts";
import { LinuxMachine } from "./linux/mod.ts";
import { Poller } from "./linux/poller.ts";
import { pollInRealTime } from "./linux/realtime.ts";

export default definePlugin({
  id: "evdev",
  title: "Linux keyboards",
  description: "Reads real keyboards and mice, and controls their lights.",
  role: "keyboards",
  group: "drivers",
  icon: "keyboard",
  enabledByDefault: Deno.build.os === "linux",
  config: configSchema,

  start(ctx): void {
    if (Deno.build.os !== "linux") return ctx.notice(causeAndFix(NOT_LINUX));
    const poller = new Poller((error) => ctx.log(messageOf(error)));
    const realtimeThread = ctx.service.realtime ? pollInRealTime(poller, ctx.log) : undefined;
    const machine = new LinuxMachine(poller);
    ctx.onStop(async () => {
      machine[Symbol.dispose]();
      await poller[Symbol.asyncDispose]();
      realtimeThread?.[Symbol.dispose]();
    });
    // The driver registers its own cleanup with `ctx`.
    new Driver(ctx, machine);
  },
});
