import type { HeldModifier } from "../engine/output_keyboard.ts";
import type { Cause } from "../engine/types.ts";
import type { Values } from "../effects/values/fill.ts";

/** Time, real or simulated. */
export interface Clock {
  now(): number;
  after(delayMs: number, callback: () => void): Disposable;
}

/** One run of an action, as its effects see it. */
export class Firing implements Values {
  readonly device: string;
  readonly text: string | undefined;
  readonly follows: string | undefined;
  /** The modifiers under which it sends keys. */
  holds: readonly HeldModifier[];
  /** Whether its input is still down. */
  held = false;
  /** The actions whose `run` effects led here. */
  callers: readonly string[] = [];
  /** What to undo when it is released: the keys that would repeat, and the rest. */
  readonly keys: (() => void)[] = [];
  readonly releases: (() => void)[] = [];

  constructor(
    readonly action: string,
    readonly amount: number,
    { device, text, holds, follows }: Cause,
  ) {
    this.device = device;
    this.text = text;
    this.holds = holds;
    this.follows = follows;
  }

  releaseKeys(): void {
    while (this.keys.length > 0) this.keys.pop()!();
  }

  release(): void {
    this.held = false;
    this.releaseKeys();
    while (this.releases.length > 0) this.releases.pop()!();
  }
}
