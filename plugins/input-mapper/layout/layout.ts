import { Problem, quote } from "../../../core/mod.ts";
import { neededBits } from "../engine/modifiers.ts";
import { findName, isCharacter, isModifier, keysOf } from "../bindings/key_names.ts";
import { parseKeys, type Step } from "../bindings/parse_input.ts";
import { readBack, type Readings, spell } from "./read_back.ts";

/** Keys to press together: the modifier keys, also as bits, and the others. */
export interface Press {
  modifiers: readonly string[];
  bits: number;
  keys: readonly string[];
}

/** A character, and steps that type it. One that needs a dead key has two. */
export type Spelling = readonly [string, readonly Step[]];

type Table = ReadonlyMap<string, readonly Step[]>;

const US_PLAIN = "`1234567890-=[]\\;',./abcdefghijklmnopqrstuvwxyz";
const US_SHIFTED = '~!@#$%^&*()_+{}|:"<>?ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const EVERYWHERE: Table = new Map([[" ", [["Space"]]], ["\n", [["Enter"]]], ["\t", [["Tab"]]]]);

/** Which keys type which characters on the user's desktop. */
export class Layout {
  /** Undefined for the US keys that are sent while no layout is set. */
  readonly name: string | undefined;
  #spellings: readonly Spelling[] | undefined;
  #table: Table | undefined;
  #readings: Readings | undefined;

  /** Of the `spellings` of one character, the first is sent. */
  constructor(name?: string, spellings?: readonly Spelling[]) {
    this.name = name;
    this.#spellings = spellings;
  }

  /** The text that a scanner has typed with `steps`. */
  read(steps: readonly Step[]): string {
    this.#readings ??= new Map(
      (this.#spellings ?? usSpellings()).map(([character, steps]) => [spell(steps), character]),
    );
    return readBack(steps, this.#readings);
  }

  /** The presses that type `text`, or a 422 that names what cannot be typed. */
  text(text: string): Press[] {
    const characters = charactersOf(text);
    const missing = [...new Set(characters)].filter((character) => !this.#find(character));
    if (missing.length > 0) throw this.#refuse(missing);
    return characters.flatMap((character) => this.#find(character)!).map(pressOf);
  }

  /** The presses of a `keys` effect, or a 422. What `keysFor` knows of a character comes first. */
  keys(keys: string, keysFor?: (character: string) => Step | undefined): Press[] {
    return parseKeys(keys).flatMap((step) => {
      if (step.length === 1 && isCharacter(step[0])) {
        const known = keysFor?.(step[0]);
        return known ? pressOf(known) : this.text(step[0]);
      }
      return pressOf(
        step.flatMap((name) =>
          isCharacter(name) ? keysFor?.(name.toLowerCase()) ?? this.#keysOf(name) : name
        ),
      );
    });
  }

  /** In a combination a capital is only the name on the key: `ctrl+C` has no Shift. */
  #keysOf(character: string): Step {
    const steps = this.#find(character.toLowerCase());
    if (steps?.length === 1) return steps[0];
    if (!steps) {
      const place = findName(character);
      const fix = place ? ` For the key at its US place, write ${place}.` : "";
      throw new Problem(422, this.#refuse([character]).message + fix);
    }
    throw new Problem(422, `${quote(character)} takes a dead key, so it goes with no other key.`);
  }

  #find(character: string): readonly Step[] | undefined {
    this.#table ??= new Map((this.#spellings ?? usSpellings()).toReversed());
    return EVERYWHERE.get(character) ?? this.#table.get(character);
  }

  #refuse(characters: string[]): Problem {
    const named = characters.slice(0, 10).map((character) => quote(character)).join(", ");
    const where = this.name ? `the layout ${this.name}.` : 'a US keyboard. Set "layout" to yours.';
    return new Problem(422, `${named} cannot be typed on ${where}`);
  }
}

/** The characters that are typed for `text`. */
export function charactersOf(text: string): string[] {
  return [...text.normalize().replace(/\r\n?/g, "\n")];
}

/** The press of one step. */
export function pressOf(step: Step): Press {
  const modifiers = [...new Set(step.filter(isModifier).map((name) => keysOf(name)[0]))];
  return { modifiers, bits: neededBits(modifiers), keys: step.filter((name) => !isModifier(name)) };
}

function usSpellings(): Spelling[] {
  return [...US_PLAIN].flatMap((character, index): Spelling[] => {
    const code = findName(character)!;
    return [[character, [[code]]], [US_SHIFTED[index], [["ShiftLeft", code]]]];
  });
}
