import * as z from "zod";
import { actionName, deviceId, lightName, messageOf, quote, recordOf } from "../../core/mod.ts";
import { Conflicts } from "./bindings/conflicts.ts";
import { effectSchema, layerName } from "./effects/schema.ts";
import { isModifier, isMomentary } from "./bindings/key_names.ts";
import { MAX_INPUT_LENGTH, parseInput } from "./bindings/parse_input.ts";

/** The most bindings, and the most declared actions. */
export const MAX_BINDINGS = 10_000;
/** The most effects of one action. */
export const MAX_EFFECTS = 16;

/** The ways to tell a hold from a press. */
export const HOLD_RULES = ["roll", "time", "eager", "instant", "alone"] as const;

const TIMING = { section: "Timing" };
const duration = z.int().min(10).max(10_000);

/** Validates a layout's name. */
export const layoutName = z.string().max(60)
  .regex(/^[a-z][\w-]*(\([\w-]+\))?$/, 'expected a layout such as "de" or "fr(bepo)", or "auto"');

const layerNames = z.string().max(200, { abort: true }).superRefine((names, ctx) => {
  const issue = names.split("+").map((name) => layerName.safeParse(name).error).find(Boolean);
  if (issue) ctx.addIssue(`got ${quote(names)}, ${issue.issues[0].message}`);
});

/** Validates a binding, all but the spelling of its input. */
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

/** Validates a declared action. */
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

/** The mapper's config. */
export const configSchema = z.strictObject({
  bindings: z.array(bindingSchema).max(MAX_BINDINGS).superRefine(checkBindings).default([])
    .describe("Which input fires which action.").meta({ form: false }),
  actions: recordOf(actionName, actionSchema, MAX_BINDINGS).default({})
    .describe("What each action does, by its name.").meta({ form: false }),
  layers: recordOf(layerName, z.strictObject({ light: lightName.optional() }), 100).default({})
    .describe("The light that shows each layer, by its name.").meta({ form: false }),
  grab: recordOf(deviceId, grabSchema, 100).default({})
    .describe("The devices to keep from other programs, by their ids.").meta({ form: false }),
  debounce: recordOf(deviceId, z.int().min(1).max(200), 100).default({})
    .describe("For a device whose switches bounce: the milliseconds within which a press is one.")
    .meta({ form: false }),
  scanners: recordOf(deviceId, scannerSchema, 100).default({})
    .describe("The devices whose keys come as whole scans, by their ids.").meta({ form: false }),
  paused: z.boolean().default(false)
    .describe("Ignore every binding and grab nothing.").meta({ form: false }),
  layout: layoutName.optional()
    .describe("Such as de or fr(bepo), or auto for the desktop's. Blank sends US keys."),
  holdMs: duration.default(300).describe("How long a key is down before it counts as held.").meta(
    TIMING,
  ),
  doubleMs: duration.default(300).describe("The most time between the presses of a double.").meta(
    TIMING,
  ),
  chordMs: duration.default(50).describe("How long a key waits for the rest of its chord.").meta(
    TIMING,
  ),
  sequenceMs: duration.default(1000).describe("The most time between the steps of a sequence.")
    .meta(TIMING),
  typingMs: z.int().min(0).max(10_000).default(200)
    .describe("For this long after a character, a letter or Space only types, and never holds.")
    .meta(TIMING),
  oneshotMs: z.int().min(0).max(600_000).default(3000).meta({ title: "One-shot (ms)" })
    .describe("How long a tapped one-shot waits for its key; 0 is for ever.").meta(TIMING),
});

export type Config = z.infer<typeof configSchema>;
export type Binding = z.infer<typeof bindingSchema>;
export type ActionConfig = z.infer<typeof actionSchema>;

function checkBindings(bindings: Binding[], ctx: z.RefinementCtx): void {
  if (bindings.length > MAX_BINDINGS) return;
  const conflicts = new Conflicts();
  for (const [index, binding] of bindings.entries()) {
    const refuse = (field: string, message: string): void =>
      ctx.addIssue({ code: "custom", path: [index, field], message });
    // Suggestions are slow, and a refusal lists only so many.
    if (ctx.issues.length > 20) return;
    for (const field of ["rule", "holdMs", "typingMs"] as const) {
      if (binding[field] === undefined || binding.on === "hold") continue;
      refuse(field, 'it applies only with "on": "hold".');
    }
    const fault = binding.held === undefined ? undefined : faultOfHeld(binding.held);
    try {
      if (fault) {
        refuse("held", fault);
        continue;
      }
      const steps = parseInput(binding.input);
      const momentary = steps[0].find(isMomentary);
      if (momentary && (binding.on ?? "press") !== "press") {
        refuse("on", `${quote(momentary)} cannot be held, so it has only "press".`);
      }
      const conflict = conflicts.add(binding, steps);
      if (conflict) refuse("input", conflict);
    } catch (error) {
      refuse("input", messageOf(error));
    }
  }
}

function faultOfHeld(held: string): string | undefined {
  try {
    const [keys, ...more] = parseInput(held);
    if (more.length === 0 && !keys.some((key) => isModifier(key) || isMomentary(key))) return;
    return `got ${quote(held)}, expected keys or buttons joined by "+". Modifiers go in the input.`;
  } catch (error) {
    return messageOf(error);
  }
}
