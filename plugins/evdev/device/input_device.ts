import {
  causeAndFix,
  codeOfLinuxKey,
  type Device,
  type DevicePort,
  type PluginContext,
} from "../../../core/mod.ts";
import { remapped } from "../advice.ts";
import { cautionOf } from "../lights/cautions.ts";
import type { DriverConfig } from "../config.ts";
import { controlAxesOf } from "./controls.ts";
import { Grab } from "../grab/grab.ts";
import type { Hardware } from "../discovery/hardware.ts";
import type { LockKeeper } from "../lights/lock_keeper.ts";
import { LockLight } from "../lights/lock_light.ts";
import type { Locks } from "../lights/locks.ts";
import type { Machine } from "../machine.ts";
import type { Output } from "../grab/output.ts";
import { LIGHT_NAMES } from "./records.ts";
import type { Remappers, Surveyed } from "../discovery/remappers.ts";
import { OpenNode, type OpenNodeListener } from "./open_node.ts";
import type { Watchdog } from "../grab/watchdog.ts";

/** What the devices of one driver share. */
export interface DriverParts {
  ctx: PluginContext<DriverConfig>;
  machine: Machine;
  locks: Locks;
  lockKeeper: LockKeeper;
  output: Output;
  remappers: Remappers;
  watchdog: Watchdog;
  /** Asks for a scan. */
  onChange(): void;
}

/** What the API shows of `hardware`. */
export function describe(
  { name, kinds, nodes }: Hardware,
): Pick<Device, "name" | "kinds" | "details"> {
  const { vendorId, productId, phys, path } = nodes[0];
  const paths = nodes.map(({ path }) => path).join(" ");
  return { name, kinds, details: { vendorId, productId, phys, path, paths } };
}

/** An open device: its keys, motion, controls, lights and grab. */
export class InputDevice implements Surveyed, Disposable {
  readonly grab: Grab;
  readonly sources: OpenNode[];
  #parts: DriverParts;
  /** Each light, and the node whose twin is its witness. */
  #lights = new Map<LockLight, OpenNode>();
  #port: DevicePort;
  #held: DisposableStack;
  #remapper: string | undefined;

  /**
   * Opens every node of `hardware`, or throws a `SystemError` and leaves none open. It is listed for
   * as long as it is open, unless it is given a `port`.
   */
  constructor(
    parts: DriverParts,
    readonly id: string,
    readonly hardware: Hardware,
    port?: DevicePort,
  ) {
    this.#parts = parts;
    using held = new DisposableStack();
    const listener = this.#listen();
    const isKeyboard = hardware.kinds.includes("keyboard");
    this.sources = hardware.nodes.map((info) =>
      held.use(new OpenNode(parts, info, controlAxesOf(info, isKeyboard), listener))
    );
    // The lights are restored through the grab, so that ends after the port.
    held.defer(() => this.grab?.[Symbol.dispose]());
    this.#port = port ?? held.use(
      parts.ctx.devices.add({ id, ...describe(hardware), grab: (want) => this.grab.want(want) }),
    );
    const onUngrab = (): void => parts.lockKeeper.noteUngrab();
    this.grab = new Grab({ ...parts, port: this.#port, sources: this.sources, onUngrab });
    for (const number of LIGHT_NAMES.keys()) this.#addLight(number, held);
    this.#held = held.move();
  }

  /** Whether it has been unplugged or disposed. */
  get closed(): boolean {
    return this.#held.disposed;
  }

  setRemapper(remapper: string | undefined): void {
    if (remapper === this.#remapper) return;
    this.#remapper = remapper;
    const details = { ...describe(this.hardware).details, ...remapper && { remapper } };
    this.#port.update({ notice: remapper && causeAndFix(remapped(remapper)), details });
    if (!remapper) this.#parts.ctx.after(0, () => this.#startWitnesses());
  }

  /** Makes or removes its witnesses, as the config now says. A grab keeps the twins that it uses. */
  followConfig(): void {
    if (this.#parts.ctx.config.witness) return this.#startWitnesses();
    if (!this.grab.wanted) { for (const source of this.sources) source.dropTwin(); }
  }

  [Symbol.dispose](): void {
    this.#held.dispose();
  }

  #listen(): OpenNodeListener {
    const { ctx, output, watchdog, onChange } = this.#parts;
    return {
      beforeInput: ({ twin }) => {
        if (this.grab.held) watchdog.check();
        if (this.grab.held && twin) output.prefer(twin);
      },
      key: (number, value) => this.#key(codeOfLinuxKey(number), value),
      motion: (type, dx, dy) => {
        if (!this.#isEcho()) ctx.emit(type, { dx, dy, device: this.id });
      },
      tap: (input, amount) => {
        if (!this.#isEcho()) {
          ctx.emit("input.tapped", { input, device: this.id, ...amount && { amount } });
        }
      },
      // A twin's switches follow with no grab too, or the desktop would go by their old state.
      passes: (input) => this.grab.held ? this.#port.passes(input) : /^Switch:/.test(input ?? ""),
      lost: () => ctx.emit("input.lost", { device: this.id }),
      drained: (changed) => {
        if (changed) {
          for (const [light] of this.#lights) if (changed & 1 << light.number) light.check();
        }
        this.grab.advance();
      },
      twinLight: (number, on) => {
        for (const [light] of this.#lights) if (light.number === number) light.hear(on);
      },
      twinMade: () => this.#parts.lockKeeper.noteOwnNode(),
      twinAdopted: () => this.grab.retry(),
      gone: () => {
        this[Symbol.dispose]();
        onChange();
      },
    };
  }

  #isEcho(): boolean {
    return this.hardware.virtual && this.#parts.remappers.isEcho(this);
  }

  #key(code: string, value: number): void {
    if (value === 2) {
      if (this.#port.held.has(code)) this.#port.key(code, true);
    } else if (value === 0 || !this.#isEcho()) {
      this.#parts.locks.key(code, value !== 0, this.grab.held);
      this.#port.key(code, value !== 0);
    }
  }

  #addLight(number: number, held: DisposableStack): void {
    const { ctx, machine, locks, lockKeeper } = this.#parts;
    const sources = this.sources.filter(({ info }) => info.lights.includes(number));
    if (sources.length === 0) return;
    const light = new LockLight(ctx, {
      device: this.id,
      port: this.#port,
      number,
      nodes: sources.map(({ node }) => node),
      session: `${machine.bootId}:${sources[0].info.sysPath}`,
      caution: cautionOf(sources[0].info, number),
      witness: () => sources[0].twin?.node,
      onClaimed: () => sources[0].twin ?? ctx.after(0, () => this.#startWitnesses()),
      onOverwritten: (lit) => {
        if (!lit) lockKeeper.noteDarkened(sources[0], () => !this.closed && !this.grab.held);
        queueMicrotask(() => locks.check());
      },
    });
    this.#lights.set(light, sources[0]);
    locks.lights.add(light);
    held.defer(() => locks.lights.delete(light));
  }

  #startWitnesses(): void {
    const { ctx, remappers } = this.#parts;
    if (this.closed || !ctx.config.witness || this.#remapper || remappers.mayBeCopy(this)) return;
    for (const [light, source] of this.#lights) if (light.claimed) source.makeTwin();
  }
}
