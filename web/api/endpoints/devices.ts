import { setTimeout as delay } from "node:timers/promises";
import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { deviceSchema } from "../../../core/input/device.ts";
import { lightSchema } from "../../../core/lights/light.ts";
import { Problem } from "../../../core/util/problem.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

/** A frame shows the light either on or off, so this makes four blinks. */
const BLINK_FRAMES = 8;
const BLINK_FRAME_MS = 250;
const lightParams = z.object({ device: z.string(), name: z.string() });

/** A claim is a plugin's request to show something on a light. The highest priority wins. */
const hiddenClaim = z.object({
  light: z.string().describe("The light's id."),
  owner: z.string().describe("The plugin whose claim is hidden."),
  by: z.string().describe("The plugin whose claim the light shows instead."),
});

const lightChanges = z.strictObject({
  excluded: z.boolean().optional().describe("Whether plugins are forbidden to use the light."),
  missing: z.boolean().optional().describe(
    "Whether the device reports the light but does not physically have it.",
  ),
}).refine((changes) => Object.keys(changes).length > 0, 'give "excluded" or "missing"');

/** Returns the routes for devices and their lights. */
export function deviceEndpoints({ devices, lights }: Core): Endpoint[] {
  return [
    endpoint({
      method: "GET",
      path: "/api/devices",
      summary: "List the devices",
      query: z.object({
        absent: z.stringbool().optional().describe(
          "Also list shared devices that are not plugged in.",
        ),
      }),
      response: z.array(deviceSchema),
    }, ({ query }) => query.absent ? [...devices.list(), ...devices.absent()] : devices.list()),
    endpoint({
      method: "PATCH",
      path: "/api/devices/{id}",
      summary: "Share a device's keys outside the service, or keep them private",
      params: z.object({ id: z.string() }),
      body: z.strictObject({ shared: z.boolean() }),
      response: deviceSchema,
    }, ({ params, body }) => devices.share(params.id, body.shared)),
    endpoint({
      method: "GET",
      path: "/api/lights",
      summary: "List the lights and what they show",
      response: z.array(lightSchema),
    }, () => lights.list()),
    endpoint({
      method: "GET",
      path: "/api/lights/covered",
      summary: "List the lights on which one plugin's claim hides another plugin's claim",
      response: z.array(hiddenClaim),
    }, () => lights.covers()),
    endpoint({
      method: "PATCH",
      path: "/api/lights/{device}/{name}",
      summary: "Exclude a light from all plugins, or mark it as missing from its device",
      params: lightParams,
      body: lightChanges,
      response: lightSchema,
    }, ({ params, body }) => lights.mark(`${params.device}/${params.name}`, body)),
    endpoint({
      method: "POST",
      path: "/api/lights/{device}/{name}/blink",
      summary: "Blink a light for two seconds at top priority, to see whether it exists",
      params: lightParams,
      status: 204,
    }, async ({ params }) => {
      const { id, on, excluded } = lights.get(`${params.device}/${params.name}`);
      if (excluded) {
        throw new Problem(409, {
          code: "light-excluded",
          cause: `The light ${id} is excluded, so it cannot blink.`,
          fix: "Allow plugins to use this light, and then try again.",
        });
      }
      using claim = lights.claim("core", { priority: Infinity });
      for (let frame = 0; frame < BLINK_FRAMES; frame++) {
        // The first frame inverts the light, so that the user sees a change immediately.
        claim.set(id, frame % 2 === 0 ? !on : on);
        await delay(BLINK_FRAME_MS);
      }
    }),
  ];
}
