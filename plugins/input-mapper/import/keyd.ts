import { type Device, quote } from "../../../core/mod.ts";
import type { ActionConfig, Binding } from "../config.ts";
import { layerName } from "../effects/schema.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { Layout } from "../layout/layout.ts";
import LayoutReader from "../layout/xkb.ts";
import { type Draft, type ImportOptions, type Line, refuse } from "./draft.ts";
import { type Context, type Layer, type Meaning, meaningOf, msOf } from "./keyd_actions.ts";
import { findKeys, MODIFIER_BY_LETTER } from "./keyd_keys.ts";

/** The layers that keyd gives the modifiers: the letter of each, and the keys that hold it. */
const MODIFIER_LAYERS = new Map([
  ["control", { letter: "C", keys: ["ControlLeft", "ControlRight"] }],
  ["shift", { letter: "S", keys: ["ShiftLeft", "ShiftRight"] }],
  ["meta", { letter: "M", keys: ["MetaLeft", "MetaRight"] }],
  ["alt", { letter: "A", keys: ["AltLeft"] }],
  ["altgr", { letter: "G", keys: ["AltRight"] }],
]);
const GLOBALS = [
  ...["chord_timeout", "oneshot_timeout", "overload_tap_timeout"],
  ...["macro_timeout", "macro_repeat_timeout"],
];
const HEADING = /^\[([^\]:=]+)(?::([^\]]*))?\]$/;
/** The most characters that the `layer` of a binding takes. */
const MAX_SECTION_LENGTH = 200;

interface Entry extends Line {
  section: string;
  left: string;
  right: string | undefined;
}

