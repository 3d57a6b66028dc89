import assert from "node:assert/strict";
import { definePlugin } from "../../../core/mod.ts";
import mapper from "../../../plugins/input-mapper/mod.ts";
import spinner from "../../../plugins/led-spinner/mod.ts";
import { testService } from "../../support/service.js";

export const BASE = "/api/plugins/input-mapper";
/** A key that the driver refuses to send. */
export const UNSENDABLE = "Linux304";

/** A service with the mapper, and a driver of the device `pad` whose output goes to `sent`. */
export async function mapperService(config = {}, { typesCharacters, ...options } = {}) {
  const hardware = { sent: [], pad: undefined };
  const driver = definePlugin({
    ...spinner,
    id: "evdev",
    enabledByDefault: true,
    start(ctx) {
      ctx.devices.offerOutput(() => ({
        key(code, down) {
          if (code === UNSENDABLE) throw new Error(`Cannot send ${code}`);
          hardware.sent.push((down ? "+" : "-") + code);
        },
        character: typesCharacters && ((character) => hardware.sent.push(character)),
        move: (dx, dy) => hardware.sent.push(`move ${dx} ${dy}`),
        wheel: (dx, dy) => hardware.sent.push(`wheel ${dx} ${dy}`),
        [Symbol.dispose]() {},
      }));
      const grab = (grabbed) => hardware.pad.update({ grabbed });
      hardware.pad = ctx.devices.add({ id: "pad", name: "Pad", kinds: ["keyboard"], grab });
    },
  });
  const service = await testService({ plugins: [driver, spinner, mapper], ...options });
  const patch = (config) => service.call("PATCH", `${BASE}/config`, config);
  const { status, body } = await patch(config);
  assert.equal(status, 200, body.detail);
  return Object.assign(hardware, service, {
    patch,
    tap: (code, device) => [true, false].forEach((down) => service.key(code, down, device)),
    fired: () => service.emitted("action.fired").map(({ name }) => name),
    poll: async (name) => (await service.call("POST", `${BASE}/actions/${name}/poll`)).body.amount,
    status: async () => (await service.call("GET", `${BASE}/status`)).body,
    plugin: () => service.core.host.get("input-mapper").status,
  });
}
