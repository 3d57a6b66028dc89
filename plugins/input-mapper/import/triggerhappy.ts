/**
 * Imports a triggerhappy config, whose lines have the form `<tag>KEY+HELD@mode value command`.
 * The tag selects a device, the held keys must also be down, and the mode becomes a layer. All
 * three are optional. `value` is a number. For a key, it means a press, a release or a repeat.
 *
 * @module
 */

import { isDeepStrictEqual } from "node:util";
import { inputsOfLinuxName, quote } from "../../../core/mod.ts";
import { type Binding, type Config, MAX_EFFECTS } from "../config.ts";
import { type Effect, MAX_TIMEOUT_MS } from "../effects/schema.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { canonicalName, isModifier } from "../bindings/key_names.ts";
import { type Draft, type ImportOptions, type Line, skipLine } from "./draft.ts";

/** Captures the tag, the event (`KEY+HELD@mode`), the value and the command. */
const LINE = /^(?:<([^>]*)>)?(\S+)\s+(\S+)\s+(.+)$/s;
/** The config's limit for the title of an action. */
const MAX_TITLE_LENGTH = 100;

/** The values that a line can have, for each kind of event. */
const VALUES = {
  key: { allowed: ["0", "1", "2"], description: "1 (press), 0 (release) or 2 (repeat)" },
  switch: { allowed: ["0", "1"], description: "1 (on) or 0 (off)" },
  axis: { allowed: ["-1", "1"], description: "1 or -1 (one notch)" },
};
/** The `on` field of the binding, for a key's values 0, 1 and 2. */
const ON_BY_KEY_VALUE = ["release", "press", "repeat"] as const;

/** Adds the lines of a triggerhappy config to `draft`. */
export function importTriggerhappy(
  draft: Draft,
  lines: Line[],
  { config, tags = "" }: ImportOptions,
): void {
  const deviceByTag = new Map(tags.split(",").map((pair) => pair.split("=") as [string, string]));
  for (const line of lines) {
    draft.importLine(line, () => {
      const [, tag, event, value, command] = LINE.exec(line.text) ?? [];
      if (!command) {
        skipLine('Expected a key, a value and a command, as in "KEY_F1 1 /usr/bin/mpc next".');
      }
      if (tag && !deviceByTag.get(tag)) {
        draft.unassignedTags.add(tag);
        skipLine(`Choose the device that the tag ${quote(tag)} stands for: ?tags=${tag}=DEVICE.`);
      }
      const binding = createBinding(event, value, tag);
      if (tag) binding.device = deviceByTag.get(tag);
      addCommand(draft, binding, command, line, config);
    });
  }
}

/** Adds a command to the binding's action. Several lines for the same event share one action. */
function addCommand(
  draft: Draft,
  binding: Binding,
  command: string,
  line: Line,
  baseConfig: Config,
): void {
  const name = binding.action;
  const effect = convertCommand(command);
  const action = draft.actions.get(name) ??
    { title: command.slice(0, MAX_TITLE_LENGTH).toWellFormed() };
  const effects = action.do ?? [];
  // Importing a file twice must not make its commands run twice.
  const isNew = !effects.some((other) =>
    other.type === effect.type && isDeepStrictEqual(other, effect)
  );
  if (isNew && effects.length >= MAX_EFFECTS) {
    skipLine(`This key already has ${MAX_EFFECTS} commands. Combine some of them in a script.`);
  }
  // Only the new effect is validated. The others may be large, and are known to be valid.
  draft.addBindings([[binding, { do: [effect] }]]);
  draft.actions.set(name, { ...action, do: isNew ? [...effects, effect] : effects });
  if (isNew && Object.hasOwn(baseConfig.actions, name)) {
    draft.notes.add(`Line ${line.number} was added to ${name}, whose earlier effects still run.`);
  }
}

/** The action is named after the event, as in `thd.volumeup.press`, so a second import finds it. */
function createBinding(event: string, value: string, tag: string | undefined): Binding {
  // The event `KEY_A+KEY_B@media` is split at its first "@".
  const [keys, mode] = event.split(/@(.*)/s);
  const [mainName, ...heldNames] = keys.split("+");
  if (/^ABS_/i.test(mainName)) {
    skipLine(
      `${quote(mainName)} is not converted. Add a binding, and move the control to capture it.`,
    );
  }
  if (heldNames.some(inputsOfLinuxName)) skipLine("A switch or an axis cannot be held with a key.");
  const { input, on, suffix } = parseMainInput(mainName, value);
  const heldKeys = heldNames.map(parseKey);
  const layer = mode === undefined ? undefined : layerOfMode(mode);
  const label = keys.replaceAll("KEY_", "").replaceAll("+", "-").toLowerCase();

  const binding: Binding = {
    input: [...heldKeys.filter(isModifier), input].join("+"),
    action: ["thd", tag, layer, label, suffix].filter(Boolean).join("."),
  };
  const held = heldKeys.filter((key) => !isModifier(key)).join("+");
  if (on !== "press") binding.on = on;
  if (layer) binding.layer = layer;
  if (held) binding.held = held;
  return binding;
}

/** Parses a key, switch or axis and its value. `suffix` is the last part of the action's name. */
function parseMainInput(
  name: string,
  value: string,
): { input: string; on: Binding["on"]; suffix: string } {
  // A switch or an axis has two inputs, one for each of its values.
  const inputs = inputsOfLinuxName(name);
  if (inputs) {
    const input = inputs[indexOfValue(/^SW_/i.test(name) ? "switch" : "axis", value)];
    return { input, on: "press", suffix: input.replace(/^.*:/, "") };
  }
  const on = ON_BY_KEY_VALUE[indexOfValue("key", value)];
  return { input: parseKey(name), on, suffix: on };
}

function indexOfValue(kind: keyof typeof VALUES, value: string): number {
  const { allowed, description } = VALUES[kind];
  if (!allowed.includes(value)) skipLine(`The value ${quote(value)} is not ${description}.`);
  return allowed.indexOf(value);
}

/** `@mode` switches the mode, `<KEY` sends a key, and anything else is a shell command. */
function convertCommand(command: string): Effect {
  if (command.startsWith("@")) {
    return { type: "layer", layer: layerOfMode(command.slice(1)), mode: "switch" };
  }
  if (command.startsWith("<")) return { type: "keys", keys: parseKey(command.slice(1)) };
  // triggerhappy sets variables such as `$TH_EVENT` for its commands, but the mapper does not.
  const variable = /\$\{?(TH_(?:EVENT|VALUE|KEYSTATE|DEVICE))\b/.exec(command)?.[1];
  if (variable) skipLine(`blinkbus does not set ${variable}. Write its value into the command.`);
  return { type: "command", argv: ["sh", "-c", command], timeoutMs: MAX_TIMEOUT_MS };
}

/** triggerhappy's default mode has an empty name, and becomes the default layer. */
function layerOfMode(mode: string): string {
  if (mode === DEFAULT_LAYER) skipLine(`The name ${quote(mode)} is reserved. Rename the mode.`);
  return mode || DEFAULT_LAYER;
}

function parseKey(name: string): string {
  if (!/^(KEY|BTN)_/i.test(name)) {
    skipLine(`${quote(name)} is not a key, switch or axis such as "KEY_F1" or "SW_LID".`);
  }
  return canonicalName(name);
}
