/**
 * Connects the lights of one device to LEDs in sysfs. Three scales are in use:
 *
 * - A "level" is a fraction from 0 to 1. Lights use levels.
 * - A "brightness" is an integer from 0 to the LED's `max_brightness`. sysfs uses brightnesses.
 * - An "intensity" is the strength of one colour of a multicolour LED, in the same range as a
 *   brightness. The kernel scales the intensities by the LED's brightness.
 *
 * A "trio" is a red, a green and a blue LED that are used as one colour light (see `trio.ts`).
 *
 * @module
 */

import {
  type DevicePort,
  type LightPort,
  type LightState,
  messageOf,
  type PluginContext,
} from "../../core/mod.ts";
import { combinedStateOf, levelsFor, PRIMARIES, toBrightnesses } from "./color.ts";
import type { Led } from "./led.ts";

type LightName = "led" | "rgb";

/** Returns the device id for an LED or a trio. For example, `my led` becomes `sysfs-my%20led`. */
export function deviceIdOf(name: string): string {
  return `sysfs-${name.replace(/[\s%]/g, encodeURIComponent)}`;
}

/**
 * The device for one LED or trio in the `leds` setting. While none of its lights is claimed, the
 * kernel controls the LEDs as usual, for example to show disk activity.
 *
 * - A single-colour LED has the light `led`.
 * - A trio has the light `rgb`.
 * - A multicolour LED has both lights. `led` dims it in its original colour, and takes precedence
 *   if both are claimed.
 */
export class LedDevice {
  /** The three LEDs of a trio, or else one LED. */
  readonly leds: Led[];
  #ctx: PluginContext;
  #name: string;
  /** The colours that can be mixed. Empty for a single-colour LED. */
  #colors: readonly string[];
  #port: DevicePort;
  #lights = new Map<LightName, LightPort>();
  #messages: { error?: string; notice?: string } = {};
  #needsSync = false;
  #closed = false;
  #runningSync: Promise<void> | undefined;

  constructor(ctx: PluginContext, name: string, leds: Led[]) {
    this.#ctx = ctx;
    this.#name = name;
    this.leds = leds;
    const [{ files }] = leds;
    this.#colors = this.#isTrio ? PRIMARIES : files.colors;
    // The usb-hid driver may be able to control the same colour light through a file such as
    // /dev/hidraw3. It leaves the light alone if another device lists that file in `details.paths`.
    // That field is a space-separated list, which has only one entry here.
    const hidrawPath = this.#colors.length > 0 ? files.hidrawPath : undefined;
    const details = hidrawPath ? { paths: hidrawPath } : undefined;
    this.#port = ctx.devices.add({ id: deviceIdOf(name), name, kinds: ["light"], details });
  }

  /** Whether any of the device's lights is claimed. */
  get claimed(): boolean {
    return this.#lights.values().some(({ claimed }) => claimed);
  }

  /** Whether any of the device's LEDs has been unplugged. */
  get unplugged(): boolean {
    return this.leds.some(({ unplugged }) => unplugged);
  }

  /**
   * Writes the claimed state to the LEDs, or else restores them and reads what they show. Calls
   * during a sync are merged, so a slow LED skips to the latest state. The promise never rejects.
   */
  sync(): Promise<void> {
    this.#needsSync = true;
    this.#runningSync ??= this.#syncUntilCurrent();
    return this.#runningSync;
  }

  /**
   * Restores the LEDs, and then removes the device. After the removal, another driver may use them.
   */
  async close(): Promise<void> {
    this.#closed = true;
    await this.sync();
    this.#port[Symbol.dispose]();
  }

