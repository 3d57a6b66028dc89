import * as z from "zod";
import { actionName, deviceId, lightName, messageOf, quote, recordOf } from "../../core/mod.ts";
import { Conflicts } from "./bindings/conflicts.ts";
import { effectSchema, layerName } from "./effects/schema.ts";
import { isModifier, isMomentary } from "./bindings/key_names.ts";
import { MAX_INPUT_LENGTH, parseInput } from "./bindings/parse_input.ts";

/** The maximum number of bindings, and also of declared actions. */
export const MAX_BINDINGS = 10_000;
/** The maximum number of effects in one action. */
export const MAX_EFFECTS = 16;
/** The maximum number of entries in each of `layers`, `grab`, `debounce` and `scanners`. */
const MAX_ENTRIES = 100;
/** Checking stops after this many errors. Further errors would be slow to find, and not shown. */
const MAX_ERRORS = 20;

/** The rules by which a tap-hold key decides between tap and hold. */
export const HOLD_RULES = ["roll", "time", "eager", "instant", "alone"] as const;

/** Puts a field in the Timing section of the settings form. */
const TIMING = { section: "Timing" };
/** Leaves a field out of the settings form. */
const NOT_IN_FORM = { form: false };

/** Validates a time in milliseconds. */
const duration = z.int().min(10).max(10_000);

/** Validates the name of a keyboard layout. */
export const layoutName = z.string().max(60)
  .regex(/^[a-z][\w-]*(\([\w-]+\))?$/, 'expected a layout such as "de" or "fr(bepo)", or "auto"');

/** Validates one layer's name, or several joined by `+`, which must then all be on. */
const layerNames = z.string().max(200, { abort: true }).superRefine((names, ctx) => {
  const error = names.split("+").map((name) => layerName.safeParse(name).error).find(Boolean);
  if (error) ctx.addIssue(`got ${quote(names)}, ${error.issues[0].message}`);
});

/** Validates the fields of a binding. Its input is parsed later, by `checkBindings`. */
export const bindingSchema = z.strictObject({
  input: z.string().max(MAX_INPUT_LENGTH),
  action: actionName,
  on: z.enum(["press", "release", "hold", "double", "repeat"]).optional(),
  device: deviceId.optional(),
  layer: layerNames.optional(),
  app: z.string().trim().min(1).max(200).optional(),
  held: z.string().max(MAX_INPUT_LENGTH).optional(),
  rule: z.enum(HOLD_RULES).optional(),
  holdMs: z.int().min(1).max(10_000).optional(),
  typingMs: z.int().min(0).max(10_000).optional(),
});

/** Validates an action that the config declares. */
export const actionSchema = z.strictObject({
  title: z.string().min(1).max(100).optional(),
  description: z.string().max(300).optional(),
  icon: z.string().max(20).optional(),
  behavior: z.enum(["normal", "initial"]).optional(),
  sequential: z.boolean().optional(),
  repeat: z.strictObject({ delayMs: duration.optional(), intervalMs: duration.optional() })
    .optional(),
  do: z.array(effectSchema, 'expected a list such as [{"type": "keys", "keys": "ctrl+c"}]')
    .max(MAX_EFFECTS).optional(),
});

const grabSchema = z.strictObject({ unbound: z.enum(["pass", "drop"]).default("pass") });

const scannerSchema = z.strictObject({
  layout: layoutName.optional(),
  multiline: z.boolean().optional(),
  pauseMs: duration.optional(),
});

