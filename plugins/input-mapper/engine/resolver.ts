import {
  isTypingStreak,
  permissiveHoldDelay,
  queuesLaterKeys,
  resolutionOnInterrupt,
} from "./hold_rules.ts";
import type { BoundAction, KeymapEntry } from "./keymap.ts";
import { ANY, DEFAULT_LAYER } from "./layers.ts";
import type { HeldModifier } from "./output_keyboard.ts";
import type { PassThrough } from "./pass_through.ts";
import type { EngineOutputs, KeyPress, Resolution, Stroke, Timing, Trigger } from "./types.ts";

/**
 * Resolves each *stroke* (one press of a bound key or chord) as a tap, a hold or a double tap, and
 * fires the action that is bound to it.
 *
 * A stroke with no `hold` or `double` binding is resolved as soon as it begins. Any other stroke is
 * pending until its key comes up (`end`), its timeout passes (`expire`), another input arrives
 * (`interrupt`), or the engine decides from its queue (`resolve`). See hold_rules.ts for the rules.
 */
export class Resolver {
  #outputs: EngineOutputs;
  #passThrough: PassThrough;
  #timing: Timing;
  /** The pending strokes. Removing one replaces the list, so a loop over it may resolve strokes. */
  #pending: Stroke[] = [];
  /** Keys to pass through when no stroke is pending any more. */
  #deferredKeys: KeyPress[] = [];
  /** The latest stroke with the rule `instant`, until another input interrupts it. */
  #instantHold: Stroke | undefined;

  constructor(outputs: EngineOutputs, passThrough: PassThrough, timing: Timing) {
    this.#outputs = outputs;
    this.#passThrough = passThrough;
    this.#timing = timing;
  }

  /** The pending stroke behind which later key presses must be queued, if there is one. */
  get pendingTapHold(): Stroke | undefined {
    return this.#pending.length > 0 ? this.#pending.find(queuesLaterKeys) : undefined;
  }

