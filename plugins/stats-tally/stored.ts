import { Problem, quote } from "../../core/mod.ts";
import { type AnyTally, type Kind, kindOf, KINDS } from "./kinds.ts";
import type { TallyState } from "./stats/base_tally.ts";

/** A tally's key in the store is this prefix followed by its name. */
export const TALLY_KEY_PREFIX = "tally/";

/** The stored form of a tally. Every later release must be able to read it. */
interface StoredTally {
  version: 1;
  kind: Kind;
  state: TallyState;
  /** The latest values, in order. Always empty for the tallies that measure keys and lights. */
  recent: number[];
}

export function toStored(tally: AnyTally, recent: number[]): [key: string, stored: StoredTally] {
  const stored: StoredTally = { version: 1, kind: kindOf(tally), state: tally.toJSON(), recent };
  return [TALLY_KEY_PREFIX + tally.description, stored];
}

export function fromStored(key: string, value: unknown): { tally: AnyTally; recent: number[] } {
  const description = key.slice(TALLY_KEY_PREFIX.length);
  const { version, kind, state, recent } = value as StoredTally;
  if (version !== 1 || !Object.hasOwn(KINDS, kind)) {
    throw new Problem(500, {
      code: "tally-from-newer-version",
      cause: `The tally ${quote(description)} was stored by a newer blinkbus, and is unchanged.`,
      fix: "Upgrade blinkbus.",
    });
  }
  return { tally: new KINDS[kind].Class({ description }).load(state), recent };
}
