import * as z from "zod";

/** What a light shows. */
export interface LightState {
  /** Whether it is lit. */
  on: boolean;
  /** Brightness from 0 to 1, on a light that can dim. */
  level?: number;
  /** `#rrggbb`, on a light that has colour. */
  color?: string;
}

/** A light, as the API and `light.changed` show it. */
export interface Light extends LightState {
  /** `<device>/<name>`. */
  id: string;
  /** The plugin whose layer shows, or null while the light shows its base state. */
  owner: string | null;
  /** Set while the user has it left alone by every layer. */
  excluded?: true;
  /** Set while the user says that its device declares it, but has no such lamp. */
  missing?: true;
  /** Why a bare name does not reach it. Its id does. */
  caution?: string;
}

/** A light on which one plugin is hidden by another. */
export interface Cover {
  light: string;
  owner: string;
  by: string;
}

/** What a plugin asks of a light: on or off, a level from 0 to 1, a `#rrggbb`, or a whole state. */
export type LightValue = boolean | number | string | LightState;

/** What a light can do beyond on and off. A light with `color` can also dim. */
export type LightKind = "binary" | "dimmable" | "color";

/** The lights that keyboards have in common, in their usual order. */
export const LOCK_LIGHTS: readonly string[] = ["num", "caps", "scroll"];

/** Validates a light's id, or a bare name, which means that light on every device. */
export const lightName: z.ZodString = z.string().max(200).regex(
  /^(num|caps|scroll|compose|kana|rgb|[^\s/]+\/[^\s/]+)$/,
  'expected num, caps, scroll, compose, kana, rgb, or a light\'s id such as "virtual/num"',
).meta({ format: "light" });

/** Validates the lights that an effect plays along, in order. */
export const lightRow: z.ZodArray<z.ZodString> = z.array(lightName).min(1).max(32)
  .refine((lights) => new Set(lights).size === lights.length, "name each light only once");

/** Validates `#rrggbb`. */
export const hexColor: z.ZodString = z.string()
  .regex(/^#[0-9a-fA-F]{6}$/, 'expected a colour such as "#ff8800"').meta({ format: "color" });

export const lightSchema: z.ZodType<Light> = z.object({
  id: z.string(),
  on: z.boolean(),
  level: z.number().optional(),
  color: z.string().optional(),
  owner: z.string().nullable(),
  excluded: z.literal(true).optional(),
  missing: z.literal(true).optional(),
  caution: z.string().optional(),
});

const ON: LightState = Object.freeze({ on: true });
const OFF: LightState = Object.freeze({ on: false });
const BLACK = "#000000";

/** The nearest that a light of `kind` comes to `value`. Level 0 and black are off. */
export function fit(value: LightValue, kind: LightKind): LightState {
  if (typeof value === "boolean" && kind === "binary") return value ? ON : OFF;
  const asked: LightState = typeof value === "object"
    ? value
    : typeof value === "number"
    ? { on: true, level: value }
    : typeof value === "string"
    ? { on: true, color: value }
    : { on: value };
  const on = asked.on && (asked.level ?? 1) > 0 && asked.color !== BLACK;
  if (kind === "binary") return on ? ON : OFF;
  const level = on ? Math.min(1, asked.level ?? 1) : 0;
  if (kind === "dimmable") return { on, level };
  return { on, level, color: on ? asked.color?.toLowerCase() ?? "#ffffff" : BLACK };
}

/** Whether two states look the same. */
export function sameState(a: LightState, b: LightState): boolean {
  return a.on === b.on && a.level === b.level && a.color === b.color;
}
