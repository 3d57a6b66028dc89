import {
  causeAndFix,
  codeOfLinuxKey,
  type Device,
  type DevicePort,
  type PluginContext,
} from "../../../core/mod.ts";
import { remappedDetails } from "../advice.ts";
import type { DriverConfig } from "../config.ts";
import type { Hardware } from "../discovery/hardware.ts";
import type { MonitoredDevice, RemapperDetector } from "../discovery/remappers.ts";
import { Grab } from "../grab/grab.ts";
import type { Output } from "../grab/output.ts";
import type { Watchdog } from "../grab/watchdog.ts";
import { cautionOf } from "../lights/cautions.ts";
import { LockLight } from "../lights/lock_light.ts";
import type { LockTracker } from "../lights/lock_tracker.ts";
import type { SwayWorkaround } from "../lights/sway_workaround.ts";
import type { Machine } from "../machine.ts";
import { controlAxesOf } from "./controls.ts";
import { OpenNode, type OpenNodeListener } from "./open_node.ts";
import { KEY_RELEASED, KEY_REPEATED, LIGHT_NAMES } from "./records.ts";

/** The parts of the driver that all devices share. */
export interface DriverParts {
  ctx: PluginContext<DriverConfig>;
  machine: Machine;
  locks: LockTracker;
  sway: SwayWorkaround;
  output: Output;
  remappers: RemapperDetector;
  watchdog: Watchdog;
  /** Makes the driver list the machine's devices again soon. */
  requestRefresh(): void;
}

/** Returns the fields that describe a device in the API. */
export function describeHardware(hardware: Hardware): Pick<Device, "name" | "kinds" | "details"> {
  const { name, kinds, nodes } = hardware;
  const { vendorId, productId, phys, path } = nodes[0];
  const paths = nodes.map(({ path }) => path).join(" ");
  return { name, kinds, details: { vendorId, productId, phys, path, paths } };
}

/**
 * An open device. It reports the input of all its event nodes to the core, and owns its lights and
 * grab.
 */
export class InputDevice implements MonitoredDevice, Disposable {
  readonly grab: Grab;
  readonly nodes: OpenNode[];
  #parts: DriverParts;
  /** Maps each light to the node whose virtual copy reports that light's lock state. */
  #lights = new Map<LockLight, OpenNode>();
  /** The device's entry in the core, through which it reports its keys, lights and status. */
  #port: DevicePort;
  #resources: DisposableStack;
  /** If a remapper has grabbed this device, the id of the remapper's own device. */
  #remapperId: string | undefined;

