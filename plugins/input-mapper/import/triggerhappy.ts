import { isDeepStrictEqual } from "node:util";
import { inputsOfLinuxName, quote } from "../../../core/mod.ts";
import { type Binding, MAX_EFFECTS } from "../config.ts";
import { type Effect, MAX_TIMEOUT_MS } from "../effects/schema.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { isModifier, properName } from "../bindings/key_names.ts";
import { type Draft, type ImportOptions, type Line, refuse } from "./draft.ts";

const ON_BY_VALUE = ["release", "press", "repeat"] as const;

/** Adds lines of the form `<tag>KEY+HELD@mode value command`. */
export function importTriggerhappy(
  draft: Draft,
  lines: Line[],
  { config, tags = "" }: ImportOptions,
): void {
  const devices = new Map(tags.split(",").map((pair) => pair.split("=") as [string, string]));
  for (const line of lines) {
    draft.take(line, () => {
      const [, tag, event, value, command] =
        /^(?:<([^>]*)>)?(\S+)\s+(\S+)\s+(.+)$/s.exec(line.text) ?? [];
      if (!command) {
        refuse('Expected a key, a value and a command, as in "KEY_F1 1 /usr/bin/mpc next".');
      }
      if (tag && !devices.get(tag)) {
        draft.tags.add(tag);
        refuse(`Choose the device that the tag ${quote(tag)} stands for: ?tags=${tag}=DEVICE.`);
      }
      const binding = { ...bindingOf(event, value, tag), ...tag && { device: devices.get(tag) } };
      const effect = effectOf(command);
      const action = draft.actions.get(binding.action) ??
        { title: command.slice(0, 100).toWellFormed() };
      // Importing a file twice must not run its commands twice.
      const others = action.do ?? [];
      const isKnown = others.some((other) =>
        other.type === effect.type && isDeepStrictEqual(other, effect)
      );
      if (!isKnown && others.length >= MAX_EFFECTS) {
        refuse(`Its key has ${MAX_EFFECTS} commands already. Join some in a script.`);
      }
      // Only the new effect is checked, as the others may be large and are valid already.
      draft.bind([[binding, { do: [effect] }]]);
      draft.actions.set(binding.action, { ...action, do: isKnown ? others : [...others, effect] });
      if (!isKnown && Object.hasOwn(config.actions, binding.action)) {
        draft.notes.add(`Line ${line.line} runs beside what ${binding.action} did already.`);
      }
    });
  }
}

function bindingOf(event: string, value: string, tag: string | undefined): Binding {
  const [keys, mode] = event.split(/@(.*)/s);
  const [key, ...rest] = keys.split("+");
  const pair = inputsOfLinuxName(key);
  if (/^ABS_/i.test(key)) {
    refuse(`${quote(key)} is not converted. Bind its turn or hat by a capture.`);
  }
  if (rest.some(inputsOfLinuxName)) refuse("A switch or an axis cannot be held with a key.");
  const [values, meanings] = !pair
    ? [["0", "1", "2"], "1 (press), 0 (release) or 2 (repeat)"]
    : /^SW_/i.test(key)
    ? [["0", "1"], "1 (on) or 0 (off)"]
    : [["-1", "1"], "1 or -1, one notch"];
  if (!values.includes(value)) refuse(`The value ${quote(value)} is not ${meanings}.`);
  const on = pair ? "press" : ON_BY_VALUE[Number(value)];
  const trigger = pair ? pair[values.indexOf(value)] : linuxKey(key);
  const others = rest.map(linuxKey);
  const held = others.filter((name) => !isModifier(name)).join("+");
  const layer = mode === undefined ? undefined : layerOf(mode);
  const label = keys.replaceAll("KEY_", "").replaceAll("+", "-").toLowerCase();
  return {
    input: [...others.filter(isModifier), trigger].join("+"),
    action: ["thd", tag, layer, label, pair ? trigger.replace(/^.*:/, "") : on].filter(Boolean)
      .join(
        ".",
      ),
    ...on !== "press" && { on },
    ...layer && { layer },
    ...held && { held },
  };
}

function effectOf(command: string): Effect {
  if (command.startsWith("@")) {
    return { type: "layer", layer: layerOf(command.slice(1)), mode: "switch" };
  }
  if (command.startsWith("<")) return { type: "keys", keys: linuxKey(command.slice(1)) };
  const variable = /\$\{?(TH_(?:EVENT|VALUE|KEYSTATE|DEVICE))\b/.exec(command)?.[1];
  if (variable) refuse(`${variable} is not set here. Write its value into the command.`);
  return { type: "command", argv: ["sh", "-c", command], timeoutMs: MAX_TIMEOUT_MS };
}

function layerOf(mode: string): string {
  if (mode === DEFAULT_LAYER) refuse(`The mode ${quote(mode)} is taken here. Rename it.`);
  return mode || DEFAULT_LAYER;
}

function linuxKey(name: string): string {
  if (!/^(KEY|BTN)_/i.test(name)) {
    refuse(`${quote(name)} is not a key, switch or axis such as "KEY_F1" or "SW_LID".`);
  }
  return properName(name);
}
