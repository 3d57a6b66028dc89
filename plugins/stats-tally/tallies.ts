import { didYouMean, Problem, quote, type State } from "../../core/mod.ts";
import { type Measurement, TallyEntry } from "./entry.ts";
import { type AnyTally, copyOf, type Kind, kindOf, KINDS } from "./kinds.ts";
import { fromStored, TALLY_KEY_PREFIX, toStored } from "./stored.ts";
import { TREND_POINTS } from "./trend.ts";

/** The maximum number of the user's tallies. The built-in ones have a separate, equal limit. */
export const MAX_TALLIES = 1000;
/** The prefix of the built-in tallies, which measure keys and lights. */
export const BUILT_IN_PREFIX = "bus.";

/** The service's tallies by name. A change by a request is stored before it becomes visible. */
export class Tallies {
  #state: State;
  #entries = new Map<string, TallyEntry>();
  #unsaved = new Set<TallyEntry>();

  constructor(state: State) {
    this.#state = state;
    for (const key of state.keys().filter((key) => key.startsWith(TALLY_KEY_PREFIX))) {
      const { tally, recent } = fromStored(key, state.get(key));
      this.#add(tally).trend.points = recent;
    }
  }

  list(): TallyEntry[] {
    return [...this.#entries.keys()].sort().map((name) => this.#entries.get(name)!);
  }

  /** Throws a 404 for an unknown name. */
  get(name: string): TallyEntry {
    const entry = this.#entries.get(name);
    if (entry) return entry;
    throw new Problem(404, {
      code: "tally-not-found",
      cause: `There is no tally ${quote(name)}.`,
      fix: didYouMean(name, this.#entries.keys()).trim() || "Post values to create it.",
    });
  }

  /** Finds or creates the tally for a measurement. Call `markUnsaved` after each change to it. */
  attach(name: string, kind: Kind, measurement: Measurement): TallyEntry {
    const entry = this.#find(name, kind) ?? this.#add(this.#create(name, kind));
    entry.measurement = measurement;
    return entry;
  }

  markUnsaved(entry: TallyEntry): void {
    this.#unsaved.add(entry);
  }

  /** Stores the tallies that events or the passing of time have changed. */
  save(): void {
    const rows = [...this.#entries.values()]
      .filter((entry) => entry.isClockRunning || this.#unsaved.has(entry))
      .map((entry) => toStoreRow(entry.upToNow(), entry.trend.points));
    if (rows.length > 0) this.#state.setMany(rows);
    this.#unsaved.clear();
  }

  /**
   * Changes a tally atomically, and creates it if necessary. `change` gets a copy, which replaces
   * the tally only after it has been stored. `change` may return values to add to the trend.
   */
  update(name: string, kind: Kind, change: (draft: AnyTally) => number[] | void): TallyEntry {
    if (name.startsWith(BUILT_IN_PREFIX)) {
      throw new Problem(422, {
        code: "tally-name-reserved",
        cause: `The name ${quote(name)} begins with "${BUILT_IN_PREFIX}", ` +
          "which is reserved for the service's own measurements.",
        fix: "Choose another name.",
      });
    }
    const existing = this.#find(name, kind);
    const draft = existing ? copyOf(existing.tally) : this.#create(name, kind);
    const added = change(draft) ?? [];
    const recent = [...existing?.trend.points ?? [], ...added.slice(-TREND_POINTS)]
      .slice(-TREND_POINTS);
    this.#state.set(...toStoreRow(draft, recent));
    const entry = existing ?? this.#add(draft);
    entry.tally = draft;
    entry.trend.points = recent;
    return entry;
  }

  /** Empties a tally and keeps its kind. */
  reset(name: string): TallyEntry {
    const entry = this.get(name);
    const empty = new KINDS[kindOf(entry.tally)].Class({ description: name });
    this.#state.set(...toStoreRow(empty, []));
    entry.restart(empty);
    return entry;
  }

  /**
   * Deletes a tally. A tally that is fed by events would reappear at once, so it is only emptied.
   */
  delete(name: string): void {
    if (this.get(name).measurement) {
      this.reset(name);
      return;
    }
    this.#state.delete(TALLY_KEY_PREFIX + name);
    this.#entries.delete(name);
  }

  /** Returns the tally if it exists. Throws if it has another kind. */
  #find(name: string, kind: Kind): TallyEntry | undefined {
    const entry = this.#entries.get(name);
    const actual = entry ? kindOf(entry.tally) : kind;
    if (actual === kind) return entry;
    throw new Problem(422, {
      code: "tally-kind-mismatch",
      cause: `The tally ${quote(name)} is ${actual} and takes ${KINDS[actual].body}, ` +
        `but a ${kind} tally is needed.`,
      fix: "Use another name, or delete the tally first.",
    });
  }

  #create(name: string, kind: Kind): AnyTally {
    const sharingLimit = [...this.#entries.keys()]
      .filter((other) => other.startsWith(BUILT_IN_PREFIX) === name.startsWith(BUILT_IN_PREFIX));
    if (sharingLimit.length < MAX_TALLIES) return new KINDS[kind].Class({ description: name });
    throw new Problem(422, {
      code: "too-many-tallies",
      cause: `Cannot add ${quote(name)}: the limit is ${MAX_TALLIES} tallies.`,
      fix: "Delete one first.",
    });
  }

  #add(tally: AnyTally): TallyEntry {
    return this.#entries.getOrInsert(tally.description, new TallyEntry(tally));
  }
}

/** The trend of a built-in tally is never stored, because it would reveal the rhythm of typing. */
function toStoreRow(tally: AnyTally, recent: number[]): [key: string, value: unknown] {
  return toStored(tally, tally.description.startsWith(BUILT_IN_PREFIX) ? [] : recent);
}
