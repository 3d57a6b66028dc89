import type { ActionConfig, Binding, Config } from "../config.ts";
import {
  isModifier,
  isMomentary,
  keysOf,
  MODIFIER_KEYS,
  typesCharacter,
} from "../bindings/key_names.ts";
import { parseInput, parseKeys, type Step, stepId } from "../bindings/parse_input.ts";
import { ANY } from "./layers.ts";
import { neededBits } from "./modifiers.ts";

/** The action at the end of a binding, and what the engine must know of it. */
export interface Target {
  action: string;
  /** It changes what other keys do while it is held, as a layer or a modifier does. */
  modifies: boolean;
  /** It sends keys. */
  types: boolean;
}

/** All that one step does in one layer, on one device and in one application. */
export interface StepActions extends Partial<Record<NonNullable<Binding["on"]>, Target>> {
  /** The steps that may follow, if this one starts a sequence. */
  next?: Keymap;
  /** How its hold is told from a press. */
  holding?: Pick<Binding, "holdMs" | "typingMs"> & Required<Pick<Binding, "rule">>;
}

/** A step as seen from the input that completes it. */
export interface KeymapEntry {
  modifiers: number;
  /** The rest of its chord. */
  partners: readonly string[];
  /** The keys that must be down, whatever they have done. */
  held: readonly string[];
  layer: string;
  device: string;
  /** In lowercase. */
  app: string;
  size: number;
  /** How many of its modifiers name a side. */
  sided: number;
  outcome: StepActions;
}

/** An input, and the circumstances in which it came. */
export interface Occasion {
  code: string;
  device: string;
  modifiers: number;
  /** The names of the focused application, in lowercase, the longest first. */
  apps: readonly string[];
  /** Where to look for a binding, as `Layers` has it. */
  scopes: readonly string[];
}

type RulesByApp = Map<string, KeymapEntry[]>;

/** Bindings, indexed so that the cost of a look-up does not grow with their number. */
export class Keymap {
  /** By input, layer, device and application; the most specific first. */
  #rules = new Map<string, Map<string, Map<string, RulesByApp>>>();
  #outcomes = new Map<string, StepActions>();
  #followers = new Map<string, Keymap>();
  #chordKeys = new Set<string>();

  /** Indexes a valid config. */
  static of({ bindings, actions }: Pick<Config, "bindings" | "actions">): Keymap {
    const keymap = new Keymap();
    for (const binding of bindings) keymap.add(binding, actions);
    return keymap;
  }

  /** Adds a valid binding. `actions` are the declared actions of its config. */
  add(binding: Binding, actions: Config["actions"]): void {
    const { input, action, on = "press" } = binding;
    const steps = parseInput(input);
    const last = steps.at(-1)!;
    const keymap = steps.slice(0, -1)
      .reduce<Keymap>((keymap, step) => keymap.#addPrefix(step, binding), this);
    const outcome = keymap.#outcome(last, binding);
    const target = targetOf(action, Object.hasOwn(actions, action) ? actions[action] : {});
    outcome[on] = target;
    if (on !== "hold") return;
    const { rule = defaultHoldRule(target, last), holdMs, typingMs } = binding;
    outcome.holding = { rule, holdMs, typingMs };
  }

  /** Whether a key is part of any chord. */
  inChord(code: string): boolean {
    return this.#chordKeys.has(code);
  }

  /**
   * The most specific rule that `accepts` takes: the one with the most keys, then of the earliest
   * scope, then for this very device, then for this very application.
   */
  find(
    occasion: Occasion,
    accepts: (rule: KeymapEntry) => boolean,
  ): KeymapEntry | undefined {
    const byLayer = this.#rules.get(occasion.code);
    if (!byLayer) return;
    let best: KeymapEntry | undefined;
    for (const scope of occasion.scopes) {
      const byDevice = byLayer.get(scope);
      if (!byDevice) continue;
      best = betterByApp(best, byDevice.get(occasion.device), occasion, accepts);
      best = betterByApp(best, byDevice.get(ANY), occasion, accepts);
    }
    return best;
  }

  /** Makes `step` the start of a sequence, and returns the keymap of the steps that follow. */
  #addPrefix(step: Step, binding: Binding): Keymap {
    const next = this.#followers.getOrInsertComputed(stepId(step), () => new Keymap());
    this.#outcome(step, binding).next = next;
    return next;
  }

