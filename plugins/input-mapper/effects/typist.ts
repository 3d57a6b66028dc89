import type { InputOutput } from "../../../core/mod.ts";
import type { Firing } from "../actions/firing.ts";
import type { OneShots } from "../engine/one_shots.ts";
import { bitsForOutput, type OutputKeyboard } from "../engine/output_keyboard.ts";
import { charactersOf, type Layout, type Press } from "../layout/layout.ts";
import type { Clock } from "./clock.ts";
import type { EffectOf } from "./schema.ts";

/** The default delay between characters. A burst would overflow the receiving program's queue. */
const CHARACTER_DELAY_MS = 5;
const NO_MODIFIERS = 0;

/** Keys to press, or a function that makes the driver type one character directly. */
type Keystroke = Press | (() => void);

/** Called when a text has been typed, or with the error that stopped it. */
type DoneCallback = (error?: unknown) => void;

/** Everything that a typist needs from outside. The service or a simulation provides it. */
export interface TypistEnvironment {
  clock: Clock;
  layout(): Layout;
  /** The driver's output. On some systems it can type characters that the layout does not know. */
  driver?(): Pick<InputOutput, "character" | "keysFor"> | undefined;
}

interface QueuedText {
  keystrokes: Iterator<Keystroke, undefined>;
  delayMs: number;
  onDone: DoneCallback;
}

/**
 * Performs the `keys` and `text` effects. Keys are sent immediately. Texts are queued and typed one
 * keystroke at a time. Meanwhile the keyboard is marked as busy, which makes the engine delay the
 * user's own input, so that it does not land in the middle of a text.
 */
export class Typist {
  /** Called when the queue of texts has become empty. */
  onIdle = (): void => {};
  #keyboard: OutputKeyboard;
  #oneShots: OneShots;
  #clock: Clock;
  #layout: () => Layout;
  #driver: TypistEnvironment["driver"];
  /** The presses of each effect, and the layout for which they were computed. */
  #pressCache = new WeakMap<object, { layout: Layout; presses: Press[] }>();
  #queue: QueuedText[] = [];
  #timer: Disposable | undefined;

  constructor(
    keyboard: OutputKeyboard,
    oneShots: OneShots,
    { clock, layout, driver }: TypistEnvironment,
  ) {
    this.#keyboard = keyboard;
    this.#oneShots = oneShots;
    this.#clock = clock;
    this.#layout = layout;
    this.#driver = driver;
  }

