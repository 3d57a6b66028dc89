import {
  didYouMean,
  forEachInSlices,
  inputsOfAbsolute,
  inputsOfRelative,
  inputsOfSwitch,
  type PluginContext,
  type PluginStatus,
  quote,
} from "../../../core/mod.ts";
import type { Binding, Config } from "../config.ts";
import { refusalWarnings } from "../effects/values/unsafe_effects.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { type LayoutChoice, needsLayout, typingErrors } from "../layout/choice.ts";
import type { Layout } from "../layout/layout.ts";
import { parseInput } from "../bindings/parse_input.ts";
import type { Warning } from "../api/routes.ts";

/** How long devices and other plugins are given to appear, before their absence is logged. */
export const SETTLE_MS = 3000;
/** How many warnings are logged at a time, and how many get a suggestion, which is slow to find. */
const MAX_LOGGED = 20;
/** How often one action's firings in vain are logged. */
const IN_VAIN_MS = 10_000;

/** The inputs of every axis and switch that Linux can number. */
const CONTROLS = [inputsOfRelative, inputsOfAbsolute, inputsOfSwitch]
  .flatMap((inputsOf) => Array.from({ length: 64 }, (_, number) => inputsOf(number)).flat());

/** The plugin whose action `name` looks like. */
export function pluginOf(name: string, plugins: PluginStatus[]): PluginStatus | undefined {
  return plugins.find(({ id }) => name[id.length] === "." && name.startsWith(id));
}

/** Finds the bindings that can do nothing, and says why. It names no input: that may be private. */
export class Diagnosis {
  /** The actions that a program has polled, which therefore need no effect. */
  readonly polled = new Set<string>();
  #ctx: PluginContext<Config>;
  #layout: LayoutChoice;
  /** The last result of `#layoutWarnings`, and what it was worked out from. */
  #untypable: { actions: Config["actions"]; layout: Layout; warnings: Warning[] } | undefined;
  #logged = new Set<string>();
  #inVainAt = new Map<string, number>();
  #guesses = new Map<string, string>();
  #real: string[] | undefined;
  #review: Disposable | undefined;

  constructor(ctx: PluginContext<Config>, layout: LayoutChoice) {
    this.#layout = layout;
    this.#ctx = ctx;
    for (const topic of ["device.added", "device.removed", "plugin.*", "action.changed"]) {
      ctx.on(topic, () => {
        this.#real = undefined;
        this.#guesses.clear();
        this.#reviewSoon();
      });
    }
    this.#log(refusalWarnings(ctx.config.actions));
    this.#reviewSoon();
  }