  /** The earliest timeout of any pending stroke, or `Infinity` if none is pending. */
  get deadline(): number {
    let earliest = Infinity;
    for (const stroke of this.#pending) earliest = Math.min(earliest, this.deadlineOf(stroke));
    return earliest;
  }

  /** When a pending stroke times out: after `holdMs` if it can still be held, else `doubleMs`. */
  deadlineOf({ keys, down, entry }: Stroke): number {
    const { tapHold } = entry.actions;
    const { pressedAt } = keys.at(-1)!;
    if (down && tapHold) return pressedAt + (tapHold.holdMs ?? this.#timing.holdMs);
    return pressedAt + this.#timing.doubleMs;
  }

  /** Starts a stroke for `keys`, which have matched `entry`. */
  begin(entry: KeymapEntry, keys: KeyPress[]): void {
    const { hold, double, tapHold } = entry.actions;
    const msSinceTyping = this.#passThrough.msSinceTyping(keys[0]);
    const delayMs = permissiveHoldDelay(tapHold, msSinceTyping, this.#timing);
    const stroke: Stroke = {
      entry,
      keys,
      down: true,
      permissiveHoldFrom: keys[0].pressedAt + delayMs,
      resolution: undefined,
      release: undefined,
    };
    for (const key of keys) key.state = stroke;

    const firstTap = double &&
      this.#pending.find((other) => !other.down && other.entry.actions === entry.actions);
    if (firstTap) {
      this.#removePending(firstTap);
      this.resolve(stroke, "double");
    } else if (tapHold?.rule === "instant") {
      this.#instantHold = stroke;
      this.resolve(stroke, "hold");
    } else if ((hold || double) && !isTypingStreak(tapHold, msSinceTyping, this.#timing)) {
      this.#pending.push(stroke);
    } else {
      this.resolve(stroke, "press");
    }
  }

  /** Ends a stroke because one of its keys has come up. */
  end(stroke: Stroke, now: number): void {
    const { keys, entry: { actions } } = stroke;
    stroke.down = false;
    for (const key of keys) key.state = "unused";
    if (!stroke.resolution) {
      // With a `double` binding, the stroke stays pending in case a second tap follows.
      if (!actions.double) this.resolve(stroke, "press");
      return;
    }
    // Under the rule `instant`, the hold has already fired, and a tap fires after it.
    const isInstantTap = stroke === this.#instantHold &&
      now - keys.at(-1)!.pressedAt < (actions.tapHold!.holdMs ?? Infinity);
    // If the hold was Alt or Meta, releasing it before the tap must not open a menu.
    if (isInstantTap) this.#outputs.keyboard.markModifierUsed();
    this.#releaseAction(stroke);
    if (isInstantTap) this.resolve(stroke, "press");
  }

  /** Handles the auto-repeat of one of the stroke's keys. */
  repeat({ entry, keys, resolution }: Stroke): void {
    if (resolution === "press" && entry.actions.repeat) {
      this.tapAction(entry, keys.at(-1)!, entry.actions.repeat, 1);
    }
  }

  /** Resolves the pending strokes that time out at `time` or earlier. */
  expire(time: number): void {
    for (const stroke of this.#pending) {
      if (this.deadlineOf(stroke) > time) continue;
      this.resolve(stroke, stroke.down && stroke.entry.actions.hold ? "hold" : "press");
    }
  }

  /** Resolves the pending strokes that must take effect before the input `code` does. */
  interrupt(code: string, device: string): void {
    this.#instantHold = undefined;
    for (const stroke of this.#pending) {
      const resolution = resolutionOnInterrupt(stroke, code, device);
      if (resolution) this.resolve(stroke, resolution);
    }
  }

  /** Resolves a stroke, and fires the action that is bound to `resolution`. */
  resolve(stroke: Stroke, resolution: Resolution): void {
    const { actions } = stroke.entry;
    const action = actions[resolution];
    this.#removePending(stroke);
    stroke.resolution = resolution;
    stroke.release = undefined;
    if (action) {
      this.#pressAction(stroke, action);
    } else if (!actions.release && !actions.repeat) {
      // Only a hold or a double tap is bound, so a tap types the keys themselves.
      const keysInOrder = stroke.keys.toSorted((a, b) => a.pressedAt - b.pressedAt);
      for (const key of keysInOrder) this.#passThrough.press(key);
    }
    if (!stroke.down) this.#releaseAction(stroke);

    while (this.#deferredKeys.length > 0 && this.#pending.length === 0) {
      this.#passThrough.press(this.#deferredKeys.shift()!);
    }
  }

  /**
   * Delays a key until no stroke is pending, and then passes it through, so that keys stay in
   * order. If no stroke is pending now, this does nothing and returns false.
   */
  deferPassThrough(key: KeyPress): boolean {
    if (this.#pending.length === 0) return false;
    key.state = "buffered";
    this.#deferredKeys.push(key);
    return true;
  }

  /**
   * Ends a stroke without resolving it. An action that the stroke has already fired is released as
   * usual, and its `release` binding fires.
   */
  cancel(stroke: Stroke): void {
    for (const key of stroke.keys) key.state = "unused";
    if (stroke.release) this.#releaseAction(stroke);
  }

  /** Discards the pending strokes that have an affected key, and the affected deferred keys. */
  discardPending(isAffected: (key: KeyPress) => boolean): void {
    this.#pending = this.#pending.filter(({ keys }) => !keys.some(isAffected));
    this.#deferredKeys = this.#deferredKeys.filter((key) => !isAffected(key));
  }

  /**
   * Fires an action without holding it, for a momentary input, a repeat or a release. For a
   * release, `pressAction` names the action that the press fired.
   */
  tapAction(
    entry: KeymapEntry,
    key: KeyPress,
    action: BoundAction,
    amount: number,
    pressAction?: string,
  ): void {
    const { keyboard, oneShots, sink } = this.#outputs;
    keyboard.markModifierUsed();
    sink.tap(action.name, amount, { ...triggerOf(entry, key), pressAction });
    if (!action.modifiesKeys) oneShots.consume();
  }

  /** Fires an action, which stays held until the stroke ends. */
  #pressAction(stroke: Stroke, action: BoundAction): void {
    const { keyboard, oneShots, sink } = this.#outputs;
    const { keys, entry } = stroke;
    const key = keys.at(-1)!;
    keyboard.markModifierUsed();
    if (action.modifiesKeys || action.sendsKeys) this.#dropRemappedModifiers(keys);

    const restoreModifiers = action.modifiesKeys ? this.#suppressModifiers(entry, key) : undefined;
    const release = sink.press(action.name, triggerOf(entry, key));
    stroke.release = release;
    if (restoreModifiers) {
      stroke.release = () => {
        release();
        restoreModifiers();
      };
    }

    if (action.modifiesKeys) return;
    // A remapped letter counts as typing, but a key in a layer such as `nav` does not.
    const isBaseLayer = entry.layer === ANY || entry.layer === DEFAULT_LAYER;
    if (action.sendsKeys && isBaseLayer) this.#passThrough.recordTyping(key);
    oneShots.consume();
  }

  /** Releases the action that a stroke has fired. After a tap, also fires the `release` binding. */
  #releaseAction({ release, resolution, keys, entry }: Stroke): void {
    const { actions } = entry;
    release?.();
    if (resolution === "press" && actions.release) {
      this.tapAction(entry, keys.at(-1)!, actions.release, 1, actions.press?.name);
    }
  }

  /** Other programs do not see a remapped modifier key, so bindings must not see it either. */
  #dropRemappedModifiers(keys: KeyPress[]): void {
    for (const key of keys) {
      if (!key.ownModifier || !key.passThrough) continue;
      this.#outputs.keyboard.dropModifier(key.ownModifier);
      key.ownModifier = undefined;
    }
  }

  /**
   * Prevents the modifiers of a binding's input from applying to later keys. For example, if
   * Shift+Meta+F23 acts as Control, a following C must be Control+C, without Shift and Meta.
   * Returns the function that restores the modifiers, if there are any.
   */
  #suppressModifiers(entry: KeymapEntry, key: KeyPress): (() => void) | undefined {
    const modifiers = key.heldModifiers
      .filter((modifier) => modifier.outputBit !== 0 && isPartOfInput(modifier, entry));
    return modifiers.length > 0 ? this.#outputs.keyboard.suppress(modifiers) : undefined;
  }

  #removePending(stroke: Stroke): void {
    if (this.#pending.length === 0) return;
    this.#pending = this.#pending.filter((other) => other !== stroke);
  }
}

/** Whether the binding's input includes `modifier`, as `ctrl+j` includes Control. */
function isPartOfInput(modifier: HeldModifier, entry: KeymapEntry): boolean {
  return (modifier.providedBits & entry.requiredBits) !== 0;
}

/**
 * Describes a key press to the action that it fires. Modifiers that are part of the binding's input
 * or come with its layer are left out, so that `ctrl+j` can send a plain ArrowDown.
 */
function triggerOf(entry: KeymapEntry, { device, text, heldModifiers }: KeyPress): Trigger {
  if (heldModifiers.length === 0) return { device, text, heldModifiers };
  const layers = entry.layer.split("+");
  const appliesToAction = (modifier: HeldModifier): boolean =>
    !isPartOfInput(modifier, entry) && !modifier.layers.some((layer) => layers.includes(layer));
  return { device, text, heldModifiers: heldModifiers.filter(appliesToAction) };
}