/** Whether a file's trimmed lines have one of keyd's own sections, or a layer and a binding. */
export function hasKeydSections(lines: string[]): boolean {
  if (lines.some((line) => /^\[(ids|main|global)/i.test(line))) return true;
  const heading = lines.findIndex((line) => /^\[[a-z][\w+:-]*\]$/i.test(line));
  return heading >= 0 && heading < lines.findLastIndex((line) => line.includes("="));
}

/** Adds a keyd config. Its layers keep their names, and those of the modifiers are layers too. */
export function importKeyd(draft: Draft, lines: Line[], options: ImportOptions): void {
  const { entries, layers } = readSections(draft, lines);
  const { ids = [], global = [], keys = [] } = Object.groupBy(
    entries,
    ({ section }) => section === "ids" || section === "global" ? section : "keys",
  );
  const globals = new Map<string, number>();
  for (const entry of global) draft.check(entry, () => readGlobal(entry, globals));
  const devices = readIds(draft, ids, options.devices);
  const context = { layers, globals };
  const named = options.config.layout;
  const layout = named && named !== "auto"
    ? new Layout(named, new LayoutReader().read(named))
    : new Layout();

  // Of two lines for one key the later counts, so they are taken from the end.
  const bound = new Set<string>();
  const bind = (section: string, inputs: string[], meaning: Meaning, title: string): void => {
    const fresh = inputs.filter((input) => !bound.has(`${section} ${input.split("+").sort()}`));
    const made = fresh.flatMap((input) => bindingsOf(section, input, meaning, title, devices));
    draft.bind(made);
    if (!meaning.hold) { for (const [{ action }] of made) draft.remove(`${action}.hold`); }
    for (const input of fresh) bound.add(`${section} ${input.split("+").sort()}`);
  };
  for (const entry of keys.toReversed()) {
    draft.take(entry, () => {
      const meaning = readBinding(entry, context);
      for (const effect of [meaning.press, meaning.hold].flatMap((action) => action?.do ?? [])) {
        if (effect.type === "text" && named !== "auto") layout.text(effect.text);
      }
      bind(entry.section, inputsOf(entry.left), meaning, entry.right!);
    });
  }
  for (const [name, { keys }] of MODIFIER_LAYERS) {
    const line = layers.get(name)!.firstLine;
    if (line === undefined) continue;
    const text = `layer(${name})`;
    draft.check({ line, text }, () => bind("main", keys, meaningOf(text, context), text));
  }

  if (globals.has("chord_timeout")) draft.settings.chordMs = globals.get("chord_timeout");
  if (keys.some(({ right }) => right?.includes("oneshot"))) {
    draft.settings.oneshotMs = globals.get("oneshot_timeout") ?? 0;
  }
  if (Object.keys(options.config.grab).length > 0) return;
  draft.notes.add(
    "Stop keyd, and grab your keyboard. Until then a remapped key also types itself.",
  );
}

function readSections(
  draft: Draft,
  lines: Line[],
): { entries: Entry[]; layers: Context["layers"] } {
  const layers = new Map<string, Layer>();
  for (const [name, { letter }] of MODIFIER_LAYERS) {
    layers.set(name, { modifiers: [MODIFIER_BY_LETTER.get(letter)!] });
  }
  const entries: Entry[] = [];
  let section = "";
  let isSectionEmpty = true;
  for (const line of lines) {
    const [, name, type] = HEADING.exec(line.text) ?? [];
    if (name === undefined) {
      entries.push({ ...line, section, ...splitAtEquals(line.text) });
      if (!isSectionEmpty) continue;
      isSectionEmpty = false;
      for (const part of section.split("+")) {
        const layer = layers.get(part);
        if (layer) layer.firstLine ??= line.line;
      }
      continue;
    }
    section = name;
    isSectionEmpty = true;
    if (["ids", "global", "main", "aliases"].includes(name) || name.includes("+")) continue;
    draft.check(line, () => {
      if (type === "layout") refuse("There is no counterpart to keyd's layouts.");
      if (name === DEFAULT_LAYER || !layerName.safeParse(name).success) {
        refuse(`The layer ${quote(name)} needs another name here.`);
      }
      const modifiers = (type?.split("-") ?? []).map((letter) =>
        MODIFIER_BY_LETTER.get(letter) ?? refuse(`${quote(letter)} is not C, M, A, S or G.`)
      );
      layers.getOrInsert(name, { modifiers: [...new Set(modifiers)] });
    });
  }
  return { entries, layers };
}

/** An "=" at the start of a line is the key of that name. */
function splitAtEquals(text: string): Pick<Entry, "left" | "right"> {
  const at = text.indexOf("=", 1);
  if (at < 0) return { left: text, right: undefined };
  return { left: text.slice(0, at).trimEnd(), right: text.slice(at + 1).trimStart() };
}

function readGlobal({ left, right = "" }: Entry, globals: Map<string, number>): void {
  if (!GLOBALS.includes(left)) {
    return right === "0" ? undefined : refuse(`There is no counterpart to ${left}.`);
  }
  const ms = msOf(right);
  if (left === "chord_timeout" && (ms < 10 || ms > 10_000)) refuse("It must be from 10 to 10000.");
  globals.set(left, ms);
}

/** The devices that the file is for; undefined stands for any. */
function readIds(draft: Draft, ids: Entry[], devices: Device[]): (string | undefined)[] {
  const found = new Set<string | undefined>();
  const byId = Map.groupBy(devices, ({ details }) => `${details?.vendorId}:${details?.productId}`);
  for (const entry of ids) {
    draft.check(entry, () => {
      if (/^(k:)?\*$/.test(entry.text)) return void found.add(undefined);
      if (entry.text.startsWith("-")) {
        refuse("Leave this device ungrabbed, or have the driver ignore it.");
      }
      const [, id = ""] = /^(?:[km]:)?([\da-f]{4}:[\da-f]{4})/i.exec(entry.text) ?? [];
      const matching = byId.get(id.toLowerCase()) ??
        refuse("No such device is plugged in, so the bindings are not limited to it.");
      for (const device of matching) found.add(device.id);
    });
  }
  return found.size === 0 || found.has(undefined) ? [undefined] : [...found];
}

function readBinding({ section, text, right }: Entry, context: Context): Meaning {
  if (text.startsWith("include ")) refuse("Other files are not read. Paste its lines here.");
  if (section === "aliases") refuse("Aliases are not read. Write the keys' own names.");
  if (!right) refuse('Expected a key, "=" and what it does, as in "capslock = esc".');
  if (section === "") refuse("It is in no section. Put [main] above it.");
  if (section.length > MAX_SECTION_LENGTH) {
    refuse(`Its section's name has more than ${MAX_SECTION_LENGTH} characters. Shorten it.`);
  }
  const missing = section !== "main" &&
    section.split("+").find((name) => !context.layers.has(name));
  if (missing) refuse(`Its layer ${quote(missing)} is not imported.`);
  return meaningOf(right, context);
}

/** `control` stands for two keys, and `j+k` for one chord. */
function inputsOf(left: string): string[] {
  const ofLayer = MODIFIER_LAYERS.get(left)?.keys;
  if (left === "alt") return ["AltLeft", "AltRight"];
  if (ofLayer && left !== "altgr") return ofLayer;
  const keys = left.split(/(?<=.)\+(?=.)/).map((name) => {
    const found = findKeys(name) ?? refuse(`${quote(name)} is not a key.`);
    return found.length === 1
      ? found[0]
      : refuse(`${quote(name)} is no key of its own. Bind it in [shift].`);
  });
  return [keys.join("+")];
}

function bindingsOf(
  section: string,
  input: string,
  { press, hold, holding }: Meaning,
  expression: string,
  devices: (string | undefined)[],
): [Binding, ActionConfig][] {
  const title = expression.slice(0, 90).toWellFormed();
  return devices.flatMap((device): [Binding, ActionConfig][] => {
    const action = ["keyd", device, section, input].filter(Boolean).join(".").replaceAll("+", "-");
    const binding = {
      input,
      action,
      ...section !== "main" && { layer: section },
      ...device && { device },
    };
    const held: Binding = { ...binding, action: `${action}.hold`, on: "hold", ...holding };
    return [
      [binding, { title, ...press }],
      ...hold ? [[held, { title: `${title}, held`, ...hold }] as [Binding, ActionConfig]] : [],
    ];
  });
}
