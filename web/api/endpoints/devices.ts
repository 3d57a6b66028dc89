import { setTimeout as delay } from "node:timers/promises";
import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { deviceSchema } from "../../../core/input/device.ts";
import { lightSchema } from "../../../core/lights/light.ts";
import { Problem } from "../../../core/util/problem.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

const BLINK_STEPS = 8;
const BLINK_STEP_MS = 250;
const lightParams = z.object({ device: z.string(), name: z.string() });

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
      summary: "List the lights on which one plugin's claim hides another's",
      response: z.array(z.object({ light: z.string(), owner: z.string(), by: z.string() })),
    }, () => lights.covers()),
    endpoint({
      method: "PATCH",
      path: "/api/lights/{device}/{name}",
      summary: "Exclude a light from all plugins, or mark it as missing from its device",
      params: lightParams,
      body: z.strictObject({ excluded: z.boolean().optional(), missing: z.boolean().optional() })
        .refine((marks) => Object.keys(marks).length > 0, 'give "excluded" or "missing"'),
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
          cause: `${id} is excluded.`,
          fix: "Let plugins use it first.",
        });
      }
      using claim = lights.claim("core", { priority: Infinity });
      for (let step = 0; step < BLINK_STEPS; step++) {
        // The first step inverts the light, so that the user sees a change immediately.
        claim.set(id, step % 2 === 0 ? !on : on);
        await delay(BLINK_STEP_MS);
      }
    }),
  ];
}
