/**
 * Lets the driver work beside a remapper, such as keyd. A remapper grabs real keyboards, and sends
 * their keys through a uinput device of its own, called its "output" here. Two cases need handling:
 *
 * - A remapper has grabbed a real device. That device is then silent, so a notice tells the user
 *   to use the remapper's output instead.
 * - A remapper has grabbed a node that blinkbus created. Each key that blinkbus sends then comes
 *   back from the remapper's output as an "echo". Echoes must be ignored, or a binding that sends a
 *   key could trigger itself for ever.
 *
 * @module
 */

import { causeAndFix, type PluginContext } from "../../../core/mod.ts";
import { remappedDetails, REMAPPER_LOOP } from "../advice.ts";
import type { OpenNode } from "../device/open_node.ts";
import type { Grab } from "../grab/grab.ts";
import { FALLBACK_IDENTITY } from "../grab/output.ts";
import type { Machine, NodeInfo } from "../machine.ts";
import { type Hardware, isOwnNode } from "./hardware.ts";

/**
 * After blinkbus sends input into a remapper, input from the remapper counts as an echo for this
 * long.
 */
export const ECHO_MS = 250;

/**
 * A remapper creates its output first and grabs a moment later. Linux sends no notification of a
 * grab, so the detection is repeated after this delay.
 */
export const RECHECK_MS = 2000;

/** A running remapper can be told to grab more devices, so it is rechecked while keys arrive. */
const RECHECK_WHILE_TYPING_MS = 5000;

/** The score for having the same name. It is higher than any possible number of shared keys. */
const SAME_NAME_SCORE = 1000;

/** The parts of an open device that {@linkcode RemapperDetector} uses. */
export interface MonitoredDevice {
  readonly id: string;
  readonly hardware: Hardware;
  readonly nodes: readonly OpenNode[];
  readonly grab: Grab;
  /** Receives the id of the output of the remapper that has grabbed this device, if any. */
  setRemapper(outputId: string | undefined): void;
}

/**
 * Guesses which of the `candidates` is the output of the remapper that has grabbed a device. The
 * best guess is a uinput device with the same name, or else the uinput device that has the most
 * keys in common with `grabbed`.
 */
export function guessRemapperOutput(
  grabbed: Hardware,
  candidates: Hardware[],
): Hardware | undefined {
  const grabbedKeys = new Set(grabbed.nodes.flatMap(({ keys }) => keys));

  function scoreOf({ name, nodes }: Hardware): number {
    // This is a remapper's clone of the device through which blinkbus sends its own keys, so no
    // input from a real keyboard arrives there.
    if (name === FALLBACK_IDENTITY.name) return 0;
    const sharedKeys = nodes[0].keys.filter((key) => grabbedKeys.has(key));
    return (name === grabbed.name ? SAME_NAME_SCORE : 0) + sharedKeys.length;
  }

  const plausible = candidates.filter((candidate) => candidate.isUinput && scoreOf(candidate) > 0);
  return plausible.sort((a, b) => scoreOf(b) - scoreOf(a))[0];
}

/** Detects which nodes remappers have grabbed, and recognises echoes. */
export class RemapperDetector {
  /** Whether the keys that blinkbus sends go through a remapper that has already seen them. */
  isOutputRemapped = false;
  #ctx: PluginContext;
  #machine: Machine;
  #onChange: () => void;
  #ownNodes: NodeInfo[] = [];
  #devices: MonitoredDevice[] = [];
  /** For each blinkbus node that is grabbed, maps its `phys` to the outputs that may echo it. */
  #echoSources = new Map<string, MonitoredDevice[]>();
  /** The time until which the input from each output counts as an echo. */
  #echoDeadlines = new WeakMap<MonitoredDevice, number>();
  #recheckTimer: Disposable | undefined;

  /** `onChange` is called when a recheck may have changed `isOutputRemapped`. */
  constructor(ctx: PluginContext, machine: Machine, onChange: () => void) {
    this.#ctx = ctx;
    this.#machine = machine;
    this.#onChange = onChange;
  }

