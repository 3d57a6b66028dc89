import {
  type FieldError,
  forEachInSlices,
  messageOf,
  type PluginContext,
  Problem,
  throwIfInvalid,
} from "../../../core/mod.ts";
import { type ActionConfig, type Config, layoutName } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import { isCharacter } from "../bindings/key_names.ts";
import { parseKeys } from "../bindings/parse_input.ts";
import { Layout } from "./layout.ts";
import type LayoutReader from "./xkb.ts";

const LAYOUT_READER = import.meta.resolve("./xkb.ts");
/** Layouts are cached so that switching between them is immediate. */
const MAX_CACHED_LAYOUTS = 4;

/** A layout, or the message that says why it could not be loaded. */
type LayoutOrError = Layout | string;

/** Whether the keys that `effect` sends depend on the layout. */
export function needsLayout(effect: Effect): boolean {
  if (effect.type === "keys") return parseKeys(effect.keys).flat().some(isCharacter);
  return effect.type === "text";
}

/**
 * Returns an error for each effect of the action `name` that `layout` cannot type. Texts are not
 * reported if `typesAnyText` says that the driver can type them without a layout.
 */
export function typingErrors(
  name: string,
  { do: effects = [] }: ActionConfig,
  layout: Layout,
  typesAnyText?: () => boolean,
): FieldError[] {
  return effects.flatMap((effect, index) => {
    try {
      if (effect.type === "text") layout.pressesForText(effect.text);
      if (effect.type === "keys") layout.pressesForKeys(effect.keys);
      return [];
    } catch (error) {
      if (effect.type === "text" && typesAnyText?.()) return [];
      return { path: `actions.${name}.do[${index}].${effect.type}`, message: messageOf(error) };
    }
  });
}

/**
 * Loads the keyboard layouts that the config names: one for sending keys, and one for each scanner.
 * A layout that is set to `auto` follows the desktop's layout.
 */
export class ActiveLayouts {
  /** The layout for sending keys. */
  current = new Layout();
  /** Why the configured layout could not be loaded. `current` is then the US layout. */
  loadError: string | undefined;
  #ctx: PluginContext<Config>;
  #cache = new Map<string, Promise<Layout>>();
  #scannerLayouts = new Map<string, LayoutOrError>();

  /** `typesAnyText` returns whether the driver can type any text without a layout. */
  constructor(ctx: PluginContext<Config>, readonly typesAnyText: () => boolean) {
    this.#ctx = ctx;
    ctx.desktop.watch(async () => {
      const { layout, scanners } = ctx.config;
      const settings = [layout, ...Object.values(scanners).map((scanner) => scanner.layout)];
      if (settings.includes("auto")) await this.applyConfig();
    });
  }

  /** The configured layout's name. Undefined if none is set, or if the desktop's is unknown. */
  get name(): string | undefined {
    return this.#resolveName(this.#ctx.config.layout);
  }

  /** Returns a scanner's layout. Throws if it is missing, because a guess could misread a scan. */
  forScanner(device: string): Layout {
    const layout = this.#scannerLayouts.get(device) ?? "The scanner's layout is not loaded yet.";
    if (typeof layout === "string") throw new Error(layout);
    return layout;
  }

  /**
   * Throws a 422 if a layout in `next` does not exist, or cannot type one of its effects. Only
   * changes are checked. Otherwise, a switch of the desktop's layout could make a stored text
   * invalid, and that would block every other edit.
   */
  async checkConfig(next: Config): Promise<void> {
    const current = this.#ctx.config;
    for (const [device, { layout }] of Object.entries(next.scanners)) {
      if (layout === current.scanners[device]?.layout) continue;
      await this.#load(this.#resolveName(layout), `scanners.${device}.layout`);
    }

    const hasLayoutChanged = next.layout !== current.layout;
    const actionsToCheck: [string, ActionConfig][] = [];
    await forEachInSlices(Object.keys(next.actions), (name) => {
      const effects = next.actions[name].do;
      if (!effects?.some(needsLayout)) return;
      const hasChanged = JSON.stringify(effects) !== JSON.stringify(current.actions[name]?.do);
      if (hasLayoutChanged || hasChanged) actionsToCheck.push([name, next.actions[name]]);
    });
    if (!hasLayoutChanged && actionsToCheck.length === 0) return;

    const nextName = this.#resolveName(next.layout);
    // Nothing can be checked until the desktop has reported its layout.
    if (next.layout === "auto" && !nextName) return;
    const layout = await this.#load(nextName);
    const errors: FieldError[] = [];
    await forEachInSlices(actionsToCheck, ([name, action]) => {
      errors.push(...typingErrors(name, action, layout, this.typesAnyText));
    });
    throwIfInvalid(errors);
  }

  /** Loads the configured layouts and makes them current. Errors are recorded, not thrown. */
  async applyConfig(): Promise<void> {
    const nameAtStart = this.name;
    const { layout: setting, scanners } = this.#ctx.config;
    const scannerLayouts = new Map<string, LayoutOrError>();
    for (const [device, scanner] of Object.entries(scanners)) {
      scannerLayouts.set(device, await this.#tryToLoad(scanner.layout ?? setting));
    }
    const result = await this.#tryToLoad(setting);
    // If the layout changed during loading, the call for that change applies the newer one.
    if (this.name !== nameAtStart) return;

    const hasFailed = typeof result === "string";
    const layout = hasFailed ? new Layout() : result;
    if (layout.name !== this.current.name) this.current = layout;
    this.loadError = hasFailed ? result : undefined;
    this.#scannerLayouts = scannerLayouts;
  }

  /** Replaces `auto` with the name of the desktop's layout, or with undefined if it is unknown. */
  #resolveName(setting: string | undefined): string | undefined {
    if (setting !== "auto") return setting;
    return layoutName.safeParse(this.#ctx.desktop.state().layout).data;
  }

  async #tryToLoad(setting: string | undefined): Promise<LayoutOrError> {
    const name = this.#resolveName(setting);
    if (setting && !name) return "The desktop's layout is not known. Name it in the settings.";
    return await this.#load(name).catch(messageOf);
  }

  /** Loads a layout in a worker. A failure is a 422 for the config field at `path`. */
  #load(name: string | undefined, path = "layout"): Promise<Layout> {
    if (!name) return Promise.resolve(new Layout());
    if (!this.#cache.has(name) && this.#cache.size >= MAX_CACHED_LAYOUTS) this.#cache.clear();
    return this.#cache.getOrInsertComputed(name, async () => {
      using job = this.#ctx.openJob<LayoutReader>(LAYOUT_READER);
      const entries = await job.call("read", name).catch((error) => {
        this.#cache.delete(name);
        const message = messageOf(error);
        throw new Problem(422, `${path}: ${message}`, { errors: [{ path, message }] });
      });
      return new Layout(name, entries);
    });
  }
}