  /**
   * Opens every node of `hardware`, or throws a `SystemError` and leaves none open. The device adds
   * itself to the service's device list until it is disposed, unless the caller has already listed
   * it and passes the `port`.
   */
  constructor(
    parts: DriverParts,
    readonly id: string,
    readonly hardware: Hardware,
    port?: DevicePort,
  ) {
    this.#parts = parts;
    using resources = new DisposableStack();
    const listener = this.#createNodeListener();
    const isKeyboard = hardware.kinds.includes("keyboard");
    this.nodes = hardware.nodes.map((info) =>
      resources.use(new OpenNode(parts, info, controlAxesOf(info, isKeyboard), listener))
    );
    // Resources are disposed in reverse order. Disposing the port restores the lights, and those
    // writes go through the grab, so the grab must end after the port.
    resources.defer(() => this.grab?.[Symbol.dispose]());
    this.#port = port ?? resources.use(parts.ctx.devices.add({
      id,
      ...describeHardware(hardware),
      grab: (wanted) => this.grab.setWanted(wanted),
    }));
    this.grab = new Grab({
      port: this.#port,
      nodes: this.nodes,
      output: parts.output,
      watchdog: parts.watchdog,
      onUngrab: () => parts.sway.handleUngrab(),
    });
    for (const lightNumber of LIGHT_NAMES.keys()) this.#addLightIfPresent(lightNumber, resources);
    this.#resources = resources.move();
  }

  /** Whether the device has been unplugged or disposed. */
  get closed(): boolean {
    return this.#resources.disposed;
  }

  setRemapper(outputId: string | undefined): void {
    if (outputId === this.#remapperId) return;
    this.#remapperId = outputId;
    const { details } = describeHardware(this.hardware);
    if (outputId) {
      const notice = causeAndFix(remappedDetails(outputId));
      this.#port.update({ notice, details: { ...details, remapper: outputId } });
    } else {
      this.#port.update({ notice: undefined, details });
      this.#createCopiesSoon();
    }
  }

  /**
   * Creates or destroys virtual copies to match the `witness` setting, which allows copies that
   * only track the lock state. The copies that a grab needs are kept.
   */
  applyConfig(): void {
    if (this.#parts.ctx.config.witness) {
      this.#createCopiesForClaimedLights();
    } else if (!this.grab.wanted) {
      for (const { virtualCopy } of this.nodes) virtualCopy.destroy();
    }
  }

  [Symbol.dispose](): void {
    this.#resources.dispose();
  }

  #createNodeListener(): OpenNodeListener {
    const { ctx, output, sway, watchdog, requestRefresh } = this.#parts;
    return {
      beforeInput: ({ virtualCopy: { sender } }) => {
        if (this.grab.held) watchdog.checkForStall();
        // The check above ends the grab if the service has stalled.
        if (this.grab.held && sender) output.prefer(sender);
      },
      key: (key, value) => this.#handleKey(codeOfLinuxKey(key), value),
      motion: (type, dx, dy) => {
        if (!this.#isEcho()) ctx.emit(type, { dx, dy, device: this.id });
      },
      tap: (input, amount) => {
        if (this.#isEcho()) return;
        const device = this.id;
        ctx.emit("input.tapped", amount ? { input, device, amount } : { input, device });
      },
      passesThrough: (input) => {
        if (this.grab.held) return this.#port.passes(input);
        // Switches reach the virtual copy even without a grab. Otherwise the desktop would act on
        // the copy's outdated state.
        return input?.startsWith("Switch:") ?? false;
      },
      lost: () => ctx.emit("input.lost", { device: this.id }),
      drained: (changedLights) => {
        if (changedLights !== 0) this.#syncLights(changedLights);
        this.grab.handleDrained();
      },
      copyLightChanged: (lightNumber, on) => {
        for (const light of this.#lights.keys()) {
          if (light.number === lightNumber) light.handleCopyLight(on);
        }
      },
      copyCreated: () => sway.handleNodeCreated(),
      copyReady: () => this.grab.retry(),
      unplugged: () => {
        this[Symbol.dispose]();
        requestRefresh();
      },
    };
  }

  /** Whether the current input was sent by blinkbus, and has come back through a remapper. */
  #isEcho(): boolean {
    return this.hardware.isUinput && this.#parts.remappers.isEcho(this);
  }

  #handleKey(code: string, value: number): void {
    if (value === KEY_REPEATED) {
      // The core would treat the repeat as a new press if it had not seen the key go down.
      if (this.#port.held.has(code)) this.#port.key(code, true);
      return;
    }
    const down = value !== KEY_RELEASED;
    // A release is never dropped as an echo, so that no key can get stuck.
    if (down && this.#isEcho()) return;
    this.#parts.locks.handleKey(code, down, this.grab.held);
    this.#port.key(code, down);
  }

  /** Bit n of `mask` selects the light with the number n. */
  #syncLights(mask: number): void {
    for (const light of this.#lights.keys()) {
      if (mask & (1 << light.number)) light.sync();
    }
  }

  #addLightIfPresent(number: number, resources: DisposableStack): void {
    const { ctx, machine, locks, sway } = this.#parts;
    const nodes = this.nodes.filter(({ info }) => info.lights.includes(number));
    if (nodes.length === 0) return;
    const [first] = nodes;
    const canTap = (): boolean => !this.closed && !this.grab.held;
    const light = new LockLight(ctx, {
      deviceId: this.id,
      port: this.#port,
      number,
      nodes: nodes.map(({ eventNode }) => eventNode),
      connectionId: `${machine.bootId}:${first.info.sysPath}`,
      caution: cautionOf(first.info, number),
      virtualCopy: () => first.virtualCopy.sender?.node,
      onClaimed: () => {
        if (!first.virtualCopy.sender) this.#createCopiesSoon();
      },
      onExternalChange: (lit) => {
        if (!lit) sway.handleLightTurnedOff(first, canTap);
        queueMicrotask(() => locks.syncLights());
      },
    });
    this.#lights.set(light, first);
    locks.lights.add(light);
    resources.defer(() => locks.lights.delete(light));
  }

  #createCopiesSoon(): void {
    this.#parts.ctx.after(0, () => this.#createCopiesForClaimedLights());
  }

  /** Creates the virtual copies that report the lock state while claims hide it. */
  #createCopiesForClaimedLights(): void {
    const { ctx, remappers } = this.#parts;
    if (this.closed || !ctx.config.witness) return;
    // A remapper that has grabbed this device, or that has created it, would grab the new copy too.
    if (this.#remapperId || remappers.mayBeCloneOfCopy(this)) return;
    for (const [light, node] of this.#lights) {
      if (light.claimed) node.virtualCopy.create();
    }
  }
}
