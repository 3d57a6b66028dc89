/** The schemas of the effects, which are the entries of an action's `do` list. @module */

import * as z from "zod";
import {
  actionName,
  headersSchema,
  hexColor,
  httpUrl,
  lightRow,
  messageOf,
  quote,
  typeName,
} from "../../../core/mod.ts";
import { isMomentary } from "../bindings/key_names.ts";
import { parseKeys } from "../bindings/parse_input.ts";
import { checkHostAndProgram } from "./values/check.ts";

/** Validates a layer's name. */
export const layerName = z.string().max(50, { abort: true })
  .regex(/^[\p{L}\p{M}\p{N}_-]+$/u, 'expected letters, digits, "_" and "-"')
  .refine(
    (name) => name === name.normalize(),
    "the name has accents that are stored as separate characters. Type it again.",
  );

/** The maximum timeout of a webhook or a command. */
export const MAX_TIMEOUT_MS = 600_000;

/** The maximum length of the text that a `text` effect types. */
export const MAX_TEXT_LENGTH = 2000;

const timeoutMs = z.int().min(10).max(MAX_TIMEOUT_MS).optional();

/** Whether values such as `{amount}` and `{text}` are filled in. */
const values = z.boolean().optional();

const emit = z.strictObject({
  type: z.literal("emit"),
  event: typeName.startsWith("user.", 'expected a name that starts with "user."'),
  payload: z.unknown().optional(),
  values,
});

const run = z.strictObject({ type: z.literal("run"), action: actionName });

const webhook = z.strictObject({
  type: z.literal("webhook"),
  url: httpUrl,
  method: z.enum(["GET", "POST", "PUT", "PATCH", "DELETE"]).optional(),
  headers: headersSchema.optional(),
  body: z.unknown().optional(),
  values,
  timeoutMs,
}).refine(({ method, body }) => method !== "GET" || body === undefined, {
  path: ["body"],
  error: "a GET request cannot have a body. Remove the body, or use POST.",
});

const argv = z.array(
  z.string().max(10_000).refine(
    (word) => !word.includes("\0"),
    "expected text without a null character",
  ),
  'expected the program and its arguments, such as ["mpc", "next"]',
).max(100).refine(([program]) => Boolean(program), "expected the program first");

const command = z.strictObject({
  type: z.literal("command"),
  argv,
  desktop: z.boolean().optional(),
  values,
  timeoutMs,
});

const launch = z.strictObject({ type: z.literal("launch"), argv, values });

const keys = z.strictObject({
  type: z.literal("keys"),
  keys: z.string().max(400).superRefine((text, ctx) => {
    try {
      const momentary = parseKeys(text).flat().find(isMomentary);
      if (momentary) ctx.addIssue(`${quote(momentary)} cannot be sent. Name a key or button.`);
    } catch (error) {
      ctx.addIssue(messageOf(error));
    }
  }),
  mode: z.enum(["hold", "tap", "oneshot"]).optional(),
});

const text = z.strictObject({
  type: z.literal("text"),
  text: z.string().min(1).max(MAX_TEXT_LENGTH),
  delayMs: z.int().min(1).max(100).optional(),
});

const wait = z.strictObject({ type: z.literal("wait"), ms: z.int().min(0).max(60_000) });

/** The name by which a signal is replaced or cancelled. It is not a key of the keyboard. */
const signalKey = z.string().min(1).max(200);

const signal = z.strictObject({
  type: z.literal("signal"),
  pattern: z.string().min(1).max(600),
  lights: lightRow.optional(),
  label: z.string().min(1).max(300).optional(),
  color: hexColor.optional(),
  priority: z.int().optional(),
  ttlMs: z.int().min(1).optional(),
  repeats: z.int().min(1).optional(),
  key: signalKey.optional(),
});

const cancel = z.strictObject({ type: z.literal("cancel"), key: signalKey });

const mqtt = z.strictObject({
  type: z.literal("mqtt"),
  topic: z.string().min(1).max(1000).regex(/^[^+#\p{C}]+$/u, 'expected a topic with no "+" or "#"'),
  payload: z.unknown().optional(),
  retain: z.boolean().optional(),
  values,
});

const layer = z.strictObject({
  type: z.literal("layer"),
  layer: layerName,
  mode: z.enum(["hold", "toggle", "switch", "oneshot"]).optional(),
});

/** Validates one entry of an action's `do`. */
export const effectSchema = z.discriminatedUnion(
  "type",
  [webhook, command, launch, keys, text, wait, run, emit, layer, signal, cancel, mqtt],
  'expected an effect whose "type" is webhook, command, launch, keys, text, wait, run, emit, ' +
    "layer, signal, cancel or mqtt",
).superRefine((effect, ctx) => {
  if (!("values" in effect && effect.values)) return;
  // Every stored config passes this check. The stricter checks, which a stored config may fail,
  // are in values/unsafe_effects.ts.
  const message = checkHostAndProgram(effect, ["action", "amount", "device"]);
  if (message) ctx.addIssue({ code: "custom", path: ["values"], message });
});

/** One thing that an action does, such as typing a text. */
export type Effect = z.infer<typeof effectSchema>;
/** The effects of the given type, as in `EffectOf<"webhook">`. */
export type EffectOf<Type extends Effect["type"]> = Extract<Effect, { type: Type }>;
