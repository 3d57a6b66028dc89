import { type Device, messageOf, Problem, validate } from "../../../core/mod.ts";
import {
  type ActionConfig,
  actionSchema,
  type Binding,
  bindingSchema,
  type Config,
} from "../config.ts";
import { Conflicts } from "../bindings/conflicts.ts";
import { parseInput } from "../bindings/parse_input.ts";
import type { Imported } from "../api/routes.ts";

/** The most characters in a line. It leaves room for the longest command that an effect takes. */
export const MAX_LINE_LENGTH = 12_000;

/** What an import adds to. */
export interface ImportOptions {
  config: Config;
  devices: Device[];
  /** Such as `remote=my-remote,pad=numpad`. */
  tags?: string;
}

/** A line of a file, without its comment. */
export interface Line {
  line: number;
  text: string;
}

/** Refuses a line. */
export function refuse(reason: string): never {
  throw new Problem(422, reason);
}

/** A config that lines are being added to, and the account of those lines. */
export class Draft {
  readonly actions: Map<string, ActionConfig>;
  /** The settings that the file gives. */
  readonly settings: Partial<Config> = {};
  /** What is left for the user to do. */
  readonly notes = new Set<string>();
  /** The device tags that were given no device. */
  readonly tags = new Set<string>();
  #imported = 0;
  #skipped: Imported["skipped"] = [];
  #config: Config;
  #bindings = new Set<Binding>();
  #bindingsByAction = new Map<string, Binding[]>();
  #conflicts = new Conflicts();
  #isUnicode: boolean;

  constructor(config: Config, isUnicode: boolean) {
    this.actions = new Map(Object.entries(config.actions));
    this.#config = config;
    this.#isUnicode = isUnicode;
    for (const binding of config.bindings) {
      this.#conflicts.add(binding, parseInput(binding.input));
      this.#append({ ...binding });
    }
  }

  get report(): Imported {
    return {
      imported: this.#imported,
      skipped: this.#skipped.toSorted((a, b) => a.line - b.line),
      ...this.notes.size > 0 && { notes: [...this.notes] },
      ...this.tags.size > 0 && { tags: [...this.tags] },
    };
  }

  get config(): Config {
    const actions = Object.fromEntries(this.actions);
    return { ...this.#config, ...this.settings, bindings: [...this.#bindings], actions };
  }

  /** Counts a line as imported if `convert` takes it, and else reports why not. */
  take(line: Line, convert: () => void): void {
    if (this.check(line, convert)) this.#imported++;
  }

  /** As `take`, for a line that binds nothing. */
  check({ line, text }: Line, read: () => void): boolean {
    try {
      if (text.length > MAX_LINE_LENGTH) {
        const fix = "Shorten it, or move a long command to a script.";
        refuse(`It has more than ${MAX_LINE_LENGTH} characters. ${fix}`);
      }
      if (!this.#isUnicode && /\P{ASCII}/u.test(text)) refuse("It is not UTF-8. Save it as UTF-8.");
      read();
      return true;
    } catch (error) {
      this.#skipped.push({ line, text: text.slice(0, 200), reason: messageOf(error) });
      return false;
    }
  }

  /** Takes out an action that an earlier import made, with its bindings. */
  remove(name: string): void {
    this.actions.delete(name);
    for (const binding of this.#bindingsByAction.get(name) ?? []) this.#bindings.delete(binding);
    this.#bindingsByAction.delete(name);
  }

  /** Adds bindings with their actions, all or none. An earlier import's keep their input and device. */
  bind(entries: [Binding, ActionConfig][]): void {
    const valid = entries
      .map(([binding, action]) =>
        [validate(bindingSchema, binding), validate(actionSchema, action)] as const
      );
    for (const [binding] of valid) {
      const conflict = this.#conflicts.add(binding, parseInput(binding.input));
      if (conflict) refuse(conflict);
    }
    for (const [binding, action] of valid) {
      this.actions.set(binding.action, action);
      const earlier = this.#bindingsByAction.get(binding.action);
      if (!earlier) this.#append(binding);
      else if (binding.on === "hold") {
        const { rule, holdMs, typingMs } = binding;
        for (const old of earlier) {
          if (old.on === "hold") Object.assign(old, { rule, holdMs, typingMs });
        }
      }
    }
  }

  #append(binding: Binding): void {
    this.#bindings.add(binding);
    this.#bindingsByAction.getOrInsert(binding.action, []).push(binding);
  }
}
