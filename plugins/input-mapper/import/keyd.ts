/**
 * Imports a keyd config. This file handles the sections and the left side of each `key = action`
 * line. keyd_actions.ts converts the right side, and keyd_keys.ts converts key names and macros.
 *
 * Layers keep their names. keyd treats each modifier as a layer too, so a section such as
 * `[control]` becomes a layer that is on while a Control key is held.
 *
 * @module
 */

import { type Device, quote } from "../../../core/mod.ts";
import type { Binding } from "../config.ts";
import { layerName } from "../effects/schema.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { Layout } from "../layout/layout.ts";
import LayoutReader from "../layout/xkb.ts";
import {
  type BindingWithAction,
  type Draft,
  type ImportOptions,
  type Line,
  skipLine,
} from "./draft.ts";
import {
  convertExpression,
  type KeyBehavior,
  type KeydContext,
  type KeydLayer,
  parseMs,
} from "./keyd_actions.ts";
import { findKeys, MODIFIER_BY_LETTER } from "./keyd_keys.ts";

/** keyd's built-in layers, each with the letter of its modifier and the keys that turn it on. */
const MODIFIER_LAYERS = new Map([
  ["control", { letter: "C", keys: ["ControlLeft", "ControlRight"] }],
  ["shift", { letter: "S", keys: ["ShiftLeft", "ShiftRight"] }],
  ["meta", { letter: "M", keys: ["MetaLeft", "MetaRight"] }],
  ["alt", { letter: "A", keys: ["AltLeft"] }],
  ["altgr", { letter: "G", keys: ["AltRight"] }],
]);
const SUPPORTED_GLOBALS = [
  "chord_timeout",
  "oneshot_timeout",
  "overload_tap_timeout",
  "macro_timeout",
  "macro_repeat_timeout",
];
/** The sections that do not define a layer. */
const SPECIAL_SECTIONS = ["ids", "global", "main", "aliases"];
/** Matches `[name]` and `[name:type]`. */
const HEADING = /^\[([^\]:=]+)(?::([^\]]*))?\]$/;
/** A section's name becomes a binding's `layer`, which the config limits to this length. */
const MAX_SECTION_LENGTH = 200;
/** The config's limits for `chordMs`. */
const MIN_CHORD_MS = 10;
const MAX_CHORD_MS = 10_000;
/** This leaves room for the ", held" that is added to the title of a hold action. */
const MAX_TITLE_LENGTH = 90;

/** A line inside a section, split at its "=". */
interface SectionLine extends Line {
  section: string;
  left: string;
  /** Undefined if the line has no "=". */
  right: string | undefined;
}

/** A device's id, or undefined for any device. */
type DeviceId = string | undefined;

/**
 * Whether a file's trimmed lines look like a keyd config. They must have one of keyd's own
 * sections, or another heading with a binding below it.
 */
