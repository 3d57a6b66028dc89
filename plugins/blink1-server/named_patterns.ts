import { Problem, type State } from "../../core/mod.ts";
import { invalidArgument, parsePattern } from "./arguments.ts";
import { BUILT_IN_PATTERNS } from "./built_in_patterns.ts";

const MAX_PATTERNS = 100;
const MAX_NAME_LENGTH = 100;
const MAX_TEXT_LENGTH = 1000;
const STATE_KEY = "patterns";

/** The built-in patterns and the user's stored patterns, which override built-in ones by name. */
export class NamedPatterns {
  #state: State;
  #added: ReadonlyMap<string, string>;

  constructor(state: State) {
    this.#state = state;
    this.#added = new Map(state.get(STATE_KEY) as [string, string][] | undefined);
  }

  /** Returns the text of every pattern, by name. */
  all(): Map<string, string> {
    return new Map([...BUILT_IN_PATTERNS, ...this.#added]);
  }

  /** Validates and stores a pattern. It replaces any pattern of the same name. */
  add(name: string, text: string): void {
    if (name.length > MAX_NAME_LENGTH) {
      throw invalidArgument("pname", name, `at most ${MAX_NAME_LENGTH} characters.`);
    }
    if (text.length > MAX_TEXT_LENGTH) {
      throw invalidArgument("pattern", text, `at most ${MAX_TEXT_LENGTH} characters.`);
    }
    // This throws if the text is not a valid pattern.
    parsePattern(text);
    const added = new Map(this.#added).set(name, text);
    if (added.size > MAX_PATTERNS) {
      throw new Problem(422, {
        code: "too-many-patterns",
        cause: `${MAX_PATTERNS} patterns were added, which is the limit.`,
        fix: "Remove one with /blink1/pattern/del.",
      });
    }
    this.#save(added);
  }

  /** Removes one of the user's patterns. Returns whether it existed. */
  delete(name: string): boolean {
    const added = new Map(this.#added);
    if (!added.delete(name)) return false;
    this.#save(added);
    return true;
  }

  #save(added: Map<string, string>): void {
    this.#state.set(STATE_KEY, [...added]);
    this.#added = added;
  }
}
