import { messageOf, type PluginContext, Problem } from "../../../core/mod.ts";
import { type Config, layoutName } from "../config.ts";
import type { Effect } from "../effects/schema.ts";
import { isCharacter } from "../key_names.ts";
import { parseKeys } from "../parse_input.ts";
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

/** Each text or key of `actions` that `layout` cannot type. */
export function untypable(
  actions: Config["actions"],
  layout: Layout,
): { action: string; path: string; message: string }[] {
  return Object.entries(actions).flatMap(([action, { do: effects = [] }]) =>
    effects.flatMap((effect, index) => {
      try {
        if (effect.type === "text") layout.text(effect.text);
        if (effect.type === "keys") layout.keys(effect.keys);
        return [];
      } catch (error) {
        const path = `actions.${action}.do[${index}].${effect.type}`;
        return { action, path, message: messageOf(error) };
      }
    })
  );
}

/** Throws a 422 if `layout` cannot type all of `actions`. */
export function requireTypable(actions: Config["actions"], layout: Layout): void {
  const errors = untypable(actions, layout).slice(0, 20).map(({ path, message }) => ({
    path,
    message,
  }));
  if (errors.length > 0) {
    throw new Problem(422, `${errors[0].path}: ${errors[0].message}`, { errors });
  }
}

/** The layout that the config asks for, through changes on the desktop. */
export class LayoutChoice {
  current = new Layout();
  /** Why US keys are sent instead. */
  failure: string | undefined;
  #ctx: PluginContext<Config>;
  #read = new Map<string, Promise<Layout>>();

  constructor(ctx: PluginContext<Config>) {
    this.#ctx = ctx;
    ctx.desktop.watch(() => ctx.config.layout === "auto" && this.follow());
  }

  /** The name of the layout that is wanted, if one is and that is known. */
  get name(): string | undefined {
    const { config: { layout }, desktop } = this.#ctx;
    return layout === "auto" ? layoutName.safeParse(desktop.state().layout).data : layout;
  }

  /**
   * Throws a 422 if the config's layout does not exist, or lacks a character that it needs. What
   * the desktop has made untypable since `previous` was saved stands in the way of no other change.
   */
  async checkConfig(previous: Config): Promise<void> {
    const { layout, actions } = this.#ctx.config;
    const isNew = layout !== previous.layout;
    const changed = Object.entries(actions).filter(([name, { do: effects }]) =>
      effects?.some(needsLayout) &&
      (isNew || JSON.stringify(effects) !== JSON.stringify(previous.actions[name]?.do))
    );
    if (layout === "auto" && !this.name || !isNew && changed.length === 0) return;
    requireTypable(Object.fromEntries(changed), await this.#load());
  }

  /** Makes the wanted layout the current one, if it can be had. */
  async follow(): Promise<void> {
    const { name } = this;
    const unknown = !name && this.#ctx.config.layout === "auto";
    let failure = unknown
      ? "The desktop's layout is not known. Name it in the settings."
      : undefined;
    const layout = await this.#load().catch((error) => (failure = messageOf(error), new Layout()));
    if (name !== this.name) return;
    if (layout.name !== this.current.name) this.current = layout;
    this.failure = failure;
  }

  #load(): Promise<Layout> {
    const { name } = this;
    if (!name) return Promise.resolve(new Layout());
    if (!this.#read.has(name) && this.#read.size >= KEPT) this.#read.clear();
    return this.#read.getOrInsertComputed(name, async () => {
      using job = this.#ctx.openJob<LayoutReader>(READER);
      return new Layout(
        name,
        await job.call("read", name).catch((error) => {
          this.#read.delete(name);
          throw new Problem(422, `layout: ${messageOf(error)}`, {
            errors: [{ path: "layout", message: messageOf(error) }],
          });
        }),
      );
    });
  }
}