export function hasKeydSections(lines: string[]): boolean {
  if (lines.some((line) => /^\[(ids|main|global)/i.test(line))) return true;
  // This matches a heading such as `[nav]`, `[nav:C]` or `[nav+meta]`.
  const firstHeading = lines.findIndex((line) => /^\[[a-z][\w+:-]*\]$/i.test(line));
  return firstHeading >= 0 && firstHeading < lines.findLastIndex((line) => line.includes("="));
}

/** Adds the lines of a keyd config to `draft`. */
export function importKeyd(draft: Draft, lines: Line[], options: ImportOptions): void {
  const { sectionLines, layers } = parseSections(draft, lines);
  const { ids: idLines = [], global: globalLines = [], bindingLines = [] } = Object.groupBy(
    sectionLines,
    ({ section }) => section === "ids" || section === "global" ? section : "bindingLines",
  );
  const globals = new Map<string, number>();
  for (const line of globalLines) draft.tryLine(line, () => parseGlobal(line, globals));
  const context = { layers, globals };
  const binder = new KeyBinder(draft, findDevices(draft, idLines, options.devices));
  const layout = loadLayout(options.config.layout);

  // In keyd, the last line for a key wins. The binder keeps the first, so the lines are reversed.
  for (const line of bindingLines.toReversed()) {
    draft.importLine(line, () => {
      const behavior = convertBindingLine(line, context);
      if (layout) validateTexts(behavior, layout);
      binder.bind(line.section, parseInputs(line.left), behavior, line.right!);
    });
  }
  // If a section such as [control] has bindings, the Control keys must turn that layer on.
  for (const [name, { keys }] of MODIFIER_LAYERS) {
    const firstLine = layers.get(name)!.firstLine;
    if (firstLine === undefined) continue;
    const text = `layer(${name})`;
    draft.tryLine({ number: firstLine, text }, () => {
      binder.bind("main", keys, convertExpression(text, context), text);
    });
  }

  if (globals.has("chord_timeout")) draft.settings.chordMs = globals.get("chord_timeout");
  if (bindingLines.some(({ right }) => right?.includes("oneshot"))) {
    draft.settings.oneshotMs = globals.get("oneshot_timeout") ?? 0;
  }
  if (Object.keys(options.config.grab).length === 0) {
    draft.notes.add(
      "Stop keyd, and grab your keyboard. Until then a remapped key also types itself.",
    );
  }
}

/** Adds bindings to a draft for each of the file's devices, and only once for each key. */
class KeyBinder {
  #draft: Draft;
  #devices: DeviceId[];
  #boundIds = new Set<string>();

  constructor(draft: Draft, devices: DeviceId[]) {
    this.#draft = draft;
    this.#devices = devices;
  }

  /** Binds the `inputs` that are not bound in `section` yet. `expression` becomes the title. */
  bind(section: string, inputs: string[], behavior: KeyBehavior, expression: string): void {
    const idOf = (input: string): string => `${section} ${input.split("+").sort()}`;
    const newInputs = inputs.filter((input) => !this.#boundIds.has(idOf(input)));
    const title = expression.slice(0, MAX_TITLE_LENGTH).toWellFormed();
    const entries = newInputs.flatMap((input) =>
      this.#devices.flatMap((device) => createBindings(section, input, device, behavior, title))
    );
    this.#draft.addBindings(entries);
    if (!behavior.hold) {
      // An earlier import may have given the same key a hold action.
      for (const [binding] of entries) this.#draft.removeAction(`${binding.action}.hold`);
    }
    for (const input of newInputs) this.#boundIds.add(idOf(input));
  }
}

/** Assigns each line to its section, and collects the layers that the headings define. */
function parseSections(
  draft: Draft,
  lines: Line[],
): { sectionLines: SectionLine[]; layers: KeydContext["layers"] } {
  const layers = new Map<string, KeydLayer>();
  for (const [name, { letter }] of MODIFIER_LAYERS) {
    layers.set(name, { modifiers: [MODIFIER_BY_LETTER.get(letter)!] });
  }
  const sectionLines: SectionLine[] = [];
  let section = "";
  let isFirstInSection = true;
  for (const line of lines) {
    const [, name, type] = HEADING.exec(line.text) ?? [];
    if (name !== undefined) {
      section = name;
      isFirstInSection = true;
      // A heading such as [nav+meta] only combines layers that are defined elsewhere.
      const definesLayer = !SPECIAL_SECTIONS.includes(name) && !name.includes("+");
      if (definesLayer) draft.tryLine(line, () => layers.getOrInsert(name, parseLayer(name, type)));
      continue;
    }
    sectionLines.push({ ...line, section, ...splitAtEquals(line.text) });
    if (isFirstInSection) {
      isFirstInSection = false;
      for (const part of section.split("+")) {
        const layer = layers.get(part);
        if (layer) layer.firstLine ??= line.number;
      }
    }
  }
  return { sectionLines, layers };
}

/** Parses the heading of a layer. In `[nav:C-S]`, the `type` lists the modifiers that it holds. */
function parseLayer(name: string, type: string | undefined): KeydLayer {
  if (type === "layout") skipLine("keyd's layouts are not supported.");
  if (name === DEFAULT_LAYER || !layerName.safeParse(name).success) {
    skipLine(`${quote(name)} cannot be used as the name of a layer. Rename the layer.`);
  }
  const modifiers = (type?.split("-") ?? []).map((letter) =>
    MODIFIER_BY_LETTER.get(letter) ??
      skipLine(`${quote(letter)} is not a modifier. Use C, M, A, S or G.`)
  );
  return { modifiers: [...new Set(modifiers)] };
}

function splitAtEquals(text: string): Pick<SectionLine, "left" | "right"> {
  // An "=" at the start of a line is the name of a key.
  const index = text.indexOf("=", 1);
  if (index < 0) return { left: text, right: undefined };
  return { left: text.slice(0, index).trimEnd(), right: text.slice(index + 1).trimStart() };
}

/** Parses a line of the [global] section into `globals`. */
function parseGlobal({ left: name, right = "" }: SectionLine, globals: Map<string, number>): void {
  if (!SUPPORTED_GLOBALS.includes(name)) {
    // A setting that is turned off needs no support.
    if (right !== "0") skipLine(`The setting ${name} is not supported.`);
    return;
  }
  const ms = parseMs(right);
  if (name === "chord_timeout" && (ms < MIN_CHORD_MS || ms > MAX_CHORD_MS)) {
    skipLine(`chord_timeout must be from ${MIN_CHORD_MS} to ${MAX_CHORD_MS}.`);
  }
  globals.set(name, ms);
}

/** Returns the devices that the [ids] section selects, or `[undefined]` for any device. */
function findDevices(draft: Draft, idLines: Line[], devices: Device[]): DeviceId[] {
  const selected = new Set<DeviceId>();
  const devicesByUsbId = Map.groupBy(
    devices,
    ({ details }) => `${details?.vendorId}:${details?.productId}`,
  );
  for (const line of idLines) {
    draft.tryLine(line, () => {
      if (line.text === "*" || line.text === "k:*") {
        selected.add(undefined);
        return;
      }
      if (line.text.startsWith("-")) {
        skipLine(
          "Excluding a device is not supported. Do not grab it, or have the driver ignore it.",
        );
      }
      // The USB id is `vendor:product`, as in `046d:c52b`. It may have the prefix `k:` or `m:`.
      const [, usbId = ""] = /^(?:[km]:)?([\da-f]{4}:[\da-f]{4})/i.exec(line.text) ?? [];
      const matching = devicesByUsbId.get(usbId.toLowerCase()) ??
        skipLine("No such device is plugged in, so the bindings are not limited to it.");
      for (const device of matching) selected.add(device.id);
    });
  }
  return selected.size === 0 || selected.has(undefined) ? [undefined] : [...selected];
}

/** Returns the layout to check texts against. `auto` has none, because it can change. */
function loadLayout(setting: string | undefined): Layout | undefined {
  if (setting === "auto") return undefined;
  return setting ? new Layout(setting, new LayoutReader().read(setting)) : new Layout();
}

/** Throws if `layout` cannot type a text, so that only this line fails and not the whole save. */
function validateTexts({ press, hold }: KeyBehavior, layout: Layout): void {
  for (const effect of [press, hold].flatMap((action) => action?.do ?? [])) {
    if (effect.type === "text") layout.pressesForText(effect.text);
  }
}

function convertBindingLine(line: SectionLine, context: KeydContext): KeyBehavior {
  const { section, text, right } = line;
  if (text.startsWith("include ")) {
    skipLine("Included files are not read. Paste their lines into this file.");
  }
  if (section === "aliases") skipLine("Aliases are not supported. Use the keys' own names.");
  if (!right) skipLine('Expected a key, "=" and an action, as in "capslock = esc".');
  if (section === "") skipLine("The line is not in a section. Put [main] above it.");
  if (section.length > MAX_SECTION_LENGTH) {
    skipLine(`The section's name has more than ${MAX_SECTION_LENGTH} characters. Shorten it.`);
  }
  if (section !== "main") {
    const missingLayer = section.split("+").find((name) => !context.layers.has(name));
    if (missingLayer) skipLine(`The line's layer, ${quote(missingLayer)}, was not imported.`);
  }
  return convertExpression(right, context);
}

/** Parses the left side of a line. `control` is two inputs, one for each side, and `j+k` is one. */
function parseInputs(left: string): string[] {
  // As a key name, `alt` means both Alt keys, although only the left one turns on the [alt] layer.
  if (left === "alt") return ["AltLeft", "AltRight"];
  const modifierKeys = MODIFIER_LAYERS.get(left)?.keys;
  if (modifierKeys && left !== "altgr") return modifierKeys;

  // A "+" at the start or the end is the name of a key.
  const chord = left.split(/(?<=.)\+(?=.)/).map((name) => {
    const keys = findKeys(name) ?? skipLine(`${quote(name)} is not a key.`);
    if (keys.length > 1) {
      skipLine(`${quote(name)} is typed with Shift. Bind its key in the [shift] section.`);
    }
    return keys[0];
  });
  return [chord.join("+")];
}

/**
 * Creates the binding for a key's press, and for its hold if it has one. The action is named after
 * the key, so importing the file again replaces the action instead of adding another.
 */
function createBindings(
  section: string,
  input: string,
  device: DeviceId,
  { press, hold, tapHold }: KeyBehavior,
  title: string,
): BindingWithAction[] {
  const action = ["keyd", device, section, input].filter(Boolean).join(".").replaceAll("+", "-");
  const binding: Binding = { input, action };
  if (section !== "main") binding.layer = section;
  if (device) binding.device = device;

  const entries: BindingWithAction[] = [[binding, { title, ...press }]];
  if (hold) {
    const holdBinding: Binding = { ...binding, action: `${action}.hold`, on: "hold", ...tapHold };
    entries.push([holdBinding, { title: `${title}, held`, ...hold }]);
  }
  return entries;
}
