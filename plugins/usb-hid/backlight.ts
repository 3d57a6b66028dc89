import { type DevicePort, type LightPort, messageOf, type State } from "../../core/mod.ts";
import { hsvOf, rgbOf } from "./rgb.ts";
import type { Handle } from "./system.ts";
import { NO_CHANNEL, Via } from "./via.ts";

const [OFF, SOLID] = [0, 1];
/** Enough for firmware that allows as little as an eighth of full brightness. */
const MAX_NUDGES = 10;

/** How a keyboard's underglow, or the lights under its keys, were set. */
interface Zone {
  channel: number;
  effect: number;
  brightness: number;
  color: number[];
}

/**
 * The RGB lighting of a keyboard with VIA. The light is not named `rgb`, so that no signal colours
 * a whole keyboard unless it asks for that by id.
 */
export class Backlight {
  /** Why this claim cannot be shown. The keyboard is asked again at the next. */
  error: string | undefined;
  #light: LightPort;
  #state: State;
  #key: string;
  #via!: Via;
  /** What to put back. It is also stored, for after a crash. */
  #usual: Zone[] | undefined;
  #solid = false;

  /** `update` has `send` called soon. */
  constructor(port: DevicePort, state: State, device: string, update: () => unknown) {
    this.#state = state;
    this.#key = `${device}/backlight`;
    this.#light = port.addLight("backlight", { kind: "color", write: update, onClaimed: update });
  }

  /** Whether there is anything to show or to put back. */
  get inUse(): boolean {
    return this.#light.claimed || this.#state.get(this.#key) !== undefined;
  }

  /** Talks through `handle` from now on. */
  attach(handle: Handle): void {
    this.#via = new Via(handle);
    this.#solid = false;
  }

  /** Takes each report that the keyboard sends. */
  receive(report: Uint8Array): void {
    this.#via.receive(report);
  }

  /** Shows the light while it is claimed, and otherwise puts the usual lighting back. */
  async send(): Promise<void> {
    if (!this.#usual && !this.error && this.inUse) {
      const channels = await this.#via.channels().catch((error) => {
        // One that is still to be put back has answered before, and is worth asking again.
        if (this.#state.get(this.#key)) throw error;
        this.error = `Cannot colour this keyboard: ${messageOf(error)}.`;
      });
      if (channels) await this.#remember(channels);
    }
    if (this.#light.claimed) return await this.#show(this.#usual ?? []);
    for (const zone of this.#usual ?? []) await this.#restore(zone);
    this.#usual = this.error = undefined;
    this.#solid = false;
    this.#state.delete(this.#key);
  }

  async #remember(channels: number[]): Promise<void> {
    const stored = this.#state.get(this.#key) as Zone[] | undefined;
    const zones = [];
    for (const channel of channels) {
      const zone = await this.#read(channel);
      // With any other effect it has been reset, or set by its user, since that was stored.
      const earlier = zone.effect === SOLID && stored?.find((zone) => zone.channel === channel);
      zones.push(earlier || zone);
    }
    this.#state.set(this.#key, this.#usual = zones);
  }

  async #read(channel: number): Promise<Zone> {
    const [effect] = await this.#via.get(channel, "effect");
    const [brightness] = await this.#via.get(channel, "brightness");
    const [hue, saturation] = await this.#via.get(channel, "color");
    const zone = { channel, effect, brightness, color: [hue, saturation] };
    if (channel !== NO_CHANNEL || effect === OFF) return zone;
    // Early firmware names an effect even while it is off, but then takes no colour.
    await this.#via.set(channel, "color", hue, saturation ^ 1);
    const [, taken] = await this.#via.get(channel, "color");
    await this.#via.set(channel, "color", hue, saturation);
    return taken === saturation ? { ...zone, effect: OFF } : zone;
  }

  async #show(zones: Zone[]): Promise<void> {
    const [hue, saturation, value] = hsvOf(rgbOf(this.#light.shown));
    for (const { channel } of zones) {
      if (!this.#solid) await this.#via.set(channel, "effect", SOLID);
      // Early firmware that was off has only come on.
      if (!this.#solid && channel === NO_CHANNEL) await this.#via.set(channel, "effect", SOLID);
      if (value > 0) await this.#via.set(channel, "color", hue, saturation);
      await this.#via.set(channel, "brightness", value);
    }
    this.#solid = true;
  }

  /** The effect comes last, as some ignore a new colour or brightness. */
  async #restore({ channel, effect, brightness, color }: Zone): Promise<void> {
    await this.#via.set(channel, "color", ...color);
    // The firmware rounds down both ways, so each claim would leave it a little dimmer.
    for (let value = brightness; value <= Math.min(255, brightness + MAX_NUDGES); value++) {
      await this.#via.set(channel, "brightness", value);
      if ((await this.#via.get(channel, "brightness"))[0] >= brightness) break;
    }
    await this.#via.set(channel, "effect", effect);
  }
}
