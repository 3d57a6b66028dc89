import { decodeJson, decodeText, DEFAULT_MAX_BYTES, messageOf, Problem } from "../../core/mod.ts";
import { type Config, MAX_EFFECTS } from "./config.ts";
import { Conflicts } from "./conflicts.ts";
import { parseInput } from "./parse_input.ts";
import type { Imported } from "./routes.ts";
import { parseTrigger } from "./triggerhappy.ts";

/** The most lines of a triggerhappy file, not counting blank ones and comments. */
export const MAX_TRIGGERS = 2000;

/** Reads an exported config or a triggerhappy file, and gives the config with it imported. */
export function readImport(bytes: Uint8Array, config: Config): Imported & { next: unknown } {
  const text = decodeText(bytes, "windows-1252");
  if (text.trim() === "") {
    throw new Problem(400, "The file is empty. Send a triggerhappy file or an exported config.");
  }
  const { next, ...report } = /^\s*[{[]/.test(text)
    ? readExport(bytes)
    : addTriggers(text, isUnicode(bytes), config);
  if (new Blob([JSON.stringify(next)]).size > DEFAULT_MAX_BYTES) {
    throw new Problem(413, `The config would be over ${DEFAULT_MAX_BYTES} bytes. Import less.`);
  }
  return { ...report, next };
}

/** The save checks it. */
function readExport(bytes: Uint8Array): Imported & { next: unknown } {
  const next = decodeJson(bytes) as Partial<Config>;
  return { next, imported: next.bindings?.length ?? 0, skipped: [] };
}

function addTriggers(text: string, unicode: boolean, config: Config): Imported & { next: Config } {
  const lines = text.split(/\r\n|\r|\n/)
    .map((line, index) => ({ line: index + 1, text: line.split("#", 1)[0].trim() }))
    .filter(({ text }) => text !== "");
  if (lines.length > MAX_TRIGGERS) {
    throw new Problem(413, `The file has more than ${MAX_TRIGGERS} triggers. Split it.`);
  }
  const bindings = [...config.bindings];
  const actions = new Map(Object.entries(config.actions));
  const bound = new Set(bindings.map(({ action }) => action));
  const conflicts = new Conflicts();
  for (const binding of bindings) conflicts.add(binding, parseInput(binding.input));

  function add(text: string): void {
    if (!unicode && /\P{ASCII}/u.test(text)) throw new Error("It is not UTF-8. Save it as UTF-8.");
    const { binding, effect, title } = parseTrigger(text);
    const action = actions.get(binding.action) ?? { title };
    const effects = action.do ?? [];
    // Importing a file twice must not run its commands twice.
    const known = effects.some((other) => JSON.stringify(other) === JSON.stringify(effect));
    if (!known && effects.length >= MAX_EFFECTS) {
      throw new Error(`Its key has ${MAX_EFFECTS} commands already. Join some in a script.`);
    }
    const conflict = conflicts.add(binding, parseInput(binding.input));
    if (conflict) throw new Error(conflict);
    if (!known) actions.set(binding.action, { ...action, do: [...effects, effect] });
    if (!bound.has(binding.action)) bindings.push(binding);
    bound.add(binding.action);
  }

  const skipped = lines.flatMap(({ line, text }) => {
    try {
      add(text);
      return [];
    } catch (error) {
      return { line, text: text.slice(0, 200), reason: messageOf(error) };
    }
  });
  const next = { ...config, bindings, actions: Object.fromEntries(actions) };
  return { next, imported: lines.length - skipped.length, skipped };
}

function isUnicode(bytes: Uint8Array): boolean {
  try {
    decodeText(bytes);
    return true;
  } catch {
    return false;
  }
}
