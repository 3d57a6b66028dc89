import { LOCK_KEYS, type PluginContext } from "../../../core/mod.ts";
import type { LockLight } from "./lock_light.ts";
import { LIGHT_NAMES } from "../device/records.ts";

/** How long after a lock key's release the desktop may take to set the light. */
export const SETTLE_MS = 150;

const LIGHT_OF_KEY = new Map(
  Object.entries(LOCK_KEYS).map(([name, code]) => [code, LIGHT_NAMES.indexOf(name)]),
);

interface Press {
  before: { light: LockLight; overwrites: number; hidden: boolean }[];
  settling?: Disposable;
}

/**
 * Keeps the lock state true beneath claims. If Caps Lock is pressed while we have its light lit,
 * the kernel drops the desktop's write and nobody hears of it. But the desktop also sets the
 * lights of the keyboard's twin, which no claim covers, so that is a witness. Without one, a lock
 * key is taken to work its lock until a press shows that it does not.
 */
export class Locks {
  readonly lights = new Set<LockLight>();
  #ctx: PluginContext;
  #presses = new Map<number, Press>();
  #remapped = new Set<number>();

  constructor(ctx: PluginContext) {
    this.#ctx = ctx;
  }

  /** Looks at every light. The console sets those of all keyboards and reports none of it. */
  check(): void {
    for (const light of this.lights) light.check();
  }

  /** Hears of a key, which the desktop gets too unless its device is `grabbed`. */
  key(code: string, down: boolean, grabbed: boolean): void {
    const number = LIGHT_OF_KEY.get(code);
    if (number === undefined) return;
    for (const light of down ? this.#named(number) : []) light.primeWitness();
    if (grabbed) return;
    const press = this.#presses.get(number);
    if (down) {
      this.#settle(number);
      const before = this.#named(number).filter(({ witness }) => !witness)
        .map((light) => ({ light, overwrites: light.overwrites, hidden: light.misleading }));
      if (before.length > 0) this.#presses.set(number, { before });
    } else if (press) {
      // Desktops lock on the press, and unlock on the release.
      for (const entry of press.before) entry.hidden ||= entry.light.misleading;
      press.settling ??= this.#ctx.after(SETTLE_MS, () => this.#settle(number));
    }
  }

  #settle(number: number): void {
    const press = this.#presses.get(number);
    if (!press) return;
    this.#presses.delete(number);
    press.settling?.[Symbol.dispose]();
    this.check();
    const present = press.before.filter(({ light }) => this.lights.has(light));
    const silent = present.filter(({ light, overwrites }) => light.overwrites === overwrites);
    if (silent.length < present.length) this.#remapped.delete(number);
    else if (silent.some(({ hidden }) => !hidden)) this.#remapped.add(number);
    if (this.#remapped.has(number)) return;
    for (const { light, hidden } of silent) if (hidden) light.setBase(!light.base);
  }

  #named(number: number): LockLight[] {
    return [...this.lights].filter((light) => light.number === number);
  }
}