  /** Runs the detection on the machine's current nodes and the devices that are open. */
  update(nodes: NodeInfo[], devices: MonitoredDevice[]): void {
    this.#ownNodes = nodes.filter(isOwnNode);
    this.#devices = devices;
    this.#detect();
    this.#recheckTimer?.[Symbol.dispose]();
    this.#recheckTimer = undefined;
    if (devices.some(({ hardware }) => hardware.isUinput)) this.#scheduleRecheck(RECHECK_MS);
  }

  /** Records that blinkbus has just sent input through its node with this `phys`. */
  handleSent(phys: string): void {
    for (const device of this.#echoSources.get(phys) ?? []) {
      this.#echoDeadlines.set(device, performance.now() + ECHO_MS);
    }
  }

  /** Whether the input that is now arriving from a uinput device is an echo. */
  isEcho(device: MonitoredDevice): boolean {
    this.#scheduleRecheck(RECHECK_WHILE_TYPING_MS);
    return !device.grab.held && performance.now() < (this.#echoDeadlines.get(device) ?? 0);
  }

  /**
   * Whether a device may be a remapper's clone of one of our virtual copies. Such a device must not
   * get a virtual copy of its own, because the remapper would clone that too, without end.
   */
  mayBeCloneOfCopy({ hardware }: MonitoredDevice): boolean {
    if (!hardware.isUinput) return false;
    const allNodes = this.#devices.flatMap(({ nodes }) => nodes);
    return allNodes.some(({ virtualCopy }) => virtualCopy.sender?.identity.name === hardware.name);
  }

  #scheduleRecheck(delayMs: number): void {
    this.#recheckTimer ??= this.#ctx.after(delayMs, () => {
      this.#recheckTimer = undefined;
      this.#detect();
      this.#onChange();
    });
  }

  #detect(): void {
    const devices = this.#devices;
    const uinputDevices = devices.filter(({ hardware }) => hardware.isUinput);
    const nodes = [...this.#ownNodes, ...devices.flatMap(({ hardware }) => hardware.nodes)];
    // Without a uinput device there can be no remapper, so no node needs to be tested for a grab.
    const grabbedNodes = this.#machine.findGrabbed(uinputDevices.length > 0 ? nodes : []);
    const isGrabbedElsewhere = ({ hardware, grab }: MonitoredDevice): boolean =>
      !grab.held && hardware.nodes.some((node) => grabbedNodes.includes(node));
    const outputs = uinputDevices.filter((device) => !isGrabbedElsewhere(device));

    this.#echoSources = new Map();
    for (const { phys, name } of grabbedNodes.filter(isOwnNode)) {
      // Some remappers clone each device that they grab. Others merge all input into one output.
      const clones = outputs.filter(({ hardware }) => hardware.name === name);
      this.#echoSources.set(phys, clones.length > 0 ? clones : outputs);
    }
    this.isOutputRemapped = this.#echoSources.has(FALLBACK_IDENTITY.phys) ||
      uinputDevices.some((device) => device.grab.held && this.#echoSourcesOf(device).size > 0);

    for (const device of devices) {
      const outputId = isGrabbedElsewhere(device) ? outputIdOf(device, outputs) : undefined;
      const blocker = this.#grabBlockerOf(device, outputId);
      device.setRemapper(outputId);
      device.grab.setBlocker(blocker);
    }
  }

  /** Returns the outputs that may echo what is sent through the device's virtual copies. */
  #echoSourcesOf({ nodes }: MonitoredDevice): Set<MonitoredDevice> {
    const outputs = nodes.flatMap(({ virtualCopy }) =>
      this.#echoSources.get(virtualCopy.phys) ?? []
    );
    return new Set(outputs);
  }

  /** Returns the reason why blinkbus must not grab the device, if there is one. */
  #grabBlockerOf(device: MonitoredDevice, outputId: string | undefined): string | undefined {
    if (outputId) return causeAndFix(remappedDetails(outputId));
    const echoSources = this.#echoSourcesOf(device);
    const wouldLoop = echoSources.size === 1 && echoSources.has(device);
    return wouldLoop ? causeAndFix(REMAPPER_LOOP) : undefined;
  }
}

function outputIdOf(grabbed: MonitoredDevice, outputs: MonitoredDevice[]): string | undefined {
  const output = guessRemapperOutput(grabbed.hardware, outputs.map(({ hardware }) => hardware));
  return outputs.find(({ hardware }) => hardware === output)?.id;
}
