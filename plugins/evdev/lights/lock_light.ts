import {
  type DevicePort,
  isObject,
  type LightPort,
  messageOf,
  type PluginContext,
} from "../../../core/mod.ts";
import { encodeReport, EV_LED, LIGHT_NAMES } from "../device/records.ts";
import type { EventNode, UinputNode } from "../machine.ts";

/**
 * How long another program's change stays visible before the claim is shown again. The delay limits
 * the rate of writes when two programs compete for a light.
 */
export const REASSERT_MS = 100;

export interface LockLightOptions {
  deviceId: string;
  port: DevicePort;
  /** The kernel's `LED_*` number of the light. */
  number: number;
  /** The device's event nodes that have this light. All are written, and the first is queried. */
  nodes: EventNode[];
  /**
   * An id that changes if the keyboard is plugged in again or the machine reboots. Both reset the
   * light.
   */
  connectionId: string;
  /** A warning about a side effect of turning the light on. */
  caution?: string;
  /**
   * Returns the virtual copy of the first of `nodes`, if the copy exists. The desktop sets the
   * copy's lights to the lock state too.
   */
  virtualCopy(): UinputNode | undefined;
  onClaimed(): void;
  /** Called when another program has changed the light. */
  onExternalChange(lit: boolean): void;
}

/**
 * One light of one keyboard. While a plugin has a claim on the light, the light shows that claim.
 * Otherwise it shows the lock state. When another program, usually the desktop, changes the light,
 * the new value is taken as the real lock state.
 *
 * To detect such a change, this class asks the kernel what the light shows, and compares the answer
 * with its own last write. Counting the kernel's notifications would not work, because there is no
 * notification for a write that changes nothing.
 */
export class LockLight {
  readonly number: number;
  /** How many changes by other programs have been detected. */
  externalChanges = 0;
  #ctx: PluginContext;
  #options: LockLightOptions;
  /** The key in the store under which the lock state is saved during a claim. */
  #stateKey: string;
  /** The bytes that turn the light on and off when they are written to a node. */
  #turnOnBytes: Uint8Array<ArrayBuffer>;
  #turnOffBytes: Uint8Array<ArrayBuffer>;
  #lightPort: LightPort | undefined;
  #lockState: boolean;
  /** What the light showed at the last query or write. */
  #lit: boolean;
  /** What the arbiter wants the light to show. */
  #wanted: boolean;
  #claimed = false;
  /** Whether this light has ever been set on the virtual copy. */
  #wasSetOnCopy = false;
  #reassertTimer: Disposable | undefined;

