import type { CorePayloads } from "../../core/bus/core_events.ts";
import type { BusEvent } from "../../core/bus/event.ts";
import {
  actionTitle,
  deviceName,
  isObject,
  keyTitle,
  lightTitle,
  pluginTitle,
} from "../../core/panel/mod.ts";

type Payloads = CorePayloads & {
  "signal.added": { label?: string; pattern: unknown };
  "signal.removed": { reason: string; key?: string };
};

const key = (code: string | null): string => code === null ? "A private key" : keyTitle(code);

const SENTENCES: { [Type in keyof Payloads]: (payload: Payloads[Type]) => string } = {
  "key.down": ({ code, device, repeat }) =>
    `${key(code)} ${repeat ? "repeats" : "was pressed"} on ${deviceName(device)}.`,
  "key.up": ({ code, device }) => `${key(code)} was released on ${deviceName(device)}.`,
  "pointer.move": ({ device }) => `${deviceName(device)} moved.`,
  "pointer.wheel": ({ device }) => `The wheel of ${deviceName(device)} turned.`,
  "input.tapped": ({ input, device }) => `${deviceName(device)} gave ${input}.`,
  "input.lost": ({ device }) => `Some input of ${deviceName(device)} was lost.`,
  "light.changed": ({ id, on, owner }) =>
    `${lightTitle(id)} is ${on ? "on" : "off"}${owner ? `, for ${pluginTitle(owner)}` : ""}.`,
  "action.fired": ({ name }) => `The action “${actionTitle(name)}” ran.`,
  "action.changed": ({ name, enabled }) =>
    `The action “${actionTitle(name)}” is ${enabled ? "" : "not "}allowed.`,
  "device.added": ({ name }) => `${name} was plugged in.`,
  "device.changed": ({ name, error, grabbed, shared }) =>
    error
      ? `${name} does not work. ${error}`
      : `${name} is ${shared ? "shared" : "private"}${grabbed ? " and grabbed" : ""}.`,
  "device.removed": ({ name }) => `${name} was unplugged.`,
  "plugin.changed": ({ title, state, error, notice }) =>
    `${title} ${
      { running: "runs with its latest settings", stopped: "is off", failed: "has failed" }[state]
    }. ${error ?? notice ?? ""}`,
  "plugin.removed": ({ title }) => `${title} was removed.`,
  "signal.added": ({ label, pattern }) =>
    `A signal began: ${label ?? (typeof pattern === "string" ? pattern : "frames")}.`,
  "signal.removed": ({ reason, key }) =>
    `${key ? `The signal “${actionTitle(key)}”` : "A signal"} ${
      reason === "expired" ? "ended" : `was ${reason}`
    }.`,
};

/** An event in plain words. One that has no sentence of its own tells its simple fields. */
export function sentenceOf({ type, source, payload }: BusEvent): string {
  if (Object.hasOwn(SENTENCES, type)) return SENTENCES[type as keyof Payloads](payload as never);
  const isSimple = (value: unknown): boolean => typeof value !== "object" && value !== undefined;
  const facts = isObject(payload)
    ? Object.entries(payload).filter(([, value]) => isSimple(value)).map((pair) => pair.join(" "))
    : [payload].filter(isSimple);
  const sender = source === "http" ? "A program" : pluginTitle(source);
  return `${sender} sent ${type}${facts.length > 0 ? `: ${facts.join(", ")}` : "."}`;
}
