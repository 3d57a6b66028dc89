import {
  type DevicePort,
  isObject,
  type LightPort,
  messageOf,
  type PluginContext,
} from "../../../core/mod.ts";
import type { EventNode, OwnNode } from "../machine.ts";
import { encodeReport, EV_LED, LIGHT_NAMES } from "../device/records.ts";

/** How long another program's value shows before a claim is asserted again. */
export const REASSERT_MS = 100;

/** Where a light is, and whom it tells of changes. */
export interface LightWiring {
  device: string;
  port: DevicePort;
  /** The kernel's number of the light. */
  number: number;
  /** Those of the device's nodes that have it. */
  nodes: EventNode[];
  /** Differs after a replug or a reboot, either of which resets the light. */
  session: string;
  /** What lighting it does besides. */
  caution?: string;
  /** The twin of its node, on which the desktop shows the lock state too. */
  witness(): OwnNode | undefined;
  onClaimed(): void;
  /** Another program has changed it. */
  onOverwritten(lit: boolean): void;
}

/**
 * One light of one keyboard. It tells our writes from other programs' by asking the kernel what
 * the light shows; counting echoes fails, as a write that changes nothing has none.
 */
export class LockLight {
  readonly device: string;
  readonly number: number;
  /** How often another program has been seen to change it. */
  overwrites = 0;
  /** Whether the desktop has ever set the witness's light. */
  #witnessed = false;
  #ctx: PluginContext;
  #wiring: LightWiring;
  #stateKey: string;
  #reports: Uint8Array<ArrayBuffer>[];
  #port: LightPort | undefined;
  #base: boolean;
  /** What the light showed when we last looked or wrote. */
  #lit: boolean;
  #wanted: boolean;
  #claimed = false;
  #reassertion: Disposable | undefined;

  constructor(ctx: PluginContext, wiring: LightWiring) {
    const { device, number, nodes, port, session } = wiring;
    this.device = device;
    this.number = number;
    this.#ctx = ctx;
    this.#wiring = wiring;
    this.#stateKey = `light:${device}/${LIGHT_NAMES[number]}`;
    this.#reports = [0, 1].map((value) => encodeReport([EV_LED, number, value]));
    this.#base = this.#lit = nodes[0].isLit(number) ?? false;

    // A record that is still there was left by a service that was killed during a claim.
    const left = ctx.state.get(this.#stateKey);
    if (isObject(left) && left.session === session) this.#base = left.on === true;
    this.#wanted = this.#base;
    this.#show();
    if (left !== undefined) this.#remember();

    this.#port = port.addLight(LIGHT_NAMES[number], {
      base: this.#base,
      caution: wiring.caution,
      write: ({ on }) => {
        this.#wanted = on;
        this.#look();
        this.#show();
      },
      onClaimed: (claimed) => this.#setClaimed(claimed),
    });
  }

  /** The real lock state, as far as we know. */
  get base(): boolean {
    return this.#base;
  }

  /** Whether a plugin decides what it shows. */
  get claimed(): boolean {
    return this.#claimed;
  }

  /** The node that tells it the lock state, if it has one. */
  get witness(): OwnNode | undefined {
    return this.#wiring.witness();
  }

  /** Whether it shows the opposite of the lock state, so that the next change would go unseen. */
  get misleading(): boolean {
    return this.#lit !== this.#base;
  }

  /** Records the real lock state. */
  setBase(on: boolean): void {
    if (on === this.#base) return;
    this.#base = on;
    if (this.#claimed) this.#remember();
    this.#port?.setBase(on);
  }

  /** Takes the witness's word, if a claim or a grab keeps the light from hearing for itself. */
  hear(on: boolean): void {
    this.#witnessed = true;
    this.check();
    if (this.#claimed || this.#ctx.devices.get(this.device)?.grabbed) this.setBase(on);
  }

  /**
   * Lights a witness that has never been told of a lock that is on, so that it hears the unlock.
   * Doing so any earlier is no use: sway darkens every new keyboard, whatever the lock state.
   */
  primeWitness(): void {
    if (!this.#witnessed) this.witness?.read();
    if (!this.#witnessed && this.#base) this.witness?.write(this.#reports[1]);
  }

  /** Takes another program's change as the lock state, and soon covers it again if claimed. */
  check(): void {
    this.#look();
    if (this.#lit === this.#wanted) return;
    this.#reassertion ??= this.#ctx.after(REASSERT_MS, () => {
      this.#reassertion = undefined;
      this.#look();
      this.#show();
    });
  }

  #look(): void {
    const lit = this.#wiring.nodes[0].isLit(this.number) ?? this.#lit;
    if (lit === this.#lit) return;
    this.#lit = lit;
    this.overwrites++;
    this.setBase(lit);
    this.#wiring.onOverwritten(lit);
  }

  #show(): void {
    if (this.#lit === this.#wanted) return;
    this.#lit = this.#wanted;
    for (const node of this.#wiring.nodes) node.write(this.#reports[Number(this.#lit)]);
  }

  #setClaimed(claimed: boolean): void {
    this.#claimed = claimed;
    this.#remember();
    if (claimed) return this.#wiring.onClaimed();
    this.#reassertion?.[Symbol.dispose]();
    this.#reassertion = undefined;
    this.#look();
    this.#wanted = this.#base;
    this.#show();
  }

  #remember(): void {
    const { state, log } = this.#ctx;
    try {
      if (this.#claimed) {
        state.set(this.#stateKey, { on: this.#base, session: this.#wiring.session });
      } else state.delete(this.#stateKey);
    } catch (error) {
      log(messageOf(error));
    }
  }
}
