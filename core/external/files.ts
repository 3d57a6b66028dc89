/** Finds and reads the files in the plugins folder, and gives each an id. @module */

import { join } from "node:path";
import type { Core } from "../core.ts";
import { decodeText } from "../util/decode_text.ts";
import { messageOf, quote } from "../util/problem.ts";
import type { PluginFile } from "./load.ts";

/** The maximum number of files that are loaded from the plugins folder. */
export const MAX_PLUGINS = 20;
/** The maximum size of a plugin's file. */
export const MAX_SOURCE_BYTES = 1 << 20;

const MAX_ID_LENGTH = 40;
/**
 * The names that the service uses as the `source` of its own events. `constructor` is reserved too,
 * because every JavaScript object inherits a property with that name.
 */
const RESERVED_IDS = ["core", "http", "ws", "virtual", "constructor"];
/** A `.js` or `.ts` file, unless its name marks it as hidden or as an editor's temporary file. */
const SCRIPT_FILE = /^[^._#].*\.[jt]s$/;
/** Matches names such as `hello_test.js`, `hello.test.ts` and `hello.d.ts`. */
const TEST_OR_DECLARATION_FILE = /([._]test|\.d)\.[jt]s$/;

/** Returns the ids with which a plugin could impersonate the service or another current plugin. */
export function takenIds({ host, bus }: Core): Set<string> {
  const eventPrefixes = bus.catalog.list().map(({ name }) => name.split(".")[0]);
  const pluginIds = host.definitions.map(({ id }) => id);
  return new Set([...RESERVED_IDS, ...eventPrefixes, ...pluginIds]);
}

/** Derives a plugin's id from its file name. For example, `My Light.ts` becomes `my-light`. */
export function pluginIdOfFile(fileName: string): string {
  const stem = fileName.replace(/\.[jt]s$/, "").toLowerCase().slice(0, MAX_ID_LENGTH);
  const words = stem.match(/[a-z\d]+/g);
  return words?.join("-") ?? "unnamed";
}

/** Returns the sorted names of the plugin files in `folder`, which need not exist. */
export function listPluginFiles(folder: string): string[] {
  try {
    return [...Deno.readDirSync(folder)].filter(isPluginFile).map(({ name }) => name).sort();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return [];
    throw error;
  }
}

function isPluginFile({ name, isDirectory }: Deno.DirEntry): boolean {
  return !isDirectory && SCRIPT_FILE.test(name) && !TEST_OR_DECLARATION_FILE.test(name);
}

/**
 * Reads the files called `names`. A file whose id is already taken is not read. It gets a
 * substitute id such as `notifier-file`, under which the dashboard can show the error.
 */
export function readPlugins(folder: string, names: string[], taken: Set<string>): PluginFile[] {
  const usedIds = new Set(taken);
  return names.map((name) => {
    const path = join(folder, name);
    const wantedId = pluginIdOfFile(name);
    let id = wantedId;
    while (usedIds.has(id)) id += "-file";
    usedIds.add(id);
    if (id === wantedId) return { id, path, ...readSource(path) };
    return { id, path, source: new Error(`The id ${quote(wantedId)} is taken. Rename ${name}.`) };
  });
}

function readSource(path: string): Pick<PluginFile, "source" | "savedAt"> {
  try {
    const { isFile, size, mtime } = Deno.statSync(path);
    if (!isFile) throw new Error("it is not a regular file");
    if (size > MAX_SOURCE_BYTES) throw new Error(`it is over ${MAX_SOURCE_BYTES} bytes`);
    return { source: decodeText(Deno.readFileSync(path)), savedAt: mtime?.getTime() };
  } catch (error) {
    // A text decoder reports invalid bytes with a TypeError.
    const reason = error instanceof TypeError ? "save it as UTF-8" : messageOf(error);
    return { source: new Error(`Cannot read ${path}: ${reason}.`) };
  }
}
