import type { ActionConfig, Binding, Config } from "../config.ts";
import {
  isModifier,
  isMomentary,
  keysOf,
  MODIFIER_KEYS,
  typesCharacter,
} from "../bindings/key_names.ts";
import { parseInput, parseKeys, type Step, stepId } from "../bindings/parse_input.ts";
import type { Effect } from "../effects/schema.ts";
import { ANY } from "./layers.ts";
import { modifierBits } from "./modifiers.ts";

/** The action of a binding, with the facts about its effects that the engine needs. */
export interface BoundAction {
  name: string;
  /** Whether the action holds a layer or a modifier, and so changes what other keys do. */
  modifiesKeys: boolean;
  /** Whether the action sends keys or types a text. */
  sendsKeys: boolean;
}

/** A binding's tap-hold settings. If a time is missing, the config's general setting applies. */
export interface TapHoldOptions extends Pick<Binding, "holdMs" | "typingMs"> {
  rule: NonNullable<Binding["rule"]>;
}

/**
 * The actions of one step (a key or chord) for one layer, device and application. Each is stored
 * under its binding's `on` field, such as `press` or `hold`.
 */
export interface StepActions extends Partial<Record<NonNullable<Binding["on"]>, BoundAction>> {
  /** The steps that can follow, if this step is part of a longer sequence. */
  next?: Keymap;
  /** Set together with `hold`. */
  tapHold?: TapHoldOptions;
}

/**
 * A bound step, stored under a key that can complete it. The chord `j+k` has two entries, one under
 * J and one under K, which share their `actions`. `ctrl+j` has a single entry, under J.
 */
export interface KeymapEntry {
  /** The modifiers that must be held, as a bit mask. */
  requiredBits: number;
  /** The other keys of the chord, without modifiers. */
  otherChordKeys: readonly string[];
  /** The binding's `held` keys. They must be down, but may have fired bindings of their own. */
  heldKeys: readonly string[];
  layer: string;
  device: string;
  /** In lowercase. */
  app: string;
  /** The number of keys, including modifiers and `heldKeys`. */
  keyCount: number;
  /** The number of modifiers that name a side, such as `ControlLeft`. */
  sidedModifierCount: number;
  actions: StepActions;
}

/** An input to look up, with the state that decides which bindings apply. */
export interface KeymapQuery {
  code: string;
  device: string;
  /** The modifiers that are held, as a bit mask. */
  modifierBits: number;
  /** The names of the focused application, in lowercase, longest first. */
  apps: readonly string[];
  /** The layers to search, from `Layers.searchOrder`. */
  searchOrder: readonly string[];
}

type EntryFilter = (entry: KeymapEntry) => boolean;
/** Each list is sorted with the most specific entry first. */
type EntriesByApp = Map<string, KeymapEntry[]>;
type EntriesByDevice = Map<string, EntriesByApp>;
type EntriesByLayer = Map<string, EntriesByDevice>;

/**
 * Bindings, indexed so that a lookup does not get slower as their number grows.
 *
 * Sequences form a tree of keymaps. For `g t`, the entry for G points to a second keymap, which
 * has the entry for T.
 */
export class Keymap {
  #entriesByCode = new Map<string, EntriesByLayer>();
  /** Lets bindings that differ only in `on` share one `StepActions`. */
  #stepActions = new Map<string, StepActions>();
  /** For each step that starts a sequence, the keymap of the steps that can follow. */
  #nextKeymaps = new Map<string, Keymap>();
  #chordKeys = new Set<string>();

  /** Builds the keymap of a validated config. */
  static fromConfig({ bindings, actions }: Pick<Config, "bindings" | "actions">): Keymap {
    const keymap = new Keymap();
    for (const binding of bindings) keymap.add(binding, actions);
    return keymap;
  }

  /** Adds a validated binding. `declaredActions` are the `actions` of its config. */
  add(binding: Binding, declaredActions: Config["actions"]): void {
    const { input, action: name, on = "press" } = binding;
    const steps = parseInput(input);
    const lastStep = steps.at(-1)!;
    // Each earlier step of a sequence leads one level down in the tree of keymaps.
    const lastKeymap = steps.slice(0, -1)
      .reduce<Keymap>((keymap, step) => keymap.#addSequenceStep(step, binding), this);

    const actionConfig = Object.hasOwn(declaredActions, name) ? declaredActions[name] : {};
    const action = toBoundAction(name, actionConfig);
    const actions = lastKeymap.#getOrAddStep(lastStep, binding);
    actions[on] = action;
    if (on === "hold") {
      const { rule = defaultHoldRule(action, lastStep), holdMs, typingMs } = binding;
      actions.tapHold = { rule, holdMs, typingMs };
    }
  }

  /** Whether a key is part of any chord. */
  isChordKey(code: string): boolean {
    return this.#chordKeys.has(code);
  }

  /**
   * Returns the most specific entry that matches `query` and passes `filter`. The entry with the
   * most keys wins. Ties go to the layer that is searched first, then to a binding for this device,
   * then to one for this application, and then to one that names a modifier's side.
   */
  find(query: KeymapQuery, filter: EntryFilter): KeymapEntry | undefined {
    const byLayer = this.#entriesByCode.get(query.code);
    if (!byLayer) return undefined;
    let best: KeymapEntry | undefined;
    for (const layer of query.searchOrder) {
      const byDevice = byLayer.get(layer);
      if (!byDevice) continue;
      best = searchApps(byDevice.get(query.device), query, filter, best);
      best = searchApps(byDevice.get(ANY), query, filter, best);
    }
    return best;
  }

  /** Adds a step that is not the last of its sequence, and returns the keymap for the next step. */
  #addSequenceStep(step: Step, binding: Binding): Keymap {
    const next = this.#nextKeymaps.getOrInsertComputed(stepId(step), () => new Keymap());
    this.#getOrAddStep(step, binding).next = next;
    return next;
  }

