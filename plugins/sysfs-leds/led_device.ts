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

/** Returns the device id for the name of an LED or a trio. */
export function deviceIdOf(name: string): string {
  return `sysfs-${name.replace(/[\s%]/g, encodeURIComponent)}`;
}

/**
 * The device for one picked LED or trio. Its LEDs follow their triggers unless one of its lights is
 * claimed.
 *
 * - A plain LED has the light `led`.
 * - A trio has the light `rgb`.
 * - A multicolour LED has both lights. `led` dims it in its original colour, and takes precedence
 *   if both are claimed.
 */
export class LedDevice {
  /** The three channels of a trio, or else one LED. */
  readonly leds: Led[];
  #ctx: PluginContext;
  #name: string;
  /** The colours that can be mixed. Empty for a plain LED. */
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
    // Another driver may be able to control the same colour light through its hidraw node. That
    // driver leaves the light alone when it sees the node's path in this device's details.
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
   * Restores the LEDs before it removes the device, because another driver may then take them over.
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
    // Yield first, so that `sync` stores this promise before any of the work below can call it
    // again.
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
   * Reports what the unclaimed LEDs show. Each light is added as soon as its files are writable.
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
    const plainKind = this.leds[0].files.maxBrightness > 1 ? "dimmable" : "binary";
    const light = this.#port.addLight(name, {
      kind: name === "rgb" ? "color" : plainKind,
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
    const plainLight = this.#lights.get("led");
    if (plainLight?.claimed) {
      const { on, level = Number(on) } = plainLight.shown;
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