  constructor(ctx: PluginContext, options: LockLightOptions) {
    const { deviceId, number, nodes, port, connectionId, caution } = options;
    this.number = number;
    this.#ctx = ctx;
    this.#options = options;
    this.#stateKey = `light:${deviceId}/${LIGHT_NAMES[number]}`;
    this.#turnOnBytes = encodeReport([EV_LED, number, 1]);
    this.#turnOffBytes = encodeReport([EV_LED, number, 0]);
    this.#lit = nodes[0].isLit(number) ?? false;

    // A saved lock state means that the service was killed during a claim. The light then still
    // shows that claim, unless the light has been reset since then. The saved field `session` holds
    // the `connectionId` of that time.
    const saved = ctx.state.get(this.#stateKey);
    const stillShowsClaim = isObject(saved) && saved.session === connectionId;
    this.#lockState = stillShowsClaim ? saved.on === true : this.#lit;
    this.#wanted = this.#lockState;
    this.#writeWanted();
    if (saved !== undefined) this.#updateStore();

    this.#lightPort = port.addLight(LIGHT_NAMES[number], {
      base: this.#lockState,
      caution,
      write: ({ on }) => {
        this.#wanted = on;
        this.#detectExternalChange();
        this.#writeWanted();
      },
      onClaimed: (claimed) => this.#setClaimed(claimed),
    });
  }

  /** Whether the lock is really on, as far as the driver knows. */
  get lockState(): boolean {
    return this.#lockState;
  }

  /** Whether a claim decides what the light shows. */
  get claimed(): boolean {
    return this.#claimed;
  }

  /** Whether there is a virtual copy that reports the lock state. */
  get hasVirtualCopy(): boolean {
    return this.#options.virtualCopy() !== undefined;
  }

  /**
   * Whether the light shows the opposite of the lock state. When the lock next toggles, the desktop
   * then writes the value that the light already shows, so the toggle would go unnoticed.
   */
  get hidesNextToggle(): boolean {
    return this.#lit !== this.#lockState;
  }

  setLockState(on: boolean): void {
    if (on === this.#lockState) return;
    this.#lockState = on;
    if (this.#claimed) this.#updateStore();
    this.#lightPort?.setBase(on);
  }

  /**
   * Called when the desktop has set this light on the virtual copy. The value is used only during a
   * claim or a grab, when the desktop's writes to the real light cannot be relied on.
   */
  handleCopyLight(on: boolean): void {
    this.#wasSetOnCopy = true;
    this.sync();
    const isGrabbed = this.#ctx.devices.get(this.#options.deviceId)?.grabbed;
    if (this.#claimed || isGrabbed) this.setLockState(on);
  }

  /**
   * Turns on the virtual copy's light if the lock is on and the desktop has never set that light.
   *
   * For example, Caps Lock is on, but the light of a new copy starts off. When the user turns Caps
   * Lock off, the desktop writes "off" to the copy. That write would change nothing, so the driver
   * would not be notified.
   *
   * Call this only when the lock key is pressed. An earlier call is useless, because sway turns
   * off the lights of every new keyboard, whatever the lock state is.
   */
  initializeCopyLight(): void {
    if (this.#wasSetOnCopy) return;
    // A write from the desktop may still be in the queue, and reading it calls `handleCopyLight`.
    this.#options.virtualCopy()?.read();
    if (!this.#wasSetOnCopy && this.#lockState) {
      this.#options.virtualCopy()?.write(this.#turnOnBytes);
    }
  }

  /**
   * Updates the lock state if another program has changed the light. If that change has overwritten
   * a claim, writes the claim again after `REASSERT_MS`.
   */
  sync(): void {
    this.#detectExternalChange();
    if (this.#lit === this.#wanted) return;
    this.#reassertTimer ??= this.#ctx.after(REASSERT_MS, () => {
      this.#reassertTimer = undefined;
      this.#detectExternalChange();
      this.#writeWanted();
    });
  }

  #detectExternalChange(): void {
    const lit = this.#options.nodes[0].isLit(this.number) ?? this.#lit;
    if (lit === this.#lit) return;
    this.#lit = lit;
    this.externalChanges++;
    this.setLockState(lit);
    this.#options.onExternalChange(lit);
  }

  #writeWanted(): void {
    if (this.#lit === this.#wanted) return;
    this.#lit = this.#wanted;
    const bytes = this.#lit ? this.#turnOnBytes : this.#turnOffBytes;
    for (const node of this.#options.nodes) node.write(bytes);
  }

  #setClaimed(claimed: boolean): void {
    this.#claimed = claimed;
    this.#updateStore();
    if (claimed) return this.#options.onClaimed();
    this.#reassertTimer?.[Symbol.dispose]();
    this.#reassertTimer = undefined;
    this.#detectExternalChange();
    this.#wanted = this.#lockState;
    this.#writeWanted();
  }

  /** Keeps the lock state in the store during a claim, so that it can be restored after a crash. */
  #updateStore(): void {
    const { state, log } = this.#ctx;
    try {
      if (this.#claimed) {
        state.set(this.#stateKey, { on: this.#lockState, session: this.#options.connectionId });
      } else {
        state.delete(this.#stateKey);
      }
    } catch (error) {
      log(messageOf(error));
    }
  }
}