  /** Returns the actions of `step` under the binding's conditions. A new step gets its entries. */
  #getOrAddStep(step: Step, binding: Binding): StepActions {
    const { layer = ANY, device = ANY } = binding;
    const app = binding.app?.toLowerCase() ?? ANY;
    const heldKeys = binding.held ? parseInput(binding.held)[0] : [];
    const id = `${layer}\n${device}\n${app}\n${stepId(heldKeys)}\n${stepId(step)}`;
    const existing = this.#stepActions.get(id);
    if (existing) return existing;

    const actions: StepActions = {};
    this.#stepActions.set(id, actions);
    for (const lastInput of completingInputs(step)) {
      const others = step.filter((name) => name !== lastInput);
      const entry: KeymapEntry = {
        requiredBits: modifierBits(others),
        otherChordKeys: others.filter((name) => !isModifier(name)),
        heldKeys,
        layer,
        device,
        app,
        keyCount: step.length + heldKeys.length,
        sidedModifierCount: step.filter((name) => MODIFIER_KEYS.includes(name)).length,
        actions,
      };
      if (entry.otherChordKeys.length > 0) this.#chordKeys.add(lastInput);
      for (const code of keysOf(lastInput)) this.#addEntry(code, entry);
    }
    return actions;
  }

  #addEntry(code: string, entry: KeymapEntry): void {
    const entries = this.#entriesByCode
      .getOrInsertComputed(code, () => new Map())
      .getOrInsertComputed(entry.layer, () => new Map())
      .getOrInsertComputed(entry.device, () => new Map())
      .getOrInsert(entry.app, []);
    insertSorted(entries, entry);
  }
}

/** Inserts `entry` after all entries that are at least as specific, using a binary search. */
function insertSorted(entries: KeymapEntry[], entry: KeymapEntry): void {
  let low = 0;
  let high = entries.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (compareSpecificity(entries[middle], entry) >= 0) low = middle + 1;
    else high = middle;
  }
  entries.splice(low, 0, entry);
}

/** Returns a positive number if `a` is more specific than `b`, and 0 if they are equal. */
function compareSpecificity(a: KeymapEntry, b: KeymapEntry): number {
  return a.keyCount - b.keyCount || a.sidedModifierCount - b.sidedModifierCount;
}

/** Calls `searchEntries` for each name of the focused application, and then for any application. */
function searchApps(
  byApp: EntriesByApp | undefined,
  query: KeymapQuery,
  filter: EntryFilter,
  best: KeymapEntry | undefined,
): KeymapEntry | undefined {
  if (!byApp) return best;
  for (const app of query.apps) best = searchEntries(byApp.get(app), query, filter, best);
  return searchEntries(byApp.get(ANY), query, filter, best);
}

/** Returns the first matching entry that has more keys than `best`, or `best` if there is none. */
function searchEntries(
  entries: readonly KeymapEntry[] | undefined,
  query: KeymapQuery,
  filter: EntryFilter,
  best: KeymapEntry | undefined,
): KeymapEntry | undefined {
  if (!entries) return best;
  for (const entry of entries) {
    if (best && entry.keyCount <= best.keyCount) break;
    const missingModifiers = entry.requiredBits & ~query.modifierBits;
    if (missingModifiers === 0 && filter(entry)) return entry;
  }
  return best;
}

/**
 * Chooses the hold rule for a binding that names none. A layer or modifier is held in order to
 * press other keys, so another key suggests a hold. Character keys also overlap in fast typing,
 * so they need the more careful `roll`.
 */
function defaultHoldRule(action: BoundAction, step: Step): TapHoldOptions["rule"] {
  if (!action.modifiesKeys) return "alone";
  return step.every(typesCharacter) ? "roll" : "eager";
}

/** Returns the inputs of a step that can arrive last, and so complete it. */
function completingInputs(step: Step): Step {
  if (step.some(isMomentary)) return step.filter(isMomentary);
  return step.every(isModifier) ? step : step.filter((name) => !isModifier(name));
}

function toBoundAction(name: string, { do: effects = [] }: ActionConfig): BoundAction {
  return {
    name,
    modifiesKeys: effects.some(holdsLayerOrModifier),
    sendsKeys: effects.some(({ type }) => type === "keys" || type === "text"),
  };
}

function holdsLayerOrModifier(effect: Effect): boolean {
  if (effect.type === "layer") return effect.mode !== "toggle" && effect.mode !== "switch";
  if (effect.type !== "keys" || effect.mode === "tap") return false;
  return parseKeys(effect.keys).flat().every(isModifier);
}
