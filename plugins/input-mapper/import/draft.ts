import { type Device, messageOf, Problem, validate } from "../../../core/mod.ts";
import {
  type ActionConfig,
  actionSchema,
  type Binding,
  bindingSchema,
  type Config,
} from "../config.ts";
import { Conflicts } from "../conflicts.ts";
import { parseInput } from "../parse_input.ts";
import type { Imported } from "../routes.ts";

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
  readonly report: Imported = { imported: 0, skipped: [] };
  readonly actions: Map<string, ActionConfig>;
  /** The settings that the file gives. */
  readonly settings: Partial<Config> = {};
  #config: Config;
  #bindings: Binding[];
  #known: Set<string>;
  #conflicts = new Conflicts();
  #isUnicode: boolean;

  constructor(config: Config, isUnicode: boolean) {
    this.actions = new Map(Object.entries(config.actions));
    this.#config = config;
    this.#isUnicode = isUnicode;
    this.#bindings = [...config.bindings];
    this.#known = new Set(config.bindings.map(({ action }) => action));
    for (const binding of config.bindings) this.#conflicts.add(binding, parseInput(binding.input));
  }

  get config(): Config {
    const actions = Object.fromEntries(this.actions);
    return { ...this.#config, ...this.settings, bindings: this.#bindings, actions };
  }

  /** Counts a line as imported if `convert` takes it, and else reports why not. */
  take(line: Line, convert: () => void): void {
    if (this.check(line, convert)) this.report.imported++;
  }

  /** As `take`, for a line that binds nothing. */
  check({ line, text }: Line, read: () => void): boolean {
    try {
      if (!this.#isUnicode && /\P{ASCII}/u.test(text)) refuse("It is not UTF-8. Save it as UTF-8.");
      read();
      return true;
    } catch (error) {
      this.report.skipped.push({ line, text: text.slice(0, 200), reason: messageOf(error) });
      return false;
    }
  }

  /** Tells the user what is left to do. */
  note(text: string): void {
    if (!this.report.notes?.includes(text)) (this.report.notes ??= []).push(text);
  }

  /** Takes out an action that an earlier import made, with its bindings. */
  remove(name: string): void {
    this.actions.delete(name);
    if (this.#known.delete(name)) {
      this.#bindings = this.#bindings.filter(({ action }) => action !== name);
    }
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
      if (!this.#known.has(binding.action)) this.#bindings.push(binding);
      else if (binding.on === "hold") {
        const { action, rule, holdMs, typingMs } = binding;
        this.#bindings = this.#bindings
          .map((old) =>
            old.action === action && old.on === "hold" ? { ...old, rule, holdMs, typingMs } : old
          );
      }
      this.#known.add(binding.action);
    }
  }
}
