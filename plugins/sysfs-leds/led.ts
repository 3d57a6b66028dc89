import type { State } from "../../core/mod.ts";
import type { LedFiles, LedSnapshot } from "./led_files.ts";

/**
 * The snapshot that is stored while an LED is taken over, so that it can be restored after a crash.
 */
export interface StoredSnapshot extends LedSnapshot {
  /** The id of the boot in which the snapshot was taken. */
  boot: string;
}

/**
 * One LED. It is normally controlled by a kernel "trigger", such as disk activity. The first `set`
 * takes the LED over by removing the trigger, and `restore` puts the trigger back.
 */
export class Led {
  readonly files: LedFiles;
  #inode: number | undefined;
  #state: State;
  #bootId: string;
  /** The LED's settings from before it was taken over. Undefined while it is not taken over. */
  #snapshot: LedSnapshot | undefined;
  #lastBrightness: number | undefined;

  constructor(files: LedFiles, state: State, bootId: string) {
    this.files = files;
    this.#inode = files.inode;
    this.#state = state;
    this.#bootId = bootId;
  }

  /** Whether the LED has been unplugged, even if another LED now has the same name. */
  get unplugged(): boolean {
    return this.files.inode !== this.#inode;
  }

  /** The trigger that controls the LED while it is not taken over. */
  get trigger(): string {
    return this.#snapshot?.trigger ?? this.files.trigger;
  }

  /**
   * Sets the brightness, from 0 to the LED's maximum. For a multicolour LED, `intensities` has one
   * such number for each colour. Without them, the LED shows its original colour.
   */
  async set(brightness: number, intensities?: number[]): Promise<void> {
    if (!this.#snapshot) {
      const snapshot = await this.files.snapshot();
      const stored: StoredSnapshot = { ...snapshot, boot: this.#bootId };
      this.#state.set(this.files.name, stored);
      this.#snapshot = snapshot;
      await this.files.setTrigger("none");
    }
    await this.files.setIntensities(intensities?.join(" ") ?? this.#snapshot.intensities);
    if (brightness !== this.#lastBrightness) await this.files.setBrightness(brightness);
    this.#lastBrightness = brightness;
  }

  /** Restores the LED's original settings, if it has been taken over. */
  async restore(): Promise<void> {
    const snapshot = this.#snapshot;
    if (!snapshot) return;
    this.#snapshot = undefined;
    this.#lastBrightness = undefined;
    try {
      if (!this.unplugged) await this.files.restore(snapshot);
    } finally {
      this.#state.delete(this.files.name);
    }
  }
}
