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
  /** The plugin whose claim is showing, or null while the light shows its base state. */
  owner: string | null;
  /** Set if the user has forbidden plugins to use this light. */
  excluded?: true;
  /** Set if the user says that the device reports this light but does not physically have it. */
  missing?: true;
  /**
   * A side effect of lighting it, because of which a claim must use its id and not just its name.
   */
  caution?: string;
}

/** A light on which the claim of `owner` is hidden by the claim of `by`. */
export interface Cover {
  light: string;
  owner: string;
  by: string;
}

/** A value for a light: on or off, a level from 0 to 1, a `#rrggbb` colour, or a whole state. */
export type LightValue = boolean | number | string | LightState;

/** What a light can do beyond on and off. A light with `color` can also dim. */
export type LightKind = "binary" | "dimmable" | "color";

/** The lights that keyboards have in common, in their usual order. */
export const LOCK_LIGHTS: readonly string[] = ["num", "caps", "scroll"];

/** Validates a light's id, or just its name, which means that light on every device. */
export const lightName: z.ZodString = z.string().max(200).regex(
  /^(num|caps|scroll|compose|kana|rgb|[^\s/]+\/[^\s/]+)$/,
  'expected num, caps, scroll, compose, kana, rgb, or a light\'s id such as "virtual/num"',
).meta({ format: "light" });

/** Validates a row of lights on which a pattern plays, in order. */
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

/** Converts `value` to the nearest state that a light of `kind` can show. Level 0 and black are off. */
export function toLightState(value: LightValue, kind: LightKind): LightState {
  if (typeof value === "boolean" && kind === "binary") return value ? ON : OFF;
  const asked = expand(value);

  const on = asked.on && (asked.level ?? 1) > 0 && asked.color !== BLACK;
  if (kind === "binary") return on ? ON : OFF;
  const level = on ? Math.min(1, asked.level ?? 1) : 0;
  if (kind === "dimmable") return { on, level };
  return { on, level, color: on ? asked.color?.toLowerCase() ?? "#ffffff" : BLACK };
}

function expand(value: LightValue): LightState {
  if (typeof value === "boolean") return { on: value };
  if (typeof value === "number") return { on: true, level: value };
  if (typeof value === "string") return { on: true, color: value };
  return value;
}

/** Whether two states look the same. */
export function sameState(a: LightState, b: LightState): boolean {
  return a.on === b.on && a.level === b.level && a.color === b.color;
}
