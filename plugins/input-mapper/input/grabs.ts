import { messageOf, type PassRule, type PluginContext } from "../../../core/mod.ts";
import type { Config } from "../config.ts";
import { prepareDesktopWarnings } from "../status/desktop_warnings.ts";

const ESCAPED = "The escape chord has released every grabbed device.";
const NOT_GRABBED = "No device that passes keys through is grabbed, because they would be lost.";
/** How often to retry opening the output. The user may grant access to it at any time. */
const OUTPUT_RETRY_MS = 2000;

/**
 * Grabs the devices that the config lists, and checks that the *output*, through which the driver
 * sends keys to other programs, can be opened. It also sets the mapper's notice, which reports
 * problems with the grabs, the output and the desktop.
 *
 * An *escape* is the end of all grabs, caused by the escape chord or by an error.
 */
export class DeviceGrabs {
  /** Whether a binding or a capture consumes an input. `InputListener` sets this function. */
  isConsumed = (_input: string, _device: string): boolean => false;
  #ctx: PluginContext<Config>;
  #onEscape: (reason: string) => void;
  /** The devices that the config asks to grab, with their settings. */
  #wanted = new Map<string, Config["grab"][string]>();
  #grabs = new Map<string, Disposable>();
  /** Whether the config sends any keys, through an effect or by passing them through. */
  #needsOutput = false;
  #getDesktopWarnings = (): string[] => [];
  /** Why all grabs were ended. It stays set until the user grabs again or saves the config. */
  #escapeReason: string | undefined;
  #retryTimer: Disposable | undefined;

  /** `onEscape` is called when all grabs have been ended, and should stop sending keys. */
  constructor(ctx: PluginContext<Config>, onEscape: (reason: string) => void) {
    this.#ctx = ctx;
    this.#onEscape = onEscape;
    ctx.desktop.watch(() => this.#update());
    // The driver that provides the output may start after the mapper, or stop before it.
    for (const topic of ["device.added", "plugin.changed"]) {
      ctx.on(topic, () => {
        if (this.#needsOutput) this.#update();
      });
    }
  }

  /** Grabs the config's devices, even after an escape. A grab that stays is not interrupted. */
  applyConfig(): void {
    const { grab, paused, actions } = this.#ctx.config;
    this.#wanted = new Map(paused ? [] : Object.entries(grab));
    const sendsKeys = Object.values(actions)
      .some((action) => action.do?.some(({ type }) => type === "keys" || type === "text"));
    const passesKeys = this.#wanted.values().some(({ unbound }) => unbound === "pass");
    this.#needsOutput = sendsKeys || passesKeys;
    this.#getDesktopWarnings = prepareDesktopWarnings(this.#ctx);
    for (const device of this.#grabs.keys()) {
      if (!this.#wanted.has(device)) this.#release(device);
    }
    this.regrab();
  }

  /** Whether the escape chord or an error has ended all grabs. */
  get escaped(): boolean {
    return this.#escapeReason !== undefined;
  }

  /** Whether the mapper must pass a device's unbound input through to other programs. */
  passesThrough(device: string): boolean {
    if (this.#wanted.get(device)?.unbound !== "pass") return false;
    return this.#ctx.devices.get(device)?.grabbed ?? false;
  }

  /** Ends all grabs, because keys may no longer get through, and shows `reason` as a notice. */
  escape(reason: string): void {
    this.#escapeReason = reason;
    this.#update();
    this.#onEscape(reason);
  }

  /** Grabs the devices again after an escape. */
  regrab(): void {
    this.#escapeReason = undefined;
    this.#update();
  }

  /** Grabs or releases each wanted device to suit the current state, and updates the notice. */
  #update(): void {
    const outputError = this.#probeOutput();
    this.#retryTimer?.[Symbol.dispose]();
    if (outputError) this.#retryTimer = this.#ctx.after(OUTPUT_RETRY_MS, () => this.#update());
    for (const [device, { unbound }] of this.#wanted) {
      // A grabbed keyboard whose keys cannot be passed through would type nothing.
      const wouldLoseKeys = outputError && unbound === "pass";
      if (this.escaped || wouldLoseKeys) this.#release(device);
      else if (!this.#grabs.has(device)) this.#grab(device);
    }
    this.#showNotice(outputError);
  }

  #grab(device: string): void {
    // The driver passes some input through itself, such as a stick's axis, if this rule allows it.
    const passes: PassRule = (input) =>
      this.passesThrough(device) && !(input && this.isConsumed(input, device));
    this.#grabs.set(device, this.#ctx.devices.grab(device, () => this.escape(ESCAPED), passes));
  }

  #release(device: string): void {
    this.#grabs.get(device)?.[Symbol.dispose]();
    this.#grabs.delete(device);
  }

  /**
   * Opens the output if the config needs it, and returns the error message if that fails. Opening
   * it before the first key also gives the desktop time to detect the new keyboard.
   */
  #probeOutput(): string | undefined {
    try {
      if (this.#needsOutput) this.#ctx.devices.openOutput()[Symbol.dispose]();
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }

  #showNotice(outputError: string | undefined): void {
    const isGrabMissing = !this.escaped && this.#grabs.size < this.#wanted.size;
    const sentences = [
      this.#escapeReason,
      ...this.#getDesktopWarnings(),
      isGrabMissing ? NOT_GRABBED : undefined,
      outputError,
    ];
    this.#ctx.notice(sentences.filter(Boolean).join(" ") || undefined);
  }
}
