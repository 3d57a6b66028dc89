import {
  didYouMean,
  inputsOfAbsolute,
  inputsOfRelative,
  inputsOfSwitch,
  type PluginContext,
  type PluginStatus,
  quote,
} from "../../../core/mod.ts";
import { parseInput } from "../bindings/parse_input.ts";
import type { Binding, Config } from "../config.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";

/** A "Did you mean" suggestion is slow to find, so only this many unknown names get one. */
const MAX_SUGGESTIONS = 20;
/** For the same reason, only this many of the declared actions can be suggested. */
const MAX_DECLARED_CANDIDATES = 100;
/** Linux numbers each kind of axis and switch from 0 to less than this. */
const CONTROL_NUMBERS = 64;

/** The input names of every dial, axis and switch that Linux can report. */
const CONTROL_INPUTS = [inputsOfRelative, inputsOfAbsolute, inputsOfSwitch].flatMap((inputsOf) =>
  Array.from({ length: CONTROL_NUMBERS }, (_, number) => inputsOf(number)).flat()
);

/** For an action's name of the form `ID.NAME`, returns the plugin with that id, if there is one. */
export function pluginNamedBy(action: string, plugins: PluginStatus[]): PluginStatus | undefined {
  return plugins.find(({ id }) => action[id.length] === "." && action.startsWith(id));
}

/**
 * Finds out why a binding cannot work. Each `check` method returns a warning, or undefined if it
 * finds no problem. Warnings never name a bound key or scan, because that may be private.
 */
export class BindingChecks {
  #ctx: PluginContext<Config>;
  #polledActions: ReadonlySet<string>;
  /** The "Did you mean" sentence for each unknown name. It is empty if no name is similar. */
  #suggestions = new Map<string, string>();
  #actionCandidates: string[] | undefined;

  constructor(ctx: PluginContext<Config>, polledActions: ReadonlySet<string>) {
    this.#ctx = ctx;
    this.#polledActions = polledActions;
  }

  /** Clears the cached suggestions. Call this when a device, plugin, action or config changes. */
  clearSuggestions(): void {
    this.#suggestions.clear();
    this.#actionCandidates = undefined;
  }

  /** Warns if an action is disabled, belongs to a plugin that is not running, or does not exist. */
  checkActionCanRun(name: string, plugins: PluginStatus[]): string | undefined {
    const { actions, config, id } = this.#ctx;
    const registered = actions.get(name);
    if (registered?.enabled === false) return "The action is disabled. Enable it under Actions.";
    if (registered && registered.owner !== id) return undefined;
    const hasEffects = Boolean(config.actions[name]?.do?.length);
    if (hasEffects) return undefined;
    const plugin = pluginNamedBy(name, plugins);
    if (plugin && plugin.state !== "running") return notRunningWarning(plugin);
    if (registered || this.#polledActions.has(name)) return undefined;
    return `There is no such action.${this.#suggestAction(name)}`;
  }

  /** Warns if an action exists only because a binding names it, which is often a typing mistake. */
  checkActionIsDeclared(name: string): string | undefined {
    const { actions, config, id } = this.#ctx;
    if (Object.hasOwn(config.actions, name) || this.#polledActions.has(name)) return undefined;
    if (actions.get(name)?.owner !== id) return undefined;
    const fix = this.#suggestAction(name) ||
      " Give it an effect, or give it a title if you only want the event.";
    return `No plugin offers this action, so it only fires action.fired.${fix}`;
  }

  /** Warns if a binding's input cannot happen. `reachableLayers` are those that an effect names. */
  checkInput(
    binding: Binding,
    reachableLayers: Set<string>,
    plugins: PluginStatus[],
  ): string | undefined {
    return this.#checkDevice(binding) ??
      this.#checkLayers(binding, reachableLayers) ??
      this.#checkScanner(binding) ??
      this.#checkControl(binding) ??
      checkGesture(binding, plugins);
  }

  #checkDevice({ device }: Binding): string | undefined {
    const { devices } = this.#ctx;
    if (!device || devices.get(device)) return undefined;
    const suggestion = this.#suggest(device, () => devices.list().map(({ id }) => id));
    return `The device ${quote(device)} is not plugged in.${suggestion}`;
  }

  #checkLayers({ layer }: Binding, reachableLayers: Set<string>): string | undefined {
    const unreachable = layer?.split("+")
      .find((name) => name !== DEFAULT_LAYER && !reachableLayers.has(name));
    if (!unreachable) return undefined;
    const suggestion = this.#suggest(unreachable, () => reachableLayers);
    return `No action turns on the layer ${quote(unreachable)}.${suggestion}`;
  }

  #checkScanner({ input, device }: Binding): string | undefined {
    if (!/scan:/i.test(input)) return undefined;
    const { scanners } = this.#ctx.config;
    if (device) {
      if (Object.hasOwn(scanners, device)) return undefined;
      return `The device ${quote(device)} is not marked as a scanner.`;
    }
    return Object.keys(scanners).length > 0 ? undefined : "No device is marked as a scanner.";
  }

  /** Warns if a binding names a control (a dial, an axis or a switch) that does not exist. */
  #checkControl({ input }: Binding): string | undefined {
    // Most inputs are plain keys, which have no colon and need not be parsed.
    if (!input.includes(":")) return undefined;
    const control = parseInput(input)[0].find((name) => /^(Dial|Axis|Switch):/.test(name));
    if (!control || CONTROL_INPUTS.includes(control)) return undefined;
    return `There is no input ${quote(control)}.${this.#suggest(control, () => CONTROL_INPUTS)}`;
  }

  /** Returns a "Did you mean" sentence with a leading space, or an empty string. */
  #suggest(name: string, getCandidates: () => Iterable<string>): string {
    if (this.#suggestions.size >= MAX_SUGGESTIONS) return this.#suggestions.get(name) ?? "";
    return this.#suggestions.getOrInsertComputed(name, () => didYouMean(name, getCandidates()));
  }

  #suggestAction(name: string): string {
    return this.#suggest(name, () => {
      this.#actionCandidates ??= this.#listActionCandidates();
      return this.#actionCandidates;
    });
  }

  /** Lists other plugins' actions and the declared actions, but not those that are only bound. */
  #listActionCandidates(): string[] {
    const { actions, config, id } = this.#ctx;
    const ofOthers = actions.list().filter(({ owner }) => owner !== id).map(({ name }) => name);
    return [...ofOthers, ...Object.keys(config.actions).slice(0, MAX_DECLARED_CANDIDATES)];
  }
}

function checkGesture({ input }: Binding, plugins: PluginStatus[]): string | undefined {
  if (!/gesture:/i.test(input)) return undefined;
  const plugin = plugins.find(({ role }) => role === "gestures");
  return plugin && plugin.state !== "running" ? notRunningWarning(plugin) : undefined;
}

function notRunningWarning({ id, state }: PluginStatus): string {
  if (state === "failed") return `The plugin ${id} has failed. See its page.`;
  return `The plugin ${id} is off. Turn it on.`;
}
