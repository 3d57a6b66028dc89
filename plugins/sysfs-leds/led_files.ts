import { listFolder, messageOf } from "../../core/mod.ts";

/** How an LED was set. */
export interface Snapshot {
  brightness: number;
  trigger: string;
  /** A multicolour LED's `multi_intensity`. */
  intensities?: string;
  /** The files that the trigger adds, such as a timer's `delay_on`, with their contents. */
  settings: [file: string, text: string][];
}

const OWN_FILES = ["brightness", "max_brightness", "trigger", "uevent"];

/**
 * One folder of /sys/class/leds. Each call reads or writes it, and throws if it is gone. What may
 * wait for the hardware, such as a laptop's embedded controller, is done on another thread.
 */
export class LedFiles {
  readonly name: string;
  #folder: string;

  constructor(root: string, name: string) {
    this.name = name;
    this.#folder = `${root}/${name}`;
  }

  get maxBrightness(): number {
    return Math.max(1, Number(this.#read("max_brightness")));
  }

  /** Its brightness from 0 to 1. */
  async readLevel(): Promise<number> {
    return await this.#readBrightness() / this.maxBrightness;
  }

  async #readBrightness(): Promise<number> {
    return Number(await Deno.readTextFile(`${this.#folder}/brightness`));
  }

  setBrightness(brightness: number): Promise<void> {
    return this.#write("brightness", String(brightness));
  }

  /** The colours of a multicolour LED, in its own order. Any other LED has none. */
  get colors(): string[] {
    return this.#readIfAble("multi_index")?.split(" ") ?? [];
  }

  /** How much of each colour it shows at full brightness, from 0 to 1. */
  get shares(): number[] {
    const max = this.maxBrightness;
    return this.#read("multi_intensity").split(" ").map((text) => Math.min(1, Number(text) / max));
  }

  async setIntensities(text: string | undefined): Promise<void> {
    if (text && text !== this.#read("multi_intensity")) await this.#write("multi_intensity", text);
  }

  /** The node of the HID device that it is part of, if it is. */
  get hidNode(): string | undefined {
    return listFolder(`${this.#folder}/device/hidraw`).map((node) => `/dev/${node}`)[0];
  }

  /** The file lists every trigger, with the active one in brackets. A kernel may have none. */
  get trigger(): string {
    return /\[(.+?)\]/.exec(this.#readIfAble("trigger") ?? "")?.[1] ?? "none";
  }

  async setTrigger(trigger: string): Promise<void> {
    if (trigger !== this.trigger) await this.#write("trigger", trigger);
  }

  /** Changes when the LED goes and another of the same name comes; undefined while there is none. */
  get instance(): number | undefined {
    try {
      return Deno.statSync(this.#folder).ino ?? 0;
    } catch {
      return undefined;
    }
  }

  /** Why the LED cannot be taken and given back, if it cannot. */
  check(
    files: string[] = this.trigger === "none" ? ["brightness"] : ["brightness", "trigger"],
  ): string | undefined {
    for (const file of files) {
      const path = `${this.#folder}/${file}`;
      try {
        Deno.openSync(path, { write: true }).close();
      } catch (error) {
        if (error instanceof Deno.errors.NotFound) return `There is no ${this.#folder} now.`;
        const cause = error instanceof Deno.errors.PermissionDenied
          ? "permission denied"
          : messageOf(error);
        return `Cannot write ${path}: ${cause}. The system service is given access within ` +
          "seconds; otherwise allow it with a udev rule, as docs/tasks/usb-and-sysfs.md shows.";
      }
    }
  }

  async snapshot(): Promise<Snapshot> {
    const [brightness, trigger] = [await this.#readBrightness(), this.trigger];
    const files = trigger === "none" ? [] : [...Deno.readDirSync(this.#folder)];
    const settings = files.filter(({ isFile, name }) => isFile && !OWN_FILES.includes(name))
      .flatMap(({ name }): Snapshot["settings"] => {
        const text = this.#readIfAble(name);
        return text === undefined ? [] : [[name, text]];
      });
    return { brightness, trigger, intensities: this.#readIfAble("multi_intensity"), settings };
  }

  async restore({ brightness, trigger, intensities, settings }: Snapshot): Promise<void> {
    await this.setIntensities(intensities);
    // In this order, as a brightness of 0 removes the trigger, and a trigger brings its own files.
    await this.setBrightness(brightness);
    const before = listFolder(this.#folder);
    await this.setTrigger(trigger);
    for (const [file, text] of settings) {
      if (!before.includes(file) && this.#readIfAble(file) !== text) await this.#write(file, text);
    }
  }

  #read(file: string): string {
    return Deno.readTextFileSync(`${this.#folder}/${file}`).trim();
  }

  #readIfAble(file: string): string | undefined {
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
