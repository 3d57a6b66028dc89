import type { State } from "../../core/mod.ts";
import type { LedFiles, Snapshot } from "./led_files.ts";

/** What is stored while an LED is taken, so that it can be given back after a crash. */
export interface Taken extends Snapshot {
  boot: string;
}

/** One LED, which is taken from its trigger when it is first set. */
export class Led {
  readonly files: LedFiles;
  #instance: number | undefined;
  #state: State;
  #boot: string;
  #taken: Snapshot | undefined;
  #written: number | undefined;

  constructor(files: LedFiles, state: State, boot: string) {
    this.files = files;
    this.#instance = files.instance;
    this.#state = state;
    this.#boot = boot;
  }

  /** Whether it has been unplugged, even if another has its name now. */
  get gone(): boolean {
    return this.files.instance !== this.#instance;
  }

  /** What drove it before it was taken. */
  get trigger(): string {
    return this.#taken?.trigger ?? this.files.trigger;
  }

  /** Without `intensities`, a multicolour LED has its usual colour. */
  async set(brightness: number, intensities?: number[]): Promise<void> {
    if (!this.#taken) {
      const snapshot = await this.files.snapshot();
      this.#state.set(this.files.name, { ...snapshot, boot: this.#boot } satisfies Taken);
      this.#taken = snapshot;
      await this.files.setTrigger("none");
    }
    await this.files.setIntensities(intensities?.join(" ") ?? this.#taken.intensities);
    if (brightness !== this.#written) await this.files.setBrightness(brightness);
    this.#written = brightness;
  }

  async giveBack(): Promise<void> {
    const taken = this.#taken;
    if (!taken) return;
    this.#taken = this.#written = undefined;
    try {
      if (!this.gone) await this.files.restore(taken);
    } finally {
      this.#state.delete(this.files.name);
    }
  }
}
