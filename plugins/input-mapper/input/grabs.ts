import { messageOf, type PassRule, type PluginContext } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import { desktopWarnings } from "../status/desktop_warnings.ts";

const ESCAPED = "The escape chord has released every grabbed device.";
/** How often an output that cannot be opened is tried again, as access may be given meanwhile. */
const RETRY_MS = 2000;

/** Keeps the config's devices grabbed and the output open, and tells the user what it cannot. */
export class DeviceGrabs {
  /** Whether a binding or a capture has a use for an input. */
  isTaken = (_input: string, _device: string): boolean => false;
  #ctx: PluginContext<Config>;
  #onGiveUp: (cause: string) => void;
  #wanted = new Map<string, Config["grab"][string]>();
  #grabs = new Map<string, Disposable>();
  #needsOutput = false;
  #warnings = (): string[] => [];
  /** Why the devices have been released, until the user says otherwise. */
  #released: string | undefined;
  #retry: Disposable | undefined;

  /** `onGiveUp` is to stop what is being sent. */
  constructor(ctx: PluginContext<Config>, onGiveUp: (cause: string) => void) {
    this.#onGiveUp = onGiveUp;
    this.#ctx = ctx;
    ctx.desktop.watch(() => this.#apply());
    // The driver may start after us, or stop before.
    for (const topic of ["device.added", "plugin.changed"]) {
      ctx.on(topic, () => this.#needsOutput && this.#apply());
    }
  }

  /** Grabs what the config now says, even after an escape. A grab that stays is not interrupted. */
  followConfig(): void {
    const { grab, paused, actions } = this.#ctx.config;
    const types = new Set(Object.values(actions).flatMap((a) => a.do ?? []).map((e) => e.type));
    this.#wanted = new Map(paused ? [] : Object.entries(grab));
    this.#needsOutput = types.has("keys") || types.has("text") ||
      this.#wanted.values().some(({ unbound }) => unbound === "pass");
    this.#warnings = desktopWarnings(this.#ctx);
    for (const device of this.#grabs.keys()) if (!this.#wanted.has(device)) this.#release(device);
    this.regrab();
  }

  /** Whether the escape chord, or a fault, has released the devices. */
  get escaped(): boolean {
    return this.#released !== undefined;
  }

  /** Whether a device's unbound input is ours to pass on. */
  passes(device: string): boolean {
    return this.#wanted.get(device)?.unbound === "pass" && !!this.#ctx.devices.get(device)?.grabbed;
  }

  /** Releases every device, as its keys can no longer be trusted to get through. */
  giveUp(cause: string): void {
    this.#released = cause;
    this.#apply();
    this.#onGiveUp(cause);
  }

  /** Undoes the escape chord, or `giveUp`. */
  regrab(): void {
    this.#released = undefined;
    this.#apply();
  }

  #apply(): void {
    const failure = this.#openOutput();
    this.#retry?.[Symbol.dispose]();
    if (failure) this.#retry = this.#ctx.after(RETRY_MS, () => this.#apply());
    for (const [device, { unbound }] of this.#wanted) {
      // With no way to pass its keys on, a grabbed keyboard would be a dead one.
      if (this.escaped || failure && unbound === "pass") this.#release(device);
      else if (!this.#grabs.has(device)) {
        const passes: PassRule = (input) =>
          this.passes(device) && !(input && this.isTaken(input, device));
        this.#grabs.set(device, this.#ctx.devices.grab(device, () => this.giveUp(ESCAPED), passes));
      }
    }
    const ungrabbed = !this.escaped && this.#grabs.size < this.#wanted.size &&
      "No device that is to pass keys on is grabbed.";
    const notices = [this.#released, ...this.#warnings(), ungrabbed, failure].filter(Boolean);
    this.#ctx.notice(notices.join(" ") || undefined);
  }

  #release(device: string): void {
    this.#grabs.get(device)?.[Symbol.dispose]();
    this.#grabs.delete(device);
  }

  /** Opens it ahead of need, as a desktop takes a moment to adopt a new keyboard. */
  #openOutput(): string | undefined {
    try {
      if (this.#needsOutput) this.#ctx.devices.openOutput()[Symbol.dispose]();
    } catch (error) {
      return messageOf(error);
    }
  }
}
