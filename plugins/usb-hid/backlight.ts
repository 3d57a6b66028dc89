import { type DevicePort, type LightPort, messageOf, type State } from "../../core/mod.ts";
import { hsvOf, rgbOf } from "./rgb.ts";
import type { HidHandle } from "./system.ts";
import { NO_CHANNEL, ViaClient } from "./via.ts";

const EFFECT_OFF = 0;
const EFFECT_SOLID = 1;
/**
 * The maximum amount that `#restore` adds to a brightness. It is enough for firmware that limits
 * its brightness to as little as an eighth of the full range.
 */
const MAX_BRIGHTNESS_CORRECTION = 10;

/** The settings of one kind of lighting: the underglow, or the lights under the keys. */
interface ChannelSettings {
  /** VIA's number for this kind of lighting. */
  channel: number;
  /** The number of the firmware's animation. */
  effect: number;
  brightness: number;
  /** Hue and saturation. */
  color: number[];
}

/**
 * The RGB lighting of a keyboard that supports VIA, the configuration protocol of QMK firmware. A
 * claim saves the user's lighting and shows a solid colour, and the end of the claim restores the
 * user's lighting.
 *
 * The light is named `backlight` rather than `rgb`, so that a signal for every `rgb` light does not
 * colour a whole keyboard.
 */
export class Backlight {
  /** Why the current claim cannot be shown. The next claim tries the keyboard again. */
  error: string | undefined;
  #light: LightPort;
  #state: State;
  #stateKey: string;
  #via!: ViaClient;
  /** The settings to restore. They are also in the store, so that they survive a crash. */
  #userSettings: ChannelSettings[] | undefined;
  #isEffectSolid = false;

  /** `requestWrite` must schedule a call of `write`. */
  constructor(port: DevicePort, state: State, deviceId: string, requestWrite: () => void) {
    this.#state = state;
    this.#stateKey = `${deviceId}/backlight`;
    this.#light = port.addLight("backlight", {
      kind: "color",
      write: requestWrite,
      onClaimed: requestWrite,
    });
  }

  /** Whether there is a claim to show or lighting to restore. */
  get isInUse(): boolean {
    return this.#light.claimed || this.#storedSettings !== undefined;
  }

  /** Must be called each time that the device is opened. */
  attach(handle: HidHandle): void {
    this.#via = new ViaClient(handle);
    this.#isEffectSolid = false;
  }

  /** Must be called with each HID report that the keyboard sends. */
  handleReport(report: Uint8Array): void {
    this.#via.handleReport(report);
  }

  /** Shows the claimed colour, or restores the user's lighting if there is no claim. */
  async write(): Promise<void> {
    if (!this.#userSettings && !this.error && this.isInUse) {
      const channels = await this.#findChannels();
      if (channels) await this.#saveUserSettings(channels);
    }
    if (this.#light.claimed) return await this.#showClaim();

    for (const settings of this.#userSettings ?? []) await this.#restore(settings);
    this.#userSettings = undefined;
    this.error = undefined;
    this.#isEffectSolid = false;
    this.#state.delete(this.#stateKey);
  }

  get #storedSettings(): ChannelSettings[] | undefined {
    return this.#state.get(this.#stateKey) as ChannelSettings[] | undefined;
  }

  /** Returns the lighting channels, or sets `error` if the keyboard has none that we can use. */
  async #findChannels(): Promise<number[] | undefined> {
    try {
      return await this.#via.findChannels();
    } catch (error) {
      // Stored settings prove that VIA has worked before, so throw. That closes the connection, and
      // the driver opens it again.
      if (this.#storedSettings) throw error;
      this.error = `Cannot set the colour of this keyboard: ${messageOf(error)}.`;
    }
  }

  async #saveUserSettings(channels: number[]): Promise<void> {
    const allStored = this.#storedSettings;
    const userSettings = [];
    for (const channel of channels) {
      const current = await this.#readSettings(channel);
      const stored = allStored?.find((settings) => settings.channel === channel);
      // After a crash or an unplug, the keyboard may still show our solid colour. Any other effect
      // means that the keyboard was reset, or changed by the user, so the stored settings are
      // stale.
      userSettings.push(stored && current.effect === EFFECT_SOLID ? stored : current);
    }
    this.#userSettings = userSettings;
    this.#state.set(this.#stateKey, userSettings);
  }

  async #readSettings(channel: number): Promise<ChannelSettings> {
    const [effect] = await this.#via.get(channel, "effect");
    const [brightness] = await this.#via.get(channel, "brightness");
    const [hue, saturation] = await this.#via.get(channel, "color");
    const settings = { channel, effect, brightness, color: [hue, saturation] };
    if (channel !== NO_CHANNEL || effect === EFFECT_OFF) return settings;

    // Early firmware, which has no channels, reports an effect even while the lighting is off. It
    // ignores a new colour while off, so we change the saturation by 1 and check whether the change
    // took effect.
    const testSaturation = saturation % 2 === 0 ? saturation + 1 : saturation - 1;
    await this.#via.set(channel, "color", hue, testSaturation);
    const [, newSaturation] = await this.#via.get(channel, "color");
    await this.#via.set(channel, "color", hue, saturation);
    return newSaturation === saturation ? { ...settings, effect: EFFECT_OFF } : settings;
  }

  async #showClaim(): Promise<void> {
    const [hue, saturation, brightness] = hsvOf(rgbOf(this.#light.shown));
    for (const { channel } of this.#userSettings ?? []) {
      if (!this.#isEffectSolid) {
        await this.#via.set(channel, "effect", EFFECT_SOLID);
        // If the lighting was off, early firmware takes the first command only as "turn on".
        if (channel === NO_CHANNEL) await this.#via.set(channel, "effect", EFFECT_SOLID);
      }
      if (brightness > 0) await this.#via.set(channel, "color", hue, saturation);
      await this.#via.set(channel, "brightness", brightness);
    }
    this.#isEffectSolid = true;
  }

  async #restore({ channel, effect, brightness, color }: ChannelSettings): Promise<void> {
    await this.#via.set(channel, "color", ...color);
    // The firmware rounds the brightness down both when it is set and when it is read, so each
    // claim would leave the keyboard a little dimmer. Raise the value until the keyboard reports
    // the original brightness.
    const limit = Math.min(255, brightness + MAX_BRIGHTNESS_CORRECTION);
    for (let value = brightness; value <= limit; value++) {
      await this.#via.set(channel, "brightness", value);
      const [actual] = await this.#via.get(channel, "brightness");
      if (actual >= brightness) break;
    }
    // The effect comes last, because some effects ignore a new colour or brightness.
    await this.#via.set(channel, "effect", effect);
  }
}
