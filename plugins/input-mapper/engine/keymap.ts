import type { ActionConfig, Binding, Config } from "../config.ts";
import { isModifier, isMomentary, keysOf, MODIFIER_KEYS, typesCharacter } from "../key_names.ts";
import { parseInput, parseKeys, type Step, stepId } from "../parse_input.ts";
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
export interface Outcome extends Partial<Record<NonNullable<Binding["on"]>, Target>> {
  /** The steps that may follow, if this one starts a sequence. */
  next?: Keymap;
  /** How its hold is told from a press. */
  holding?: Pick<Binding, "holdMs" | "typingMs"> & Required<Pick<Binding, "rule">>;
}

/** A step as seen from the input that completes it. */
export interface Rule {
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
  outcome: Outcome;
}

/** An input, and the circumstances in which it came. */
export interface Occasion {
  code: string;
  device: string;
  modifiers: number;
  /** The names of the focused application, in lowercase. */
  apps: readonly string[];
  /** Where to look for a binding, as `Layers` has it. */
  scopes: readonly string[];
}

const NONE: readonly Rule[] = [];

/** Bindings, indexed so that the cost of a look-up does not grow with their number. */
export class Keymap {
  /** By input, layer and device; the most specific first. */
  #rules = new Map<string, Map<string, Map<string, Rule[]>>>();
  #outcomes = new Map<string, Outcome>();
  #followers = new Map<string, Keymap>();
  #chordKeys = new Set<string>();

  /** Indexes a valid config. */
  static of({ bindings, actions }: Pick<Config, "bindings" | "actions">): Keymap {
    const root = new Keymap();
    const declared = new Map(Object.entries(actions));
    for (const binding of bindings) {
      const { input, action, on = "press" } = binding;
      const steps = [...parseInput(input)];
      const last = steps.pop()!;
      let keymap = root;
      for (const step of steps) {
        const next = keymap.#followers.getOrInsertComputed(stepId(step), () => new Keymap());
        keymap.#outcome(step, binding).next = next;
        keymap = next;
      }
      const outcome = keymap.#outcome(last, binding);
      const { modifies } = outcome[on] = targetOf(action, declared.get(action));
      if (on !== "hold") continue;
      const usual = !modifies ? "alone" : last.every(typesCharacter) ? "roll" : "eager";
      const { rule = usual, holdMs, typingMs } = binding;
      outcome.holding = { rule, holdMs, typingMs };
    }
    return root;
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
    accepts: (rule: Rule) => boolean,
  ): Rule | undefined {
    const byLayer = this.#rules.get(occasion.code);
    if (!byLayer) return;
    let best: Rule | undefined;
    for (const scope of occasion.scopes) {
      const byDevice = byLayer.get(scope);
      if (!byDevice) continue;
      best = better(best, byDevice.get(occasion.device) ?? NONE, occasion, accepts);
      best = better(best, byDevice.get(ANY) ?? NONE, occasion, accepts);
    }
    return best;
  }

  #outcome(step: Step, binding: Binding): Outcome {
    const { layer = ANY, device = ANY, app: named = ANY } = binding;
    const held = binding.held ? parseInput(binding.held)[0] : [];
    const app = named.toLowerCase();
    return this.#outcomes.getOrInsertComputed(
      `${layer}\n${device}\n${app}\n${stepId(held)}\n${stepId(step)}`,
      () => {
        const outcome: Outcome = {};
        const sided = step.filter((name) => MODIFIER_KEYS.includes(name)).length;
        for (const trigger of triggersOf(step)) {
          const others = step.filter((name) => name !== trigger);
          const partners = others.filter((name) => !isModifier(name));
          const modifiers = neededBits(others);
          if (partners.length > 0) this.#chordKeys.add(trigger);
          for (const code of keysOf(trigger)) {
            const byDevice = this.#rules.getOrInsertComputed(code, () => new Map())
              .getOrInsertComputed(layer, () => new Map());
            const rules = byDevice.getOrInsert(device, []);
            const size = step.length + held.length;
            rules.push({ modifiers, partners, held, layer, device, app, size, sided, outcome });
            rules.sort((a, b) =>
              b.size - a.size || b.app.length - a.app.length || b.sided - a.sided
            );
          }
        }
        return outcome;
      },
    );
  }
}

function better(
  best: Rule | undefined,
  rules: readonly Rule[],
  { modifiers, apps }: Occasion,
  accepts: (rule: Rule) => boolean,
): Rule | undefined {
  for (const rule of rules) {
    if (best && rule.size <= best.size) break;
    if (rule.app !== ANY && !apps.includes(rule.app)) continue;
    if ((rule.modifiers & ~modifiers) === 0 && accepts(rule)) return rule;
  }
  return best;
}

/** The inputs that may be the last of a step to arrive. */
function triggersOf(step: Step): Step {
  if (step.some(isMomentary)) return step.filter(isMomentary);
  return step.every(isModifier) ? step : step.filter((name) => !isModifier(name));
}

function targetOf(action: string, { do: effects = [] }: ActionConfig = {}): Target {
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
