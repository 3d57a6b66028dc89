import * as z from "zod";

/** A keyboard, mouse, other control or light, as the API and the `device.*` events show it. */
export interface Device {
  /** Stays the same when the device is plugged in again. Contains no slash or space. */
  id: string;
  /** The name that the device reports. */
  name: string;
  /** The plugin that drives it. */
  driver: string;
  /**
   * `error` if the device was found but cannot be used. `absent` devices are listed only on
   * request.
   */
  state: "connected" | "error" | "absent";
  /** Why the device cannot be used, and the fix. */
  error?: string;
  /** Something that the user should know about the device. */
  notice?: string;
  /** The kinds of device that it is. One device can be of several kinds. */
  kinds: ("keyboard" | "mouse" | "gamepad" | "dial" | "button" | "switch" | "light" | "other")[];
  /** For a device that is opened only on demand: the inputs that it can produce. */
  inputs?: string[];
  /** For such a device: whether it is open now. */
  open?: boolean;
  /** The ids of its lights. */
  lights: string[];
  /** Whether its keys and reports may leave the process. */
  shared: boolean;
  /** Whether the service has grabbed it, so that other programs do not get its input. */
  grabbed: boolean;
  /**
   * Details from the driver that identify the hardware, such as `vendorId`, `productId` and `path`.
   */
  details?: Record<string, string>;
}

export const deviceSchema: z.ZodType<Device> = z.object({
  id: z.string(),
  name: z.string(),
  driver: z.string(),
  state: z.enum(["connected", "error", "absent"]),
  error: z.string().optional(),
  notice: z.string().optional(),
  kinds: z.array(
    z.enum(["keyboard", "mouse", "gamepad", "dial", "button", "switch", "light", "other"]),
  ),
  inputs: z.array(z.string()).optional(),
  open: z.boolean().optional(),
  lights: z.array(z.string()),
  shared: z.boolean(),
  grabbed: z.boolean(),
  details: z.record(z.string(), z.string()).optional(),
});

/** Validates a device's id. The device need not be plugged in. */
export const deviceId: z.ZodString = z.string().max(150)
  .regex(/^[^\s/]+$/, "expected a device's id, as GET /api/devices lists it")
  .meta({ format: "device" });
