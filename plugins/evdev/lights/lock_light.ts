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
  /** The device's nodes that have this light. */
  nodes: EventNode[];
  /** Changes after a replug or a reboot, both of which reset the light. */
  session: string;
  /** A warning about a side effect of turning the light on. */
  caution?: string;
  /** Returns the node's virtual copy, if it exists. The desktop shows the lock state there too. */
  virtualCopy(): UinputNode | undefined;
  onClaimed(): void;
  /** Called when another program has changed the light. */
  onExternalChange(lit: boolean): void;
}

/**
 * One light of one keyboard. It shows what the arbiter asks for, and treats any change by another
 * program, usually the desktop, as the real lock state.
 *
 * To detect such a change, it asks the kernel what the light shows, and compares the answer with
 * its own last write. Counting the records that the kernel sends back would not work, because a
 * write that changes nothing produces no record.
 */
export class LockLight {
  readonly number: number;
  /** How many changes by other programs have been detected. */
  externalChanges = 0;
  #ctx: PluginContext;
  #options: LockLightOptions;
  /** The key in the store under which the lock state is saved during a claim. */
  #stateKey: string;
  #onReport: Uint8Array<ArrayBuffer>;
  #offReport: Uint8Array<ArrayBuffer>;
  #port: LightPort | undefined;
  #lockState: boolean;
  /** What the light showed at the last query or write. */
  #lit: boolean;
  /** What the arbiter wants the light to show. */
  #wanted: boolean;
  #claimed = false;
  /** Whether this light has ever been set on the virtual copy. */
  #copyHasReported = false;
  #reassertTimer: Disposable | undefined;

  constructor(ctx: PluginContext, options: LockLightOptions) {
    const { deviceId, number, nodes, port, session, caution } = options;
    this.number = number;
    this.#ctx = ctx;
    this.#options = options;
    this.#stateKey = `light:${deviceId}/${LIGHT_NAMES[number]}`;
    this.#onReport = encodeReport([EV_LED, number, 1]);
    this.#offReport = encodeReport([EV_LED, number, 0]);
    this.#lit = nodes[0].isLit(number) ?? false;

    // A saved lock state means that the service was killed during a claim. The light then still
    // shows that claim, unless a replug or a reboot has reset it.
    const saved = ctx.state.get(this.#stateKey);
    const stillShowsClaim = isObject(saved) && saved.session === session;
    this.#lockState = stillShowsClaim ? saved.on === true : this.#lit;
    this.#wanted = this.#lockState;
    this.#writeWanted();
    if (saved !== undefined) this.#updateStore();

    this.#port = port.addLight(LIGHT_NAMES[number], {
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
   * Whether the light shows the opposite of the lock state. The desktop's write for the next toggle
   * would then change nothing, so the toggle would go unnoticed.
   */
  get hidesNextToggle(): boolean {
    return this.#lit !== this.#lockState;
  }

  setLockState(on: boolean): void {
    if (on === this.#lockState) return;
    this.#lockState = on;
    if (this.#claimed) this.#updateStore();
    this.#port?.setBase(on);
  }

  /**
   * Called when the desktop has set this light on the virtual copy. The value is used only during a
   * claim or a grab, when the desktop's writes to the real light cannot be relied on.
   */
  handleCopyLight(on: boolean): void {
    this.#copyHasReported = true;
    this.check();
    const isGrabbed = this.#ctx.devices.get(this.#options.deviceId)?.grabbed;
    if (this.#claimed || isGrabbed) this.setLockState(on);
  }

  /**
   * Turns on the virtual copy's light if the lock is on and the desktop has never set that light.
   * Otherwise the desktop's write for the unlock would change nothing, and would go unnoticed.
   *
   * This must wait until the lock key is pressed. Doing it earlier is useless, because sway turns
   * off the lights of every new keyboard, whatever the lock state is.
   */
  initializeCopyLight(): void {
    if (this.#copyHasReported) return;
    // A write from the desktop may still be in the queue, and reading it sets the flag.
    this.#options.virtualCopy()?.read();
    if (!this.#copyHasReported && this.#lockState) {
      this.#options.virtualCopy()?.write(this.#onReport);
    }
  }

  /**
   * Detects a change by another program. If the change replaced a claim, restores the claim soon.
   */
  check(): void {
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
    const report = this.#lit ? this.#onReport : this.#offReport;
    for (const node of this.#options.nodes) node.write(report);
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
        state.set(this.#stateKey, { on: this.#lockState, session: this.#options.session });
      } else {
        state.delete(this.#stateKey);
      }
    } catch (error) {
      log(messageOf(error));
    }
  }
}