  get #isTrio(): boolean {
    return this.leds.length > 1;
  }

  get #isOpen(): boolean {
    return !this.#closed && !this.#ctx.signal.aborted;
  }

  async #syncUntilCurrent(): Promise<void> {
    // Pause first, so that `sync` stores this promise before the work below can call `sync` again.
    await Promise.resolve();
    while (this.#needsSync) {
      this.#needsSync = false;
      await this.#syncOnce().catch((error) => {
        // The driver is about to remove an unplugged device, so its errors are not worth showing.
        if (this.unplugged) return;
        this.#setMessage("error", `Cannot set ${this.#name}: ${messageOf(error)}`);
      });
    }
    this.#runningSync = undefined;
  }

  async #syncOnce(): Promise<void> {
    if (this.#isOpen && this.claimed) return await this.#showClaim();
    await waitForAll(this.leds.map((led) => led.restore()));
    if (this.#isOpen) await this.#readBaseStates();
  }

  /**
   * Tells the core what the unclaimed LEDs show, which is the "base state" of their lights. Each
   * light is added as soon as its files are writable.
   */
  async #readBaseStates(): Promise<void> {
    if (this.#lights.size === 0) {
      const errors = this.leds.map(({ files }) => files.findAccessError());
      this.#setMessage("error", errors.find(Boolean));
      if (this.#messages.error) return;
    }
    const levels = await Promise.all(this.leds.map(({ files }) => files.readLevel()));
    if (!this.#isOpen) return;
    if (this.#isTrio) return this.#addOrUpdateLight("rgb", combinedStateOf(levels, this.#colors));

    const [level] = levels;
    this.#addOrUpdateLight("led", { on: level > 0, level });
    if (this.#colors.length === 0) return;

    // A multicolour LED whose colour is not writable gets a notice, and can still be dimmed.
    const [{ files }] = this.leds;
    if (!this.#lights.has("rgb")) {
      this.#setMessage("notice", files.findWriteError("multi_intensity"));
    }
    if (this.#messages.notice) return;
    const colorLevels = files.colorLevels.map((colorLevel) => colorLevel * level);
    this.#addOrUpdateLight("rgb", combinedStateOf(colorLevels, this.#colors));
  }

  /** `base` is what the light shows while it is not claimed. */
  #addOrUpdateLight(name: LightName, base: LightState): void {
    const existing = this.#lights.get(name);
    if (existing) return existing.setBase(base);
    const ledLightKind = this.leds[0].files.maxBrightness > 1 ? "dimmable" : "binary";
    const light = this.#port.addLight(name, {
      kind: name === "rgb" ? "color" : ledLightKind,
      base,
      write: () => {
        if (this.claimed) this.sync();
      },
      onClaimed: () => {
        this.sync();
      },
    });
    this.#lights.set(name, light);
    // A claim on this light may have existed before the light did.
    if (light.claimed) this.#needsSync = true;
  }

  async #showClaim(): Promise<void> {
    const maxBrightnesses = this.leds.map(({ files }) => files.maxBrightness);
    const ledLight = this.#lights.get("led");
    if (ledLight?.claimed) {
      const { on, level = Number(on) } = ledLight.shown;
      const [brightness] = toBrightnesses([level], maxBrightnesses);
      await this.leds[0].set(brightness);
    } else {
      const { shown } = this.#lights.get("rgb")!;
      const levels = levelsFor(shown, this.#colors);
      if (this.#isTrio) {
        const brightnesses = toBrightnesses(levels, maxBrightnesses);
        await waitForAll(this.leds.map((led, index) => led.set(brightnesses[index])));
      } else {
        // The intensities of a multicolour LED carry both the colour and the level.
        const [max] = maxBrightnesses;
        const intensities = toBrightnesses(levels, levels.map(() => max));
        await this.leds[0].set(shown.on ? max : 0, intensities);
      }
    }
    this.#setMessage("error", undefined);
  }

  /** Shows an error or a notice on the device. Undefined clears it. */
  #setMessage(kind: "error" | "notice", text: string | undefined): void {
    if (!this.#isOpen || text === this.#messages[kind]) return;
    this.#messages[kind] = text;
    this.#port.update({ [kind]: text });
  }
}

/** Like `Promise.all`, but waits for every write to finish before it rejects. */
async function waitForAll(writes: Promise<void>[]): Promise<void> {
  await Promise.allSettled(writes);
  await Promise.all(writes);
}