  /** Finds what is wrong now. A large config is examined in slices, so as not to hold up keys. */
  async findWarnings(): Promise<Warning[]> {
    const { actions, bindings } = this.#ctx.config;
    const plugins = this.#ctx.plugins.list();
    const layers = new Set<string>();
    await forEachInSlices(Object.values(actions), (action) => {
      for (const effect of action.do ?? []) if ("layer" in effect) layers.add(effect.layer);
    });
    const messagesByAction = new Map<string, Set<string | undefined>>();
    await forEachInSlices(bindings, (binding) => {
      const messages = messagesByAction.getOrInsertComputed(
        binding.action,
        (action) => new Set([this.#faultOf(action, plugins) ?? this.#doubtAbout(action)]),
      );
      messages.add(this.#obstacleTo(binding, layers, plugins));
    });
    const warnings = refusalWarnings(actions);
    await forEachInSlices(messagesByAction, ([action, messages]) => {
      for (const message of messages) if (message) warnings.push({ action, message });
    });
    return warnings.concat(await this.#layoutWarnings(actions));
  }

  /** Logs what is newly wrong with a config that has just been saved. */
  async followConfig(): Promise<void> {
    this.#guesses.clear();
    this.#real = undefined;
    this.#inVainAt.clear();
    this.#log(await this.findWarnings());
  }

  /** Logs why firing `action` did nothing, if it has a fault. */
  logNoEffect(action: string): void {
    const now = performance.now();
    if (now - (this.#inVainAt.get(action) ?? -Infinity) < IN_VAIN_MS) return;
    this.#inVainAt.set(action, now);
    const fault = this.#faultOf(action, this.#ctx.plugins.list());
    if (fault) this.#ctx.log(`${action} did nothing: ${fault}`, "warn");
  }

  async #layoutWarnings(actions: Config["actions"]): Promise<Warning[]> {
    const { current: layout, failure, typesAnyText } = this.#layout;
    const known = this.#untypable;
    if (!failure && known?.actions === actions && known.layout === layout) return known.warnings;
    const warnings: Warning[] = [];
    await forEachInSlices(Object.keys(actions), (action) => {
      const effects = actions[action].do ?? [];
      const messages = failure
        ? [effects.some(needsLayout) && `It sends US keys. ${failure}`]
        : typingErrors(action, actions[action], layout, typesAnyText).map(({ message }) => message);
      for (const message of messages) if (message) warnings.push({ action, message });
    });
    if (!failure) this.#untypable = { actions, layout, warnings };
    return warnings;
  }

  #reviewSoon(): void {
    if (this.#ctx.config.bindings.length === 0) return;
    this.#review ??= this.#ctx.after(SETTLE_MS, async () => {
      this.#review = undefined;
      this.#log(await this.findWarnings());
    });
  }

  #log(warnings: Warning[]): void {
    const lines = new Set(warnings.map(({ action, message }) => `${action}: ${message}`));
    const news = [...lines.difference(this.#logged)];
    this.#logged = lines;
    for (const line of news.slice(0, MAX_LOGGED)) this.#ctx.log(line, "warn");
    if (news.length <= MAX_LOGGED) return;
    this.#ctx.log(`${news.length - MAX_LOGGED} more warnings are on the mapper's page.`, "warn");
  }

  #faultOf(name: string, plugins: PluginStatus[]): string | undefined {
    const { actions, config, id } = this.#ctx;
    const offered = actions.get(name);
    if (offered?.enabled === false) return "The action is disabled. Enable it under Actions.";
    if (offered && offered.owner !== id || config.actions[name]?.do?.length) return;
    const plugin = pluginOf(name, plugins);
    if (plugin && plugin.state !== "running") return absenceOf(plugin);
    if (offered || this.polled.has(name)) return;
    return `There is no such action.${this.#guess(name)}`;
  }

  #doubtAbout(name: string): string | undefined {
    const { actions, config, id } = this.#ctx;
    if (Object.hasOwn(config.actions, name) || this.polled.has(name)) return;
    if (actions.get(name)?.owner !== id) return;
    const fix = this.#guess(name) || " Give it an effect, or a title if that is all you want.";
    return `No plugin offers this action, so it only fires action.fired.${fix}`;
  }

  #obstacleTo(
    { device, layer: named, input }: Binding,
    layers: Set<string>,
    plugins: PluginStatus[],
  ): string | undefined {
    const { scanners } = this.#ctx.config;
    if (device && !this.#ctx.devices.get(device)) {
      const guess = this.#guess(device, () => this.#ctx.devices.list().map(({ id }) => id));
      return `The device ${quote(device)} is not plugged in.${guess}`;
    }
    const layer = named?.split("+").find((name) => name !== DEFAULT_LAYER && !layers.has(name));
    if (layer) {
      return `No action turns on the layer ${quote(layer)}.${this.#guess(layer, () => layers)}`;
    }
    if (/scan:/i.test(input) && !Object.keys(scanners).some((id) => id === (device ?? id))) {
      return `${
        device ? `The device ${quote(device)} is not` : "No device is"
      } marked as a scanner.`;
    }
    const control = input.includes(":") &&
      parseInput(input)[0].find((name) => /^(Dial|Axis|Switch):/.test(name));
    if (control && !CONTROLS.includes(control)) {
      return `There is no input ${quote(control)}.${this.#guess(control, () => CONTROLS)}`;
    }
    const source = /gesture:/i.test(input) && plugins.find(({ role }) => role === "gestures");
    return source && source.state !== "running" ? absenceOf(source) : undefined;
  }

  #guess(
    name: string,
    among: () => Iterable<string> = () => this.#real ??= this.#realActions(),
  ): string {
    if (this.#guesses.size >= MAX_LOGGED) return this.#guesses.get(name) ?? "";
    return this.#guesses.getOrInsertComputed(name, () => didYouMean(name, among()));
  }

  #realActions(): string[] {
    const { actions, config, id } = this.#ctx;
    const others = actions.list().filter(({ owner }) => owner !== id).map(({ name }) => name);
    return [...others, ...Object.keys(config.actions).slice(0, 100)];
  }
}

function absenceOf({ id, state }: PluginStatus): string {
  return `The plugin ${id} ${
    state === "failed" ? "has failed. See its page." : "is off. Turn it on."
  }`;
}
