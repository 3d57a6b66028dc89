import { causeAndFix, type PluginContext } from "../../../core/mod.ts";
import { LOOP, remapped } from "../advice.ts";
import type { Grab } from "../grab/grab.ts";
import { type Hardware, isOwn } from "./hardware.ts";
import type { Machine, NodeInfo } from "../machine.ts";
import { GENERAL } from "../grab/output.ts";
import type { OpenNode } from "../device/open_node.ts";

/** For how long after we send through a remapper its input is taken to be ours, coming back. */
export const ECHO_MS = 250;
/** A remapper grabs a moment after it has made its own device, which nothing tells of. */
export const RECHECK_MS = 2000;
/** It can also be told to grab more. While its keys come, we look this often. */
const RECHECK_IN_USE_MS = 5000;

/** What {@linkcode Remappers} needs of a device. */
export interface Surveyed {
  readonly id: string;
  readonly hardware: Hardware;
  readonly sources: readonly OpenNode[];
  readonly grab: Grab;
  /** Names the device out of which its input comes, now that a remapper has grabbed it. */
  setRemapper(id: string | undefined): void;
}

/** Of the devices that nothing has grabbed, the likeliest to pass on the input of `grabbed`. */
export function outputOf(grabbed: Hardware, free: Hardware[]): Hardware | undefined {
  const keys = new Set(grabbed.nodes.flatMap(({ keys }) => keys));
  const likeness = ({ name, nodes }: Hardware): number =>
    name === GENERAL.name ? -1 : Number(name === grabbed.name) * 1000 +
      nodes[0].keys.filter((key) => keys.has(key)).length;
  return free.filter((other) => other.virtual && likeness(other) > 0)
    .sort((a, b) => likeness(b) - likeness(a))[0];
}

/**
 * Keeps us right beside programs that grab keyboards and send their keys on, such as keyd. One
 * that grabs a node of ours too would hand us our own keys, on which bindings would feed for ever.
 */
export class Remappers {
  /** Whether what we send goes through a remapper that has seen those keys before. */
  takeOurOutput = false;
  #ctx: PluginContext;
  #machine: Machine;
  #onChange: () => void;
  #own: NodeInfo[] = [];
  #devices: Surveyed[] = [];
  /** By the `phys` of each node of ours that is grabbed, where its input may come back. */
  #returns = new Map<string, Surveyed[]>();
  #echoesUntil = new WeakMap<Surveyed, number>();
  #recheck: Disposable | undefined;

  /** `onChange` hears when `takeOurOutput` may have changed. */
  constructor(ctx: PluginContext, machine: Machine, onChange: () => void) {
    this.#ctx = ctx;
    this.#machine = machine;
    this.#onChange = onChange;
  }

  /** Takes the nodes and the open devices as they are now. */
  follow(nodes: NodeInfo[], devices: Surveyed[]): void {
    this.#own = nodes.filter(isOwn);
    this.#devices = devices;
    this.#survey();
    this.#recheck?.[Symbol.dispose]();
    this.#recheck = undefined;
    if (devices.some(({ hardware }) => hardware.virtual)) this.#surveyAfter(RECHECK_MS);
  }

  /** Hears that we have sent input through a node of ours. */
  sent(phys: string): void {
    for (const device of this.#returns.get(phys) ?? []) {
      this.#echoesUntil.set(device, performance.now() + ECHO_MS);
    }
  }

  /** Whether the input that a virtual device gives now is what we sent. */
  isEcho(device: Surveyed): boolean {
    this.#surveyAfter(RECHECK_IN_USE_MS);
    return !device.grab.held && performance.now() < (this.#echoesUntil.get(device) ?? 0);
  }

  /** Whether it may be a remapper's copy of a twin, whose own twin would be copied in turn. */
  mayBeCopy({ hardware }: Surveyed): boolean {
    return hardware.virtual &&
      this.#devices.some((other) =>
        other.sources.some(({ twin }) => twin?.identity.name === hardware.name)
      );
  }

  #surveyAfter(delayMs: number): void {
    this.#recheck ??= this.#ctx.after(delayMs, () => {
      this.#recheck = undefined;
      this.#survey();
      this.#onChange();
    });
  }

  #survey(): void {
    const devices = this.#devices;
    const virtual = devices.filter(({ hardware }) => hardware.virtual);
    const nodes = [...this.#own, ...devices.flatMap(({ hardware }) => hardware.nodes)];
    // Where no program has made a device there is no remapper, and nothing needs to be probed.
    const grabbed = this.#machine.findGrabbed(virtual.length > 0 ? nodes : []);
    const isTaken = ({ hardware, grab }: Surveyed): boolean =>
      !grab.held && hardware.nodes.some((node) => grabbed.includes(node));
    const outputs = virtual.filter((device) => !isTaken(device));

    this.#returns = new Map(
      grabbed.filter(isOwn).map(({ phys, name }) => {
        const copies = outputs.filter(({ hardware }) => hardware.name === name);
        return [phys, copies.length > 0 ? copies : outputs];
      }),
    );
    const returnsOf = ({ sources }: Surveyed): Surveyed[] =>
      sources.flatMap(({ twinPhys }) => this.#returns.get(twinPhys) ?? []);
    this.takeOurOutput = this.#returns.has(GENERAL.phys) ||
      virtual.some((device) => device.grab.held && returnsOf(device).length > 0);

    for (const device of devices) {
      const output = isTaken(device) && outputOf(device.hardware, outputs.map((o) => o.hardware));
      const remapper = outputs.find(({ hardware }) => hardware === output)?.id;
      const returns = new Set(returnsOf(device));
      const advice = remapper
        ? remapped(remapper)
        : returns.size === 1 && returns.has(device) && LOOP;
      device.setRemapper(remapper);
      device.grab.obstruct(advice ? causeAndFix(advice) : undefined);
    }
  }
}
