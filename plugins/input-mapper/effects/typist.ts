import type { InputOutput } from "../../../core/mod.ts";
import { type OutputKeyboard, shownBy } from "../engine/output_keyboard.ts";
import type { OneShots } from "../engine/one_shots.ts";
import { charactersOf, type Layout, type Press } from "../layout/layout.ts";
import type { Clock, Firing } from "../actions/firing.ts";
import type { EffectOf } from "./schema.ts";

/** The time for each character of a text. A burst would overflow the queue of whoever reads it. */
export const CHARACTER_MS = 5;

/** Keys to press, or a character that the driver types by itself. */
type Keystroke = Press | (() => void);

/** What a typist needs, from the service or from a simulation. */
export interface TypistWorld {
  clock: Clock;
  layout(): Layout;
  /** The driver, which may know more of characters than the layout does. */
  driver?(): Pick<InputOutput, "character" | "keysFor"> | undefined;
}

interface Text {
  presses: Iterator<Keystroke, undefined>;
  delayMs: number;
  done(error?: unknown): void;
}

/** Sends keys and texts. */
export class Typist {
  /** Called when the last text has been typed. */
  onFree = (): void => {};
  #keyboard: OutputKeyboard;
  #oneShots: OneShots;
  #clock: Clock;
  #layout: () => Layout;
  #driver: TypistWorld["driver"];
  #compiled = new WeakMap<object, { layout: Layout; presses: Press[] }>();
  #texts: Text[] = [];
  #timer: Disposable | undefined;

  constructor(
    keyboard: OutputKeyboard,
    oneShots: OneShots,
    { clock, layout, driver }: TypistWorld,
  ) {
    this.#keyboard = keyboard;
    this.#oneShots = oneShots;
    this.#clock = clock;
    this.#layout = layout;
    this.#driver = driver;
  }

  /** Sends the steps, and leaves the last to `firing` to release. `layers` come with its modifiers. */
  keys(effect: EffectOf<"keys">, firing: Firing, layers: () => string[]): void {
    const keysFor = this.#driver?.()?.keysFor;
    const presses = keysFor ? this.#layout().keys(effect.keys, keysFor) : this.#compile(effect);
    const last = presses.at(-1);
    for (const press of presses) {
      const stays = press === last && effect.mode !== "tap";
      const isModifier = press.keys.length === 0;
      const release = isModifier
        ? this.#hold(press, stays ? firing : undefined, layers())
        : this.#press(press, shownBy(firing.holds));
      if (!stays) release();
      else if (!isModifier) firing.keys.push(release);
      else {firing.releases.push(
          effect.mode === "oneshot" ? this.#oneShots.defer(release) : release,
        );}
    }
  }

  /** Types a text after any other, with no modifiers but its own. Input waits meanwhile. */
  text(effect: EffectOf<"text">, done: Text["done"]): void {
    const send = this.#driver?.()?.character;
    // Programs want a line break or a tab as its key.
    const direct = send &&
      charactersOf(effect.text).flatMap<Keystroke>((character) =>
        "\n\t".includes(character) ? this.#layout().text(character) : () => send(character)
      );
    this.type(direct ?? this.#compile(effect), done, effect.delayMs);
  }

  /** The same, for a text that is given as its presses. */
  type(presses: Keystroke[], done: Text["done"], delayMs = CHARACTER_MS): void {
    this.#keyboard.busy = true;
    if (this.#texts.push({ presses: presses.values(), delayMs, done }) === 1) {
      this.#timer = this.#clock.after(0, () => this.#typeNext());
    }
  }

  /** Drops what has not been typed. */
  abort(): void {
    if (!this.#keyboard.busy) return;
    this.#timer?.[Symbol.dispose]();
    this.#texts = [];
    this.#keyboard.busy = false;
    this.onFree();
  }

  #compile(effect: EffectOf<"keys" | "text">): Press[] {
    const layout = this.#layout();
    const known = this.#compiled.get(effect);
    if (known?.layout === layout) return known.presses;
    const presses = effect.type === "keys" ? layout.keys(effect.keys) : layout.text(effect.text);
    this.#compiled.set(effect, { layout, presses });
    return presses;
  }

  #typeNext(): void {
    const [text] = this.#texts;
    const { done, value } = text.presses.next();
    let failure: unknown;
    try {
      if (typeof value === "function") this.#keyboard.unmodified(value);
      else if (!done) this.#press(value, 0)();
    } catch (error) {
      failure = error;
    }
    const isOver = done || failure !== undefined;
    if (isOver) this.#texts.shift();
    this.#keyboard.busy = this.#texts.length > 0;
    if (this.#keyboard.busy) this.#timer = this.#clock.after(text.delayMs, () => this.#typeNext());
    if (isOver) text.done(failure);
    if (!this.#keyboard.busy) this.onFree();
  }

  #press({ bits, keys }: Press, held: number): () => void {
    if (keys.length === 1) return this.#keyboard.press(keys[0], held, bits);
    using all = new DisposableStack();
    for (const code of keys) all.defer(this.#keyboard.press(code, held, bits));
    const pressed = all.move();
    return () => pressed.dispose();
  }

  #hold({ modifiers }: Press, firing: Firing | undefined, layers: string[]): () => void {
    using all = new DisposableStack();
    for (const code of modifiers) {
      const hold = all.adopt(
        this.#keyboard.hold(code, layers),
        (hold) => this.#keyboard.drop(hold),
      );
      this.#keyboard.show(hold, code);
      if (firing) firing.holds = [...firing.holds, hold];
    }
    const held = all.move();
    return () => held.dispose();
  }
}