/** Validates the mapper's config. */
export const configSchema = z.strictObject({
  bindings: z.array(bindingSchema).max(MAX_BINDINGS).superRefine(checkBindings).default([])
    .describe("Which input fires which action.")
    .meta(NOT_IN_FORM),
  actions: recordOf(actionName, actionSchema, MAX_BINDINGS).default({})
    .describe("What each action does, by action name.")
    .meta(NOT_IN_FORM),
  layers: recordOf(layerName, z.strictObject({ light: lightName.optional() }), MAX_ENTRIES)
    .default({})
    .describe("The light that shows each layer, by layer name.")
    .meta(NOT_IN_FORM),
  grab: recordOf(deviceId, grabSchema, MAX_ENTRIES).default({})
    .describe("The devices to grab, by device id. Other programs do not see their bound keys.")
    .meta(NOT_IN_FORM),
  debounce: recordOf(deviceId, z.int().min(1).max(200), MAX_ENTRIES).default({})
    .describe("The debounce time in milliseconds, by device id. Quicker presses count as one.")
    .meta(NOT_IN_FORM),
  scanners: recordOf(deviceId, scannerSchema, MAX_ENTRIES).default({})
    .describe("The devices whose keys are read as whole scans, by device id.")
    .meta(NOT_IN_FORM),
  paused: z.boolean().default(false)
    .describe("Ignore every binding and grab nothing.")
    .meta(NOT_IN_FORM),
  layout: layoutName.optional()
    .describe("Such as de or fr(bepo), or auto for the desktop's layout. Leave blank for US."),
  holdMs: duration.default(300)
    .describe("How long a key must be down to count as held.")
    .meta(TIMING),
  doubleMs: duration.default(300)
    .describe("The longest time between the two presses of a double press.")
    .meta(TIMING),
  chordMs: duration.default(50)
    .describe("How long a key waits for the rest of its chord.")
    .meta(TIMING),
  sequenceMs: duration.default(1000)
    .describe("The longest time between the steps of a sequence.")
    .meta(TIMING),
  typingMs: z.int().min(0).max(10_000).default(200)
    .describe("For this long after you type a character, a letter or Space never counts as held.")
    .meta(TIMING),
  oneshotMs: z.int().min(0).max(600_000).default(3000).meta({ title: "One-shot (ms)" })
    .describe("How long a tapped one-shot waits for the next key. 0 means no timeout.")
    .meta(TIMING),
});

export type Config = z.infer<typeof configSchema>;
export type Binding = z.infer<typeof bindingSchema>;
export type ActionConfig = z.infer<typeof actionSchema>;

/** Checks that each binding's input can be parsed, fits its other fields and has no conflict. */
function checkBindings(bindings: Binding[], ctx: z.RefinementCtx): void {
  // zod runs this check even after it has reported that the list is too long.
  if (bindings.length > MAX_BINDINGS) return;
  const conflicts = new Conflicts();
  for (const [index, binding] of bindings.entries()) {
    if (ctx.issues.length > MAX_ERRORS) return;
    const report = (field: string, message: string): void =>
      ctx.addIssue({ code: "custom", path: [index, field], message });
    checkBinding(binding, conflicts, report);
  }
}

function checkBinding(
  binding: Binding,
  conflicts: Conflicts,
  report: (field: keyof Binding, message: string) => void,
): void {
  const { on = "press", held } = binding;
  for (const field of ["rule", "holdMs", "typingMs"] as const) {
    if (binding[field] !== undefined && on !== "hold") {
      report(field, 'this field applies only with "on": "hold".');
    }
  }
  const heldError = held === undefined ? undefined : checkHeld(held);
  if (heldError) return report("held", heldError);
  try {
    const steps = parseInput(binding.input);
    const momentary = steps[0].find(isMomentary);
    if (momentary && on !== "press") {
      report("on", `${quote(momentary)} cannot be held, so it supports only "press".`);
    }
    const conflict = conflicts.add(binding, steps);
    if (conflict) report("input", conflict);
  } catch (error) {
    report("input", messageOf(error));
  }
}

/** Returns an error message unless `held` is one key or chord that has no modifiers. */
function checkHeld(held: string): string | undefined {
  try {
    const [keys, ...laterSteps] = parseInput(held);
    const hasOnlyPlainKeys = !keys.some((key) => isModifier(key) || isMomentary(key));
    if (laterSteps.length === 0 && hasOnlyPlainKeys) return undefined;
    return `got ${quote(held)}, expected keys or buttons joined by "+". Modifiers go in the input.`;
  } catch (error) {
    return messageOf(error);
  }
}
