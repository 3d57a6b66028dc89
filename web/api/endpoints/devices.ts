import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { deviceSchema } from "../../../core/input/device.ts";
import { lightSchema } from "../../../core/lights/light.ts";
import { type Endpoint, endpoint } from "../endpoint.ts";

/** The routes of devices and their lights. */
export function deviceEndpoints({ devices, lights }: Core): Endpoint[] {
  return [
    endpoint({
      method: "GET",
      path: "/api/devices",
      summary: "List the devices",
      query: z.object({
        absent: z.stringbool().optional().describe("Add those that are shared but not plugged in."),
      }),
      response: z.array(deviceSchema),
    }, ({ query }) => [...devices.list(), ...query.absent ? devices.absent() : []]),
    endpoint({
      method: "PATCH",
      path: "/api/devices/{id}",
      summary: "Let a device's keys leave the process, or keep them private",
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
      method: "PATCH",
      path: "/api/lights/{device}/{name}",
      summary: "Keep every plugin off a light, or let them use it again",
      params: z.object({ device: z.string(), name: z.string() }),
      body: z.strictObject({ excluded: z.boolean() }),
      response: lightSchema,
    }, ({ params, body }) => lights.exclude(`${params.device}/${params.name}`, body.excluded)),
  ];
}