  /**
   * Taps each step (a key or chord) of `effect`, except that the last step stays down until
   * `firing` is released. In the mode `tap`, the last step is tapped too.
   *
   * `getLayers` returns the layers that the same action turns on. If a step has only modifiers,
   * those modifiers do not apply to the keys that the bindings of these layers send.
   */
  sendKeys(effect: EffectOf<"keys">, firing: Firing, getLayers: () => string[]): void {
    const keysFor = this.#driver?.()?.keysFor;
    // The driver's answer depends on the focused window, so it cannot be cached.
    const presses = keysFor
      ? this.#layout().pressesForKeys(effect.keys, keysFor)
      : this.#pressesOf(effect);
    const last = presses.at(-1);
    for (const press of presses) {
      const staysDown = press === last && effect.mode !== "tap";
      if (press.keys.length > 0) {
        const release = this.#pressKeys(press, bitsForOutput(firing.heldModifiers));
        if (staysDown) firing.keyReleases.push(release);
        else release();
      } else {
        const release = this.#holdModifiers(press, staysDown ? firing : undefined, getLayers());
        if (!staysDown) {
          release();
        } else if (effect.mode === "oneshot") {
          firing.holdReleases.push(this.#oneShots.wrapRelease(release));
        } else {
          firing.holdReleases.push(release);
        }
      }
    }
  }

  /** Queues a text. The modifiers that the user holds do not apply to it. */
  typeText(effect: EffectOf<"text">, onDone: DoneCallback): void {
    const sendCharacter = this.#driver?.()?.character;
    const keystrokes = sendCharacter
      ? this.#directKeystrokes(effect.text, sendCharacter)
      : this.#pressesOf(effect);
    this.typeKeystrokes(keystrokes, onDone, effect.delayMs);
  }

  /** Queues a text that has already been converted to keystrokes. */
  typeKeystrokes(
    keystrokes: Keystroke[],
    onDone: DoneCallback,
    delayMs = CHARACTER_DELAY_MS,
  ): void {
    this.#keyboard.busy = true;
    this.#queue.push({ keystrokes: keystrokes.values(), delayMs, onDone });
    if (this.#queue.length === 1) this.#timer = this.#clock.after(0, () => this.#typeNext());
  }

  /** Discards all text that has not been typed yet, without calling its `onDone`. */
  abort(): void {
    if (!this.#keyboard.busy) return;
    this.#timer?.[Symbol.dispose]();
    this.#queue = [];
    this.#keyboard.busy = false;
    this.onIdle();
  }

  /** The keystrokes of a text, for a driver that can type any character. */
  #directKeystrokes(text: string, sendCharacter: (character: string) => void): Keystroke[] {
    return charactersOf(text).flatMap<Keystroke>((character) => {
      // Programs expect a line break or a tab to arrive as the Enter or Tab key.
      if (character === "\n" || character === "\t") return this.#layout().pressesForText(character);
      return () => sendCharacter(character);
    });
  }

  #pressesOf(effect: EffectOf<"keys" | "text">): Press[] {
    const layout = this.#layout();
    const cached = this.#pressCache.get(effect);
    if (cached?.layout === layout) return cached.presses;
    const presses = effect.type === "keys"
      ? layout.pressesForKeys(effect.keys)
      : layout.pressesForText(effect.text);
    this.#pressCache.set(effect, { layout, presses });
    return presses;
  }

  /** Types the next keystroke of the first text in the queue, and schedules the one after it. */
  #typeNext(): void {
    const [text] = this.#queue;
    const { done, value: keystroke } = text.keystrokes.next();
    let failure: unknown;
    try {
      if (!done) this.#tap(keystroke);
    } catch (error) {
      failure = error;
    }
    const hasEnded = done || failure !== undefined;
    if (hasEnded) this.#queue.shift();
    this.#keyboard.busy = this.#queue.length > 0;
    if (this.#keyboard.busy) this.#timer = this.#clock.after(text.delayMs, () => this.#typeNext());
    // This callback can queue another text, which makes the keyboard busy again.
    if (hasEnded) text.onDone(failure);
    if (!this.#keyboard.busy) this.onIdle();
  }

  #tap(keystroke: Keystroke): void {
    if (typeof keystroke === "function") return this.#keyboard.withoutModifiers(keystroke);
    const release = this.#pressKeys(keystroke, NO_MODIFIERS);
    release();
  }

  /**
   * Presses the keys of one step, and returns the function that releases them. If a key cannot be
   * sent, the keys before it are released again.
   */
  #pressKeys({ bits, keys }: Press, heldModifierBits: number): () => void {
    if (keys.length === 1) return this.#keyboard.press(keys[0], heldModifierBits, bits);
    using releases = new DisposableStack();
    for (const code of keys) releases.defer(this.#keyboard.press(code, heldModifierBits, bits));
    const pressed = releases.move();
    return () => pressed.dispose();
  }

  /**
   * Holds the modifiers of a step that has no other key, and returns the function that releases
   * them. If `firing` is given, they also apply to the keys that its later effects send.
   */
  #holdModifiers({ modifiers }: Press, firing: Firing | undefined, layers: string[]): () => void {
    using releases = new DisposableStack();
    for (const code of modifiers) {
      const modifier = this.#keyboard.holdModifier(code, layers);
      releases.defer(() => this.#keyboard.dropModifier(modifier));
      this.#keyboard.sendModifier(modifier, code);
      if (firing) firing.heldModifiers = [...firing.heldModifiers, modifier];
    }
    const held = releases.move();
    return () => held.dispose();
  }
}
