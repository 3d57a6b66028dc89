import * as z from "zod";
import { type Device, deviceSchema } from "../input/device.ts";
import { isKeyCode, KEY_CODES } from "../input/key_codes.ts";
import { type Light, lightSchema } from "../lights/light.ts";
import { type PluginStatus, pluginStatusSchema } from "../host/status.ts";
import { type Action, actionSchema } from "../actions/action.ts";
import { quote } from "../util/problem.ts";
import { didYouMean } from "../util/suggest.ts";
import type { EventType } from "./event.ts";

/** A key or mouse button. */
export interface KeyPayload {
  /** A W3C `KeyboardEvent.code` or `MouseLeft`…; null where a private device's key is hidden. */
  code: string | null;
  /** The device's id. */
  device: string;
  /** Set on auto-repeat. */
  repeat?: boolean;
}

/** Motion of a pointer or wheel. As in a browser, positive is right and down. */
export interface PointerPayload {
  /** Distance to the right; notches for a wheel. */
  dx: number;
  /** Distance downward; notches for a wheel. */
  dy: number;
  /** The device's id. */
  device: string;
}

/** The payload of each event type that every service has. */
export interface CorePayloads {
  /** A key went down, or repeats. */
  "key.down": KeyPayload;
  /** A key came up. */
  "key.up": KeyPayload;
  /** A pointer moved. */
  "pointer.move": PointerPayload;
  /** A wheel turned. */
  "pointer.wheel": PointerPayload;
  /** An input that has no release, such as `Gesture:left`. A dial's turn has an `amount`. */
  "input.tapped": { input: string; device: string; amount?: number };
  /** Some of a device's input was lost, because its queue overflowed or the service stalled. */
  "input.lost": { device: string };
  /** A light or its owner changed. */
  "light.changed": Light;
  /** An action ran. */
  "action.fired": { name: string; amount: number };
  /** An action was enabled or disabled. */
  "action.changed": Action;
  /** A device appeared. */
  "device.added": Device;
  /** A device's state, lights, sharing or grab changed. */
  "device.changed": Device;
  /** A device went away. */
  "device.removed": Device;
  /** A plugin's state or config changed. */
  "plugin.changed": PluginStatus;
  /** A plugin was unloaded. */
  "plugin.removed": PluginStatus;
}

/** A declared event type or its name, as accepted by `on` and `emit`. */
export type Topic = string | EventType;

/** The payload that belongs to a topic; `unknown` for a name that the core does not declare. */
export type PayloadOf<T extends Topic> = T extends EventType<infer Payload> ? Payload
  : T extends keyof CorePayloads ? CorePayloads[T]
  : unknown;

const device = z.string();
const virtual = z.literal("virtual", 'expected "virtual", the device of all posted input')
  .default("virtual");
const repeat = z.boolean().optional();
const code = z.string().refine(isKeyCode, {
  error({ input }) {
    const likelyCode = String(input).replace(/^[a-z]$/i, "Key$&");
    return `${quote(input)} is not a KeyboardEvent.code.${didYouMean(likelyCode, KEY_CODES)}`;
  },
});
const distance = z.number().min(-1e6).max(1e6).default(0);

const key = {
  schema: z.object({ code: z.string().nullable(), device, repeat }),
  postable: z.strictObject({ code, device: virtual, repeat }),
  privateFields: ["code"],
};
const pointer = {
  schema: z.object({ dx: z.number(), dy: z.number(), device }),
  postable: z.strictObject({ dx: distance, dy: distance, device: virtual }),
};

const declared: { [Name in keyof CorePayloads]: Omit<EventType<CorePayloads[Name]>, "name"> } = {
  "key.down": { description: "A key or mouse button went down, or repeats.", ...key },
  "key.up": { description: "A key or mouse button came up.", ...key },
  "pointer.move": { description: "A pointer moved; positive is right and down.", ...pointer },
  "pointer.wheel": { description: "A wheel turned; positive is right and down.", ...pointer },
  "input.tapped": {
    description: "An input that has no release, such as Gesture:left or Dial:right.",
    schema: z.object({ input: z.string(), device, amount: z.number().optional() }),
  },
  "input.lost": {
    description:
      "Some of a device's input was lost, because its queue overflowed or the service stalled.",
    schema: z.object({ device }),
  },
  "light.changed": { description: "A light or its owner changed.", schema: lightSchema },
  "action.fired": {
    description: "An action ran.",
    schema: z.object({ name: z.string(), amount: z.number() }),
  },
  "action.changed": { description: "An action was enabled or disabled.", schema: actionSchema },
  "device.added": { description: "A device appeared.", schema: deviceSchema },
  "device.changed": {
    description: "A device's state, lights, sharing or grab changed.",
    schema: deviceSchema,
  },
  "device.removed": { description: "A device went away.", schema: deviceSchema },
  "plugin.changed": {
    description: "A plugin's state or config changed.",
    schema: pluginStatusSchema,
  },
  "plugin.removed": { description: "A plugin was unloaded.", schema: pluginStatusSchema },
};

/** The schema of a payload that needs no check. */
export const ANY_PAYLOAD: z.ZodType = z.unknown();

/** The event types that every bus knows. */
export const CORE_EVENTS: readonly EventType[] = [
  ...Object.entries(declared).map(([name, type]) => ({ name, ...type })),
  { name: "user.*", description: "Your own events.", schema: ANY_PAYLOAD, postable: true },
];
