import type { Config } from "../config.ts";
import type { HeldModifier } from "./output_keyboard.ts";
import type { KeymapEntry, Occasion } from "./keymap.ts";

/** How long the engine waits for what. */
export type Timing = Pick<
  Config,
  "holdMs" | "doubleMs" | "chordMs" | "sequenceMs" | "typingMs" | "debounce"
>;

/** The input that fires an action. */
export interface Cause {
  device: string;
  /** What a scanner has read. */
  text?: string;
  /** The modifiers that the keys which it sends are to have. */
  holds: readonly HeldModifier[];
  /** For a release: the action that its press went to. */
  follows?: string;
}

/** Where the engine's decisions go. */
export interface Sink {
  /** Presses an action, and gives the function that releases that very press. */
  press(action: string, cause: Cause): () => void;
  /** Presses and releases an action. */
  tap(action: string, amount: number, cause: Cause): void;
  /** A key of a grabbed device could not be passed on. */
  failed(error: unknown): void;
}

/** A key going down or coming up. */
export interface Input {
  code: string;
  device: string;
  time: number;
  down: boolean;
  /** Whether it is to be passed on if no binding wants it. */
  passes: boolean;
  /** The scan that it is part of. */
  text?: string;
}

/** Whether both are the same key of the same device. */
export function isSameKey(a: Pick<Input, "code" | "device">, b: Input): boolean {
  return a.code === b.code && a.device === b.device;
}

/** One press of one key. It keeps the layers and modifiers that it began with. */
export interface Key extends Occasion {
  /** The scan that it is part of. */
  text?: string;
  /** When it went down. */
  since: number;
  down: boolean;
  passes: boolean;
  holds: readonly HeldModifier[];
  /** For a modifier that has not been mapped away: its own hold. */
  hold?: HeldModifier;
  /** Ends it for other programs. */
  release?: () => void;
  /** What has become of it. A `free` key has done nothing, and so may still join a chord. */
  use: "gathering" | "free" | "sequence" | "passed" | Stroke;
}

/** A key or chord that has matched a rule. It ends when the first of its keys comes up. */
export interface Stroke {
  rule: KeymapEntry;
  /** The last is the one that completed it. */
  keys: Key[];
  down: boolean;
  /** From when on a tap of another key inside it makes it a hold. */
  nestsFrom: number;
  /** What it turned out to be. */
  kind?: "press" | "hold" | "double";
  release?: () => void;
}
