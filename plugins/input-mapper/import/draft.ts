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
import type { ImportReport } from "../api/routes.ts";

/** The maximum length of a line. It leaves room for the longest command that an effect accepts. */
export const MAX_LINE_LENGTH = 12_000;
/** How many characters of a skipped line the report shows. */
const MAX_REPORTED_LENGTH = 200;

/** What an import needs besides the file. */
export interface ImportOptions {
  /** The config that the file is added to. */
  config: Config;
  /** The devices that are plugged in. */
  devices: Device[];
  /**
   * The device for each tag, such as `remote=my-remote,pad=numpad`. In the hotkey daemon
   * triggerhappy, a tag such as `<remote>` limits a line to one device.
   */
  tags?: string;
}

/** A line of a file, without its comment. */
export interface Line {
  /** Counted from 1. */
  number: number;
  text: string;
}

/** A binding, and the definition of the action that it names. */
export type BindingWithAction = [Binding, ActionConfig];

/** Stops converting the current line. The draft reports the line as skipped, with `reason`. */
export function skipLine(reason: string): never {
  throw new Problem(422, reason);
}

/** The config that an import is building, and the report of imported and skipped lines. */
export class Draft {
  readonly actions: Map<string, ActionConfig>;
  /** The settings that the file changes. */
  readonly settings: Partial<Config> = {};
  /** Messages about what the user still has to do or check. */
  readonly notes = new Set<string>();
  /** The triggerhappy tags for which the user has not chosen a device. */
  readonly unassignedTags = new Set<string>();
  #importedCount = 0;
  #skipped: ImportReport["skipped"] = [];
  #baseConfig: Config;
  #bindings = new Set<Binding>();
  #bindingsByAction = new Map<string, Binding[]>();
  #conflicts = new Conflicts();
  #isUnicode: boolean;

  /** If `isUnicode` is false, the file's encoding is unknown, and only ASCII lines are accepted. */
  constructor(baseConfig: Config, isUnicode: boolean) {
    this.actions = new Map(Object.entries(baseConfig.actions));
    this.#baseConfig = baseConfig;
    this.#isUnicode = isUnicode;
    for (const binding of baseConfig.bindings) {
      this.#conflicts.add(binding, parseInput(binding.input));
      this.#append({ ...binding });
    }
  }

  get report(): ImportReport {
    const report: ImportReport = {
      imported: this.#importedCount,
      skipped: this.#skipped.toSorted((a, b) => a.line - b.line),
    };
    if (this.notes.size > 0) report.notes = [...this.notes];
    if (this.unassignedTags.size > 0) report.tags = [...this.unassignedTags];
    return report;
  }

  get config(): Config {
    const actions = Object.fromEntries(this.actions);
    return { ...this.#baseConfig, ...this.settings, bindings: [...this.#bindings], actions };
  }

  /** Like `tryLine`, for a line that binds a key. If it succeeds, it is counted as imported. */
  importLine(line: Line, convert: () => void): void {
    if (this.tryLine(line, convert)) this.#importedCount++;
  }

  /** Calls `convert` and returns whether it succeeded. If not, the line is reported as skipped. */
  tryLine({ number, text }: Line, convert: () => void): boolean {
    try {
      if (text.length > MAX_LINE_LENGTH) {
        const fix = "Shorten it, or move a long command to a script.";
        skipLine(`The line has more than ${MAX_LINE_LENGTH} characters. ${fix}`);
      }
      if (!this.#isUnicode && /\P{ASCII}/u.test(text)) {
        skipLine("The line is not valid UTF-8. Save the file as UTF-8.");
      }
      convert();
      return true;
    } catch (error) {
      const excerpt = text.slice(0, MAX_REPORTED_LENGTH);
      this.#skipped.push({ line: number, text: excerpt, reason: messageOf(error) });
      return false;
    }
  }

  /** Removes an action that an earlier import created, together with its bindings. */
  removeAction(name: string): void {
    this.actions.delete(name);
    for (const binding of this.#bindingsByAction.get(name) ?? []) this.#bindings.delete(binding);
    this.#bindingsByAction.delete(name);
  }

  /**
   * Adds bindings and their actions. If any is invalid or conflicts, this throws and adds none.
   *
   * An action that already has bindings comes from an earlier import. The action is replaced, but
   * its bindings keep their input and device, because the user may have edited them.
   */
  addBindings(entries: BindingWithAction[]): void {
    const validated = entries.map(([binding, action]): BindingWithAction => [
      validate(bindingSchema, binding),
      validate(actionSchema, action),
    ]);
    for (const [binding] of validated) {
      const conflict = this.#conflicts.add(binding, parseInput(binding.input));
      if (conflict) skipLine(conflict);
    }
    for (const [binding, action] of validated) {
      this.actions.set(binding.action, action);
      const existing = this.#bindingsByAction.get(binding.action);
      if (!existing) this.#append(binding);
      else if (binding.on === "hold") copyTapHoldOptions(binding, existing);
    }
  }

  #append(binding: Binding): void {
    this.#bindings.add(binding);
    this.#bindingsByAction.getOrInsert(binding.action, []).push(binding);
  }
}

function copyTapHoldOptions({ rule, holdMs, typingMs }: Binding, targets: Binding[]): void {
  for (const target of targets) {
    if (target.on === "hold") Object.assign(target, { rule, holdMs, typingMs });
  }
}