  #outcome(step: Step, binding: Binding): StepActions {
    const { layer = ANY, device = ANY, app: named = ANY } = binding;
    const held = binding.held ? parseInput(binding.held)[0] : [];
    const app = named.toLowerCase();
    return this.#outcomes.getOrInsertComputed(
      `${layer}\n${device}\n${app}\n${stepId(held)}\n${stepId(step)}`,
      () => {
        const outcome: StepActions = {};
        const sided = step.filter((name) => MODIFIER_KEYS.includes(name)).length;
        for (const trigger of triggersOf(step)) {
          const others = step.filter((name) => name !== trigger);
          const partners = others.filter((name) => !isModifier(name));
          const modifiers = neededBits(others);
          if (partners.length > 0) this.#chordKeys.add(trigger);
          for (const code of keysOf(trigger)) {
            const rules = this.#rules.getOrInsertComputed(code, () => new Map())
              .getOrInsertComputed(layer, () => new Map())
              .getOrInsertComputed(device, () => new Map())
              .getOrInsert(app, []);
            const size = step.length + held.length;
            insert(rules, { modifiers, partners, held, layer, device, app, size, sided, outcome });
          }
        }
        return outcome;
      },
    );
  }
}

/** Inserts `rule` after those that have more keys, or as many and no fewer sided modifiers. */
function insert(rules: KeymapEntry[], rule: KeymapEntry): void {
  let [low, high] = [0, rules.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = rules[middle].size - rule.size || rules[middle].sided - rule.sided;
    if (order >= 0) low = middle + 1;
    else high = middle;
  }
  rules.splice(low, 0, rule);
}

function betterByApp(
  best: KeymapEntry | undefined,
  byApp: RulesByApp | undefined,
  { modifiers, apps }: Occasion,
  accepts: (rule: KeymapEntry) => boolean,
): KeymapEntry | undefined {
  if (!byApp) return best;
  for (const app of apps) best = better(best, byApp.get(app), modifiers, accepts);
  return better(best, byApp.get(ANY), modifiers, accepts);
}

/** The first of `rules` that applies and has more keys than `best`, or else `best`. */
function better(
  best: KeymapEntry | undefined,
  rules: readonly KeymapEntry[] | undefined,
  modifiers: number,
  accepts: (rule: KeymapEntry) => boolean,
): KeymapEntry | undefined {
  if (!rules) return best;
  for (const rule of rules) {
    if (best && rule.size <= best.size) break;
    if ((rule.modifiers & ~modifiers) === 0 && accepts(rule)) return rule;
  }
  return best;
}

function defaultHoldRule({ modifies }: Target, step: Step): NonNullable<Binding["rule"]> {
  if (!modifies) return "alone";
  return step.every(typesCharacter) ? "roll" : "eager";
}

/** The inputs that may be the last of a step to arrive. */
function triggersOf(step: Step): Step {
  if (step.some(isMomentary)) return step.filter(isMomentary);
  return step.every(isModifier) ? step : step.filter((name) => !isModifier(name));
}

function targetOf(action: string, { do: effects = [] }: ActionConfig): Target {
  const modifies = effects.some((effect) =>
    effect.type === "layer" && effect.mode !== "toggle" && effect.mode !== "switch" ||
    effect.type === "keys" && effect.mode !== "tap" &&
      parseKeys(effect.keys).flat().every(isModifier)
  );
  return {
    action,
    modifies,
    types: effects.some(({ type }) => type === "keys" || type === "text"),
  };
}
