import { DESKTOP_DETECTION_MS } from "../../../plugins/evdev/device/virtual_copy.ts";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";
import { fakeMachine } from "./fake_machine.js";

export const ID = "acme-keys";

/** A test with a fake clock, one keyboard, and the driver running. */
export function driverTest(name, body, options) {
  Deno.test(name, async () => {
    using clock = fakeClock();
    const machine = fakeMachine(options);
    const keyboard = machine.plug();
    await using service = await testService({ plugins: [machine.plugin] });
    const { lights, devices, host } = service.core;
    await body({
      ...service,
      clock,
      machine,
      keyboard,
      grabs: devices.grabs,
      device: () => devices.get(ID),
      plugin: host.get("evdev"),
      /** Requests a grab, and waits until the virtual copy is ready. */
      async grab(id = ID, onEscape) {
        const request = devices.grabs.grab(id, onEscape);
        await clock.tickAsync(2 * DESKTOP_DETECTION_MS);
        return request;
      },
      async claimCaps(on) {
        const claim = lights.claim("test");
        claim.set("caps", on);
        await clock.tickAsync(0);
        return claim;
      },
    });
  });
}
