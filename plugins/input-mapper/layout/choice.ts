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

const READER = import.meta.resolve("./xkb.ts");
/** How many layouts are kept, so that switching between them takes no time. */
const KEPT = 4;

/** Whether what `effect` sends depends on the layout. */
export function needsLayout(effect: Effect): boolean {
  return effect.type === "text" ||
    effect.type === "keys" && parseKeys(effect.keys).flat().some(isCharacter);
}

/** The texts and keys of the action `name` that `layout` cannot type. */
export function typingErrors(
  name: string,
  { do: effects = [] }: ActionConfig,
  layout: Layout,
  typesAnyText?: () => boolean,
): FieldError[] {
  return effects.flatMap((effect, index) => {
    try {
      if (effect.type === "text") layout.text(effect.text);
      if (effect.type === "keys") layout.keys(effect.keys);
      return [];
    } catch (error) {
      if (effect.type === "text" && typesAnyText?.()) return [];
      return { path: `actions.${name}.do[${index}].${effect.type}`, message: messageOf(error) };
    }
  });
}

/** The layout that the config asks for, through changes on the desktop. */
export class LayoutChoice {
  current = new Layout();
  /** Why US keys are sent instead. */
  failure: string | undefined;
  #ctx: PluginContext<Config>;
  #read = new Map<string, Promise<Layout>>();
  /** The layout of each scanner, or why it cannot be had. */
  #ofScanners = new Map<string, Layout | string>();

  /** `typesAnyText` tells whether the driver types a text with no need of a layout. */
  constructor(ctx: PluginContext<Config>, readonly typesAnyText: () => boolean) {
    this.#ctx = ctx;
    ctx.desktop.watch(() => {
      const { layout, scanners } = ctx.config;
      const names = [layout, ...Object.values(scanners).map(({ layout }) => layout)];
      return names.includes("auto") && this.follow();
    });
  }

  /** The name of the layout that is wanted, if one is and that is known. */
  get name(): string | undefined {
    return this.#resolve(this.#ctx.config.layout);
  }

  /** The layout in which a scanner types. Throws if that cannot be had, as a guess would misread. */
  ofScanner(device: string): Layout {
    const layout = this.#ofScanners.get(device) ?? "Its layout has not been read yet.";
    if (typeof layout === "string") throw new Error(layout);
    return layout;
  }

  /**
   * Throws a 422 if the layout of `next` does not exist, or lacks a character that it needs. Only
   * what has changed is checked, so that a text which the desktop's layout has since made
   * impossible to type blocks no other edit.
   */
  async checkConfig(next: Config): Promise<void> {
    const current = this.#ctx.config;
    for (const [device, { layout }] of Object.entries(next.scanners)) {
      if (layout === current.scanners[device]?.layout) continue;
      await this.#load(this.#resolve(layout), `scanners.${device}.layout`);
    }
    const isNew = next.layout !== current.layout;
    const changed: [string, ActionConfig][] = [];
    await forEachInSlices(Object.keys(next.actions), (name) => {
      const effects = next.actions[name].do;
      if (!effects?.some(needsLayout)) return;
      const isSame = JSON.stringify(effects) === JSON.stringify(current.actions[name]?.do);
      if (isNew || !isSame) changed.push([name, next.actions[name]]);
    });
    const name = this.#resolve(next.layout);
    if (next.layout === "auto" && !name || !isNew && changed.length === 0) return;
    const layout = await this.#load(name);
    const errors: FieldError[] = [];
    await forEachInSlices(changed, ([name, action]) => {
      errors.push(...typingErrors(name, action, layout, this.typesAnyText));
    });
    throwIfInvalid(errors);
  }

  /** Makes the wanted layouts the current ones, as far as they can be had. */
  async follow(): Promise<void> {
    const { name } = this;
    const { layout: wanted, scanners } = this.#ctx.config;
    const ofScanners = new Map<string, Layout | string>();
    for (const [device, { layout = wanted }] of Object.entries(scanners)) {
      ofScanners.set(device, await this.#try(layout));
    }
    const found = await this.#try(wanted);
    if (name !== this.name) return;
    const layout = typeof found === "string" ? new Layout() : found;
    if (layout.name !== this.current.name) this.current = layout;
    this.failure = typeof found === "string" ? found : undefined;
    this.#ofScanners = ofScanners;
  }

  #resolve(layout: string | undefined): string | undefined {
    return layout === "auto" ? layoutName.safeParse(this.#ctx.desktop.state().layout).data : layout;
  }

  async #try(layout: string | undefined): Promise<Layout | string> {
    const name = this.#resolve(layout);
    if (layout && !name) return "The desktop's layout is not known. Name it in the settings.";
    return await this.#load(name).catch(messageOf);
  }

  #load(name: string | undefined, path = "layout"): Promise<Layout> {
    if (!name) return Promise.resolve(new Layout());
    if (!this.#read.has(name) && this.#read.size >= KEPT) this.#read.clear();
    return this.#read.getOrInsertComputed(name, async () => {
      using job = this.#ctx.openJob<LayoutReader>(READER);
      return new Layout(
        name,
        await job.call("read", name).catch((error) => {
          this.#read.delete(name);
          throw new Problem(422, `${path}: ${messageOf(error)}`, {
            errors: [{ path, message: messageOf(error) }],
          });
        }),
      );
    });
  }
}
