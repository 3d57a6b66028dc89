import type { Values } from "../effects/values/check.ts";
import type { HeldModifier } from "../engine/output_keyboard.ts";
import type { Trigger } from "../engine/types.ts";

/**
 * One firing of an action: the input that caused it, and everything that its effects hold down
 * until that input is released.
 */
export class Firing implements Values {
  readonly device: string;
  /** The text of the scan that fired the action, if a scan did. */
  readonly text: string | undefined;
  /** If a release fired the action: the action that the key's press fired. */
  readonly pressAction: string | undefined;
  /** The modifiers that apply to the keys that the effects send. */
  heldModifiers: readonly HeldModifier[];
  /** Whether the input is still down. */
  isHeld = false;
  /** The actions whose `run` effects led to this firing, outermost first. */
  callers: readonly string[] = [];
  /** The functions that release the ordinary keys that the effects have pressed. */
  readonly keyReleases: (() => void)[] = [];
  /** The functions that release the modifiers and layers that the effects hold. */
  readonly holdReleases: (() => void)[] = [];

  constructor(
    readonly action: string,
    readonly amount: number,
    { device, text, heldModifiers, pressAction }: Trigger,
  ) {
    this.device = device;
    this.text = text;
    this.heldModifiers = heldModifiers;
    this.pressAction = pressAction;
  }

  /** Releases the ordinary keys, which would otherwise repeat. Modifiers and layers stay on. */
  releaseKeys(): void {
    drainInReverse(this.keyReleases);
  }

  /** Releases the keys, and then the modifiers and layers, each in reverse order. */
  release(): void {
    this.isHeld = false;
    this.releaseKeys();
    drainInReverse(this.holdReleases);
  }
}

/** Removes and calls each function, starting with the last, until the list is empty. */
function drainInReverse(releases: (() => void)[]): void {
  while (releases.length > 0) {
    const release = releases.pop()!;
    release();
  }
}
