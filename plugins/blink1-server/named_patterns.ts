import { Problem, type State } from "../../core/mod.ts";
import { parsePattern, refuse } from "./arguments.ts";
import { BUILT_IN_PATTERNS } from "./built_in_patterns.ts";

const MAX_PATTERNS = 100;
const MAX_NAME = 100;
const MAX_TEXT = 1000;
const KEY = "patterns";

/** The built-in patterns, and over them those that users have added, which are stored. */
export class NamedPatterns {
  #state: State;
  #added: ReadonlyMap<string, string>;

  constructor(state: State) {
    this.#state = state;
    this.#added = new Map(state.get(KEY) as [string, string][] | undefined);
  }

  /** Each pattern's text by its name. */
  all(): Map<string, string> {
    return new Map([...BUILT_IN_PATTERNS, ...this.#added]);
  }

  add(name: string, text: string): void {
    if (name.length > MAX_NAME) refuse("pname", name, `at most ${MAX_NAME} characters.`);
    if (text.length > MAX_TEXT) refuse("pattern", text, `at most ${MAX_TEXT} characters.`);
    parsePattern(text);
    const added = new Map(this.#added).set(name, text);
    if (added.size > MAX_PATTERNS) {
      const fix = "Remove one with /blink1/pattern/del.";
      throw new Problem(422, `${MAX_PATTERNS} patterns were added, which is the limit. ${fix}`);
    }
    this.#save(added);
  }

  /** Removes an added pattern, and says whether there was one. */
  delete(name: string): boolean {
    const added = new Map(this.#added);
    if (!added.delete(name)) return false;
    this.#save(added);
    return true;
  }

  #save(added: Map<string, string>): void {
    this.#state.set(KEY, [...added]);
    this.#added = added;
  }
}
