import { Problem } from "../util/problem.ts";

/** The maximum number of keys in an external plugin's state. */
export const MAX_STATE_KEYS = 1000;
/** The maximum total length of the state's keys and of its values as JSON. */
export const MAX_STATE_CHARACTERS = 1 << 20;

/**
 * An in-memory copy of a plugin's stored state. The service and the sandbox each keep a copy to
 * enforce the size limits. The sandbox also reads from its copy, so `ctx.state.get` is synchronous.
 */
export class StateCopy {
  readonly jsonByKey: Map<string, string>;

  constructor(jsonByKey: Iterable<[string, string]>) {
    this.jsonByKey = new Map(jsonByKey);
  }

  /** Throws a 413 if `entries` do not fit. Otherwise calls `persist`, and then updates the copy. */
  set(entries: readonly (readonly [string, unknown])[], persist: () => void): void {
    const changed = new Map(entries.map(([key, value]) => [key, JSON.stringify(value) ?? "null"]));
    let keyCount = changed.size;
    let characters = 0;
    for (const [key, json] of changed) characters += key.length + json.length;
    for (const [key, json] of this.jsonByKey) {
      if (changed.has(key)) continue;
      keyCount++;
      characters += key.length + json.length;
    }
    if (keyCount > MAX_STATE_KEYS || characters > MAX_STATE_CHARACTERS) {
      throw new Problem(413, {
        code: "plugin-state-too-large",
        cause: `The state is limited to ${MAX_STATE_KEYS} keys and ${MAX_STATE_CHARACTERS} ` +
          "characters of JSON.",
        fix: "Delete the keys that are no longer needed.",
      });
    }
    persist();
    for (const [key, json] of changed) this.jsonByKey.set(key, json);
  }
}
