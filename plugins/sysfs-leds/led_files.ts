import { listFolder, messageOf } from "../../core/mod.ts";

/** All settings of an LED at one moment. */
export interface LedSnapshot {
  brightness: number;
  /** The kernel function that controls the LED, such as `timer` or `mmc0`, or else `none`. */
  trigger: string;
  /** The strength of each colour, from `multi_intensity`, which only a multicolour LED has. */
  intensities?: string;
  /** The files that the trigger adds, such as the timer's `delay_on`, with their contents. */
  settings: [file: string, text: string][];
}

/** The files that an LED has regardless of its trigger. */
const STANDARD_FILES = ["brightness", "max_brightness", "trigger", "uevent"];

/**
 * The files in one LED's folder in `/sys/class/leds`. Nothing is cached, and most calls throw if
 * the LED has been unplugged. Calls that may wait for hardware, such as a laptop's embedded
 * controller, are asynchronous, so that they run on another thread.
 */
export class LedFiles {
  readonly name: string;
  #folder: string;

  constructor(root: string, name: string) {
    this.name = name;
    this.#folder = `${root}/${name}`;
  }

  /**
   * The folder's inode number, which changes when another LED with the same name replaces this one.
   */
  get inode(): number | undefined {
    try {
      return Deno.statSync(this.#folder).ino ?? 0;
    } catch {
      return undefined;
    }
  }

  get exists(): boolean {
    return this.inode !== undefined;
  }

  get maxBrightness(): number {
    return Math.max(1, Number(this.#read("max_brightness")));
  }

  /** Returns the brightness as a number from 0 to 1. */
  async readLevel(): Promise<number> {
    return await this.#readBrightness() / this.maxBrightness;
  }

  /** `brightness` is an integer from 0 to `maxBrightness`. */
  setBrightness(brightness: number): Promise<void> {
    return this.#write("brightness", String(brightness));
  }

  /** The colours of a multicolour LED, in the order of its intensities. Empty for any other LED. */
  get colors(): string[] {
    return this.#tryToRead("multi_index")?.split(" ") ?? [];
  }

  /** The level of each colour, from 0 to 1, when a multicolour LED is at full brightness. */
  get colorLevels(): number[] {
    const max = this.maxBrightness;
    const intensities = this.#read("multi_intensity").split(" ").map(Number);
    return intensities.map((intensity) => Math.min(1, intensity / max));
  }

  /** Sets the colour of a multicolour LED, as in `"255 128 0"`. Undefined changes nothing. */
  async setIntensities(text: string | undefined): Promise<void> {
    if (text && text !== this.#read("multi_intensity")) await this.#write("multi_intensity", text);
  }

  /** If the LED is part of a HID device, the path of that device, such as `/dev/hidraw3`. */
  get hidrawPath(): string | undefined {
    const [name] = listFolder(`${this.#folder}/device/hidraw`);
    return name && `/dev/${name}`;
  }

  /** The active trigger, or `none`. */
  get trigger(): string {
    // The file lists all triggers, with the active one in brackets: "none [mmc0] timer". A kernel
    // without support for triggers does not have the file.
    const list = this.#tryToRead("trigger") ?? "";
    return /\[(.+?)\]/.exec(list)?.[1] ?? "none";
  }

  async setTrigger(trigger: string): Promise<void> {
    if (trigger !== this.trigger) await this.#write("trigger", trigger);
  }

  /** Returns why the driver cannot set and restore the LED, or undefined if it can. */
  findAccessError(): string | undefined {
    const hasTrigger = this.trigger !== "none";
    const error = this.findWriteError("brightness");
    if (error || !hasTrigger) return error;
    return this.findWriteError("trigger");
  }

  /** Returns why one of the LED's files cannot be written, or undefined if it can. */
  findWriteError(file: string): string | undefined {
    const path = `${this.#folder}/${file}`;
    try {
      Deno.openSync(path, { write: true }).close();
      return undefined;
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return `${this.#folder} does not exist.`;
      const cause = error instanceof Deno.errors.PermissionDenied
        ? "permission denied"
        : messageOf(error);
      return `Cannot write ${path}: ${cause}. The system service gets access within a few ` +
        "seconds. If you run blinkbus in another way, add a udev rule, as " +
        "docs/tasks/usb-and-sysfs.md shows.";
    }
  }

  async snapshot(): Promise<LedSnapshot> {
    const brightness = await this.#readBrightness();
    const trigger = this.trigger;
    const settings = trigger === "none" ? [] : this.#readTriggerSettings();
    return { brightness, trigger, intensities: this.#tryToRead("multi_intensity"), settings };
  }

  async restore({ brightness, trigger, intensities, settings }: LedSnapshot): Promise<void> {
    await this.setIntensities(intensities);
    // The order matters. Writing a brightness of 0 removes the trigger, and the files for the
    // trigger's settings exist only after the trigger has been set.
    await this.setBrightness(brightness);
    const filesWithoutTrigger = listFolder(this.#folder);
    await this.setTrigger(trigger);
    for (const [file, text] of settings) {
      const belongsToTrigger = !filesWithoutTrigger.includes(file);
      if (belongsToTrigger && this.#tryToRead(file) !== text) await this.#write(file, text);
    }
  }

  /**
   * Reads every non-standard file. `restore` later finds out which of them belong to the trigger.
   */
  #readTriggerSettings(): LedSnapshot["settings"] {
    const settings: LedSnapshot["settings"] = [];
    for (const { isFile, name } of [...Deno.readDirSync(this.#folder)]) {
      if (!isFile || STANDARD_FILES.includes(name)) continue;
      const text = this.#tryToRead(name);
      if (text !== undefined) settings.push([name, text]);
    }
    return settings;
  }

  async #readBrightness(): Promise<number> {
    return Number(await Deno.readTextFile(`${this.#folder}/brightness`));
  }

  #read(file: string): string {
    return Deno.readTextFileSync(`${this.#folder}/${file}`).trim();
  }

  #tryToRead(file: string): string | undefined {
    try {
      return this.#read(file);
    } catch {
      return undefined;
    }
  }

  #write(file: string, text: string): Promise<void> {
    return Deno.writeTextFile(`${this.#folder}/${file}`, `${text}\n`, { create: false });
  }
}
