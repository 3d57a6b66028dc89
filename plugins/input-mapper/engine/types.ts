import type { Config } from "../config.ts";
import type { KeymapEntry, KeymapQuery } from "./keymap.ts";
import type { OneShots } from "./one_shots.ts";
import type { HeldModifier, OutputKeyboard } from "./output_keyboard.ts";

/** The timeouts that the engine uses, in milliseconds. */
export type Timing = Pick<
  Config,
  "holdMs" | "doubleMs" | "chordMs" | "sequenceMs" | "typingMs" | "debounce"
>;

/** Describes the input that fired an action. */
export interface Trigger {
  device: string;
  /** The scanned text, if the input came from a scanner. */
  text?: string;
  /** The modifiers to apply to any keys that the action sends. */
  heldModifiers: readonly HeldModifier[];
  /** For an `on: "release"` binding, the action that the press of the same input fired. */
  pressAction?: string;
}

/** The callbacks through which the engine fires actions and reports errors. */
export interface Sink {
  /** Fires an action for an input that is now held. Returns a function that releases this press. */
  press(action: string, trigger: Trigger): () => void;
  /** Fires an action and releases it immediately. */
  tap(action: string, amount: number, trigger: Trigger): void;
  /** Reports that a key of a grabbed device could not be passed through. */
  passThroughFailed(error: unknown): void;
}

/** Everything outside the engine that the engine acts on. */
export interface EngineOutputs {
  keyboard: OutputKeyboard;
  oneShots: OneShots;
  sink: Sink;
}

/** A key going down or coming up. */
export interface KeyEvent {
  code: string;
  device: string;
  time: number;
  down: boolean;
  /** Whether to pass the key through if no binding matches. */
  passThrough: boolean;
  /** The scanned text, if the key is part of a scan. */
  text?: string;
}

/** Whether `a` and `b` are the same key of the same device. */
export function isSameKey(a: Pick<KeyEvent, "code" | "device">, b: KeyEvent): boolean {
  return a.code === b.code && a.device === b.device;
}

/**
 * One press of one key, from going down to coming up. It records the layers and modifiers that
 * were active when the key went down, because they may change before the key acts.
 */
export interface KeyPress extends KeymapQuery {
  /** The scanned text, if the key is part of a scan. */
  text?: string;
  pressedAt: number;
  /** Whether the key is still down. */
  down: boolean;
  /** Whether to pass the key through if no binding matches. */
  passThrough: boolean;
  /** The other modifiers that were held when the key went down. */
  heldModifiers: readonly HeldModifier[];
  /** The modifier that this key holds, if it is a modifier key and has not been remapped. */
  ownModifier?: HeldModifier;
  /** Sends the key's release to other programs. It is set when the key is passed through. */
  release?: () => void;
  /**
   * What the press is being used for:
   *
   * - `pending-chord`: It is waiting for the other keys of a chord.
   * - `buffered`: It is delayed, usually as a step of an unfinished sequence.
   * - `passed-through`: It was sent to other programs.
   * - `unused`: It has no effect at the moment, so it can still become part of a chord.
   * - A `Stroke`: It matched a binding.
   */
  state: "pending-chord" | "buffered" | "passed-through" | "unused" | Stroke;
}

/** Which binding of a stroke fires. A tap is called `press`, as in the `on` field of a binding. */
export type Resolution = "press" | "hold" | "double";

/**
 * One press of a key or chord that matched a keymap entry. A stroke is *pending* until it is
 * *resolved* as a tap, a hold or a double tap.
 */
export interface Stroke {
  entry: KeymapEntry;
  /** The keys that make up the stroke. The key that completed the chord is last. */
  keys: KeyPress[];
  /** Becomes false as soon as any of the keys comes up. */
  down: boolean;
  /** From this time on, a tap of another key resolves the stroke as a hold. See hold_rules.ts. */
  permissiveHoldFrom: number;
  /** Undefined while the stroke is pending. */
  resolution?: Resolution;
  /** Releases the action that the stroke has fired. */
  release?: () => void;
}
