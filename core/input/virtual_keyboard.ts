import type { Bus } from "../bus/bus.ts";
import type { LightPort } from "../lights/arbiter.ts";
import { LOCK_LIGHTS } from "../lights/light.ts";
import { type Devices, VIRTUAL } from "./devices.ts";
import { LOCK_KEYS } from "./key_codes.ts";

/** Adds the device that the dashboard draws. Its lock keys toggle its lights, as on a real one. */
export function addVirtualKeyboard(bus: Bus, devices: Devices): void {
  const device = devices.add(VIRTUAL, {
    id: VIRTUAL,
    name: "Virtual keyboard",
    kinds: ["keyboard", "mouse", "light"],
  });
  const write = (): void => {};
  const locks = new Map<string | null, LightPort>(
    LOCK_LIGHTS.map((name) => [LOCK_KEYS[name], device.addLight(name, { write })]),
  );
  device.addLight("rgb", { kind: "color", write });

  bus.on("key.down", ({ payload }) => {
    if (payload.device !== VIRTUAL || payload.repeat) return;
    const light = locks.get(payload.code);
    light?.setBase(!light.base.on);
  });
}
