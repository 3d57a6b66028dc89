import { Problem, quote } from "../../../core/mod.ts";
import { modifierBits } from "../engine/modifiers.ts";
import { findName, isCharacter, isModifier, keysOf } from "../bindings/key_names.ts";
import { parseKeys, type Step } from "../bindings/parse_input.ts";
import { type CharacterTable, decodeScan, keystrokeId } from "./decode_scan.ts";

/** Keys to press together. */
export interface Press {
  modifiers: readonly string[];
  /** `modifiers` as a bit mask. */
  bits: number;
  /** The keys that are not modifiers. */
  keys: readonly string[];
}

/**
 * A character and one way to type it. A step is the keys that are pressed together. There are two
 * steps if the first is a dead key, such as an accent.
 */
export type LayoutEntry = readonly [character: string, steps: readonly Step[]];

type StepsByCharacter = ReadonlyMap<string, readonly Step[]>;

// The characters of a US keyboard, without and with Shift. The same index means the same key.
const US_PLAIN = "`1234567890-=[]\\;',./abcdefghijklmnopqrstuvwxyz";
const US_SHIFTED = '~!@#$%^&*()_+{}|:"<>?ABCDEFGHIJKLMNOPQRSTUVWXYZ';
/** These are typed in the same way in every layout. */
const WHITESPACE: StepsByCharacter = new Map([
  [" ", [["Space"]]],
  ["\n", [["Enter"]]],
  ["\t", [["Tab"]]],
]);
/** How many characters an error message lists. */
const MAX_LISTED_CHARACTERS = 10;

/** Converts between characters and keys for one keyboard layout. */
export class Layout {
  /** Undefined for the built-in US layout, which is used when the config sets none. */
  readonly name: string | undefined;
  #entries: readonly LayoutEntry[] | undefined;
  // Both tables are built on first use.
  #stepsByCharacter: StepsByCharacter | undefined;
  #characterTable: CharacterTable | undefined;

  /** If a character has several `entries`, the first is used to type it. */
  constructor(name?: string, entries?: readonly LayoutEntry[]) {
    this.name = name;
    this.#entries = entries;
  }

  /** Returns the text that a scanner has typed with `steps`. */
  decodeScan(steps: readonly Step[]): string {
    this.#characterTable ??= new Map(
      (this.#entries ?? usEntries()).map(([character, steps]) => [keystrokeId(steps), character]),
    );
    return decodeScan(steps, this.#characterTable);
  }

  /** Returns the presses that type `text`. Throws a 422 that lists any characters with no key. */
  pressesForText(text: string): Press[] {
    const characters = charactersOf(text);
    const missing = [...new Set(characters)].filter((character) => !this.#findSteps(character));
    if (missing.length > 0) throw this.#cannotType(missing);
    return characters.flatMap((character) => this.#findSteps(character)!).map(pressOf);
  }

  /**
   * Returns the presses for a `keys` effect, or throws a 422. `keysFor` is the driver's own lookup
   * of a character, and is tried before the layout.
   */
  pressesForKeys(keys: string, keysFor?: (character: string) => Step | undefined): Press[] {
    return parseKeys(keys).flatMap((step) => {
      if (step.length === 1 && isCharacter(step[0])) {
        const driverKeys = keysFor?.(step[0]);
        return driverKeys ? pressOf(driverKeys) : this.pressesForText(step[0]);
      }
      const codes = step.flatMap((name) => {
        if (!isCharacter(name)) return name;
        return keysFor?.(name.toLowerCase()) ?? this.#keysInCombination(name);
      });
      return pressOf(codes);
    });
  }

  /** Returns the keys for a character in a combination. Case is ignored: `ctrl+C` has no Shift. */
  #keysInCombination(character: string): Step {
    const steps = this.#findSteps(character.toLowerCase());
    if (!steps) {
      const usKey = findName(character);
      const hint = usKey && `To send the key that has it on a US keyboard, write ${usKey}.`;
      throw this.#cannotType([character], hint);
    }
    if (steps.length === 1) return steps[0];
    throw new Problem(422, {
      code: "dead-key-in-combination",
      cause: `${quote(character)} is typed with a dead key, so it cannot be part of a combination.`,
      fix: "Use another key.",
    });
  }

  #findSteps(character: string): readonly Step[] | undefined {
    // The entries are reversed so that the first one for each character wins.
    this.#stepsByCharacter ??= new Map((this.#entries ?? usEntries()).toReversed());
    return WHITESPACE.get(character) ?? this.#stepsByCharacter.get(character);
  }

  #cannotType(characters: string[], hint?: string): Problem {
    const list = characters.slice(0, MAX_LISTED_CHARACTERS).map(quote).join(", ");
    const layout = this.name ? `the layout ${this.name}` : "a US keyboard";
    const fixes = this.name ? [] : ['Set "layout" to yours.'];
    if (hint) fixes.push(hint);
    return new Problem(422, {
      code: "character-not-in-layout",
      cause: `${list} cannot be typed on ${layout}.`,
      fix: fixes.join(" ") || undefined,
    });
  }
}

/** Splits `text` into the characters to type, with accents composed and each line break as `\n`. */
export function charactersOf(text: string): string[] {
  return [...text.normalize().replace(/\r\n?/g, "\n")];
}

/** Converts a step to a press. A modifier without a side becomes the left key. */
export function pressOf(step: Step): Press {
  const modifiers = [...new Set(step.filter(isModifier).map((name) => keysOf(name)[0]))];
  const keys = step.filter((name) => !isModifier(name));
  return { modifiers, bits: modifierBits(modifiers), keys };
}

function usEntries(): LayoutEntry[] {
  return [...US_PLAIN].flatMap((character, index): LayoutEntry[] => {
    const code = findName(character)!;
    return [
      [character, [[code]]],
      [US_SHIFTED[index], [["ShiftLeft", code]]],
    ];
  });
}
