import {
  type DevicePort,
  type LightPort,
  type LightState,
  messageOf,
  type PluginContext,
} from "../../core/mod.ts";
import { mix, PRIMARIES, stepsOf, unmix } from "./color.ts";
import type { Led } from "./led.ts";

/** The id of an LED's or a trio's device. */
export function deviceIdOf(name: string): string {
  return `sysfs-${name.replace(/[\s%]/g, encodeURIComponent)}`;
}

/**
 * A picked LED or trio, which is left to its triggers except while a layer covers it. One LED has
 * the light `led`, and a trio `rgb`. A multicolour LED has both, and `led` shows if both are claimed.
 */
export class LedDevice {
  readonly leds: Led[];
  #ctx: PluginContext;
  #name: string;
  #colors: readonly string[];
  #port: DevicePort;
  #lights = new Map<"led" | "rgb", LightPort>();
  #said: { error?: string; notice?: string } = {};
  #stale = false;
  #closed = false;
  #syncing: Promise<void> | undefined;

  constructor(ctx: PluginContext, name: string, leds: Led[]) {
    this.#ctx = ctx;
    this.#name = name;
    this.leds = leds;
    this.#colors = leds.length > 1 ? PRIMARIES : leds[0].files.colors;
    // A driver that could reach the same colour light through its node then leaves it to this one.
    const paths = this.#colors.length > 0 && leds[0].files.hidNode;
    const details = paths ? { paths } : undefined;
    this.#port = ctx.devices.add({ id: deviceIdOf(name), name, kinds: ["light"], details });
  }

  /** Whether a layer covers it. */
  get claimed(): boolean {
    return this.#lights.values().some(({ claimed }) => claimed);
  }

  /** Brings the LEDs and their lights into step. A slow one skips to the latest state. */
  sync(): Promise<void> {
    this.#stale = true;
    return this.#syncing ??= (async () => {
      await undefined;
      while (this.#stale) {
        this.#stale = false;
        await this.#step().catch((error) => {
          // One that has been unplugged is about to be removed, which is no fault.
          if (this.leds.some(({ gone }) => gone)) return;
          this.#say("error", `Cannot set ${this.#name}: ${messageOf(error)}`);
        });
      }
      this.#syncing = undefined;
    })();
  }

  /** Gives the LEDs back, and only then removes the device, which another driver may wait for. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.sync();
    this.#port[Symbol.dispose]();
  }

  get #open(): boolean {
    return !this.#closed && !this.#ctx.signal.aborted;
  }

  async #step(): Promise<void> {
    if (this.#open && this.claimed) return await this.#show();
    await settle(this.leds.map((led) => led.giveBack()));
    if (!this.#open) return;
    if (this.#lights.size === 0) {
      this.#say("error", this.leds.map(({ files }) => files.check()).find(Boolean));
      if (this.#said.error) return;
    }
    const levels = await Promise.all(this.leds.map(({ files }) => files.readLevel()));
    if (!this.#open) return;
    if (this.leds.length > 1) return this.#offer("rgb", unmix(levels, this.#colors));

    const [{ files }] = this.leds;
    this.#offer("led", { on: levels[0] > 0, level: levels[0] });
    if (this.#colors.length === 0) return;
    if (!this.#lights.has("rgb")) this.#say("notice", files.check(["multi_intensity"]));
    if (this.#said.notice) return;
    this.#offer("rgb", unmix(files.shares.map((share) => share * levels[0]), this.#colors));
  }

  /** Adds a light, or tells it what its LEDs show by themselves. */
  #offer(name: "led" | "rgb", base: LightState): void {
    if (this.#lights.has(name)) return this.#lights.get(name)!.setBase(base);
    const dims = this.leds[0].files.maxBrightness > 1;
    const light = this.#port.addLight(name, {
      kind: name === "rgb" ? "color" : dims ? "dimmable" : "binary",
      base,
      write: () => void (this.claimed && this.sync()),
      onClaimed: () => void this.sync(),
    });
    this.#lights.set(name, light);
    this.#stale ||= light.claimed;
  }

  async #show(): Promise<void> {
    const maxima = this.leds.map(({ files }) => files.maxBrightness);
    const plain = this.#lights.get("led");
    if (plain?.claimed) {
      const { on, level = Number(on) } = plain.shown;
      await this.leds[0].set(stepsOf([level], maxima)[0]);
    } else {
      const { shown } = this.#lights.get("rgb")!;
      const shares = mix(shown, this.#colors);
      if (plain) {
        const [max] = maxima;
        await this.leds[0].set(shown.on ? max : 0, stepsOf(shares, shares.map(() => max)));
      } else {
        await settle(stepsOf(shares, maxima).map((steps, at) => this.leds[at].set(steps)));
      }
    }
    this.#say("error", undefined);
  }

  #say(kind: "error" | "notice", text: string | undefined): void {
    if (!this.#open || text === this.#said[kind]) return;
    this.#said[kind] = text;
    this.#port.update({ [kind]: text });
  }
}

/** Like `Promise.all`, but no write is still under way when it fails. */
async function settle(writes: Promise<void>[]): Promise<void> {
  await Promise.allSettled(writes);
  await Promise.all(writes);
}
