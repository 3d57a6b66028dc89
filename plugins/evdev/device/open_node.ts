import type { PluginContext } from "../../../core/mod.ts";
import { type ControlListener, Controls } from "./controls.ts";
import type { Grabbable } from "../grab/grab.ts";
import { OWN_PHYS } from "../discovery/hardware.ts";
import type { EventNode, Machine, NodeInfo } from "../machine.ts";
import type { Output, Sender } from "../grab/output.ts";
import {
  encodeReport,
  EV_ABS,
  EV_KEY,
  EV_MSC,
  EV_REL,
  EV_REP,
  FINE_AXES,
  type InputRecord,
  isHatAxis,
  MSC_SCAN,
} from "./records.ts";

/** How long a desktop is given to adopt a twin, before input is passed on through it. */
export const ADOPTION_MS = 1000;

/** Hears what happens on a {@linkcode OpenNode}. */
export interface OpenNodeListener extends ControlListener {
  /** Input is about to be reported, which this may prevent by `abandon`. */
  beforeInput(source: OpenNode): void;
  /** A key came up (0), went down (1) or repeats (2). */
  key(number: number, value: number): void;
  motion(type: "pointer.move" | "pointer.wheel", dx: number, dy: number): void;
  /** Some input will never be reported. */
  lost(): void;
  /** All records have been read. `lights` has a bit for each light that may have changed. */
  drained(lights: number): void;
  /** The desktop has set a light of the twin. */
  twinLight(number: number, on: boolean): void;
  twinMade(): void;
  twinAdopted(): void;
  gone(): void;
}

/**
 * One open node, and its twin: a node of ours with the same name, ids and keys, to which a desktop
 * gives the same settings and lock state.
 */
export class OpenNode implements Grabbable, Disposable {
  readonly node: EventNode;
  down: Set<number>;
  twin: Sender | undefined;
  #ctx: PluginContext;
  #machine: Machine;
  #output: Output;
  #listener: OpenNodeListener;
  #controls: Controls;
  /** Of the report that is being read, what is neither a key nor motion. */
  #others: InputRecord[] = [];
  #adoption: Disposable | undefined;
  #adoptedAt = 0;
  #abandoned = false;
  #unheard: number | undefined;

  /** Opens the node, or throws a `SystemError`. `axes` are the absolute ones that are controls. */
  constructor(
    { ctx, machine, output }: { ctx: PluginContext; machine: Machine; output: Output },
    readonly info: NodeInfo,
    axes: number[],
    listener: OpenNodeListener,
  ) {
    let lost = false;
    let lights = 0;
    this.#ctx = ctx;
    this.#machine = machine;
    this.#output = output;
    this.#listener = listener;
    this.node = machine.open(info, {
      key: (number, value) => {
        this.#keepScan(number);
        if (this.#isLive()) this.#key(number, value);
      },
      other: (record) => this.#others.push(record),
      reported: () => this.#others.length > 0 && this.#takeOthers(this.#others.splice(0)),
      move: (dx, dy) => this.#isLive() && listener.motion("pointer.move", dx, dy),
      wheel: (dx, dy) => this.#isLive() && listener.motion("pointer.wheel", dx, dy),
      light: (number) => lights |= 1 << number,
      lost: () => {
        lost = true;
        listener.lost();
      },
      // The kernel's state is newer than any record that waits, so it is asked for last.
      drained: () => {
        if (lost && this.#isLive()) this.reconcile(this.node.keysDown());
        if (lost) this.#takeOthers(this.#controls.state);
        if (this.#abandoned) this.down = new Set(this.node.keysDown());
        const changed = lost ? -1 : lights;
        lights = 0;
        lost = this.#abandoned = false;
        listener.drained(changed);
      },
      gone: listener.gone,
    });
    this.down = new Set(this.node.keysDown());
    this.#controls = new Controls(info, this.node, axes, listener);
  }

  /** The `phys` of its twin, which names this node for whoever reads sysfs. */
  get twinPhys(): string {
    return `${OWN_PHYS}twin/${this.info.path.split("/").at(-1)}`;
  }

  /** Makes the twin, if it is not there and that can be done. */
  makeTwin(): void {
    if (this.twin) return;
    const identity = { ...this.info, phys: this.twinPhys };
    try {
      const ranges = identity.absolute.map((axis) => this.node.range(axis));
      const node = this.#machine.create(this.#listener.twinLight, identity, ranges);
      this.twin = { identity, node, scans: new Map() };
    } catch {
      // Whoever wants to send is told why when they open the output.
      return;
    }
    const times = this.node.repeatTimes().map((ms, code) => [EV_REP, code, ms] as const);
    this.twin.node.write(encodeReport(...times));
    this.alignTwin();
    this.#adoptedAt = performance.now() + ADOPTION_MS;
    this.#listener.twinMade();
  }

  /** A hat is left in the middle, as its release will be a key's that was never passed on. */
  alignTwin(): void {
    const records = this.#controls.state.map((
      [type, code, value],
    ): InputRecord => [type, code, type === EV_ABS && isHatAxis(code) ? 0 : value]);
    if (records.length > 0) this.twin?.node.write(encodeReport(...records));
  }

  /** A twin that has stopped following its node would keep a lid closed, or be a second gamepad. */
  retireTwin(): void {
    const { absolute, switches, lights } = this.info;
    if (absolute.length + switches.length > 0 && lights.length === 0) this.dropTwin();
  }

  /** Gives the desktop its time anew, if the twin is not in use yet. */
  putOffAdoption(): void {
    if (this.#adoptedAt === 0) return;
    this.#adoptedAt = performance.now() + ADOPTION_MS;
    if (!this.#adoption) return;
    this.#adoption[Symbol.dispose]();
    this.#adoption = undefined;
    this.prepareTwin();
  }

  dropTwin(): void {
    this.#adoption?.[Symbol.dispose]();
    this.twin?.node[Symbol.dispose]();
    this.twin = this.#adoption = undefined;
  }

  prepareTwin(): boolean {
    this.makeTwin();
    const remainingMs = this.#adoptedAt - performance.now();
    if (remainingMs <= 0) return true;
    this.#adoption ??= this.#ctx.after(remainingMs, () => {
      this.#adoptedAt = 0;
      this.#listener.twinAdopted();
    });
    return false;
  }

  /** Has other programs see a tap of a key on this node, which the bus does not. */
  tapUnheard(number: number): void {
    this.node.read();
    if (this.down.has(number)) return;
    for (const value of [1, 0]) this.node.write(encodeReport([EV_KEY, number, value]));
    this.#unheard = number;
    this.node.read();
    this.#unheard = undefined;
  }

  reconcile(down: number[]): void {
    for (const number of this.down) if (!down.includes(number)) this.#key(number, 0);
    for (const number of down) this.#key(number, 1);
  }

  abandon(): void {
    this.#abandoned = true;
    this.#listener.lost();
    this.release();
  }

  /** Reports the release of all that is held. */
  release(): void {
    this.reconcile([]);
    this.#controls.release();
  }

  [Symbol.dispose](): void {
    this.dropTwin();
    this.node[Symbol.dispose]();
  }

  #isLive(): boolean {
    this.#listener.beforeInput(this);
    return !this.#abandoned;
  }

  /** A key may be passed on later or never, and its scan code goes with it. */
  #keepScan(number: number): void {
    const last = this.#others.at(-1);
    if (last?.[0] !== EV_MSC || last[1] !== MSC_SCAN) return;
    this.#others.pop();
    this.twin?.scans?.set(number, last[2]);
  }

  #takeOthers(records: InputRecord[]): void {
    if (!this.#isLive()) return;
    const passed = records.filter((record) => this.#controls.take(record));
    if (passed.length === 0 || !this.twin) return;
    this.twin.scrollsFinely ||= passed.some(([type, code]) =>
      type === EV_REL && FINE_AXES.has(code)
    );
    this.#output.send(this.twin, encodeReport(...passed));
  }

  #key(number: number, value: number): void {
    if (number === this.#unheard) return;
    if (value !== 2 && (value !== 0) === this.down.has(number)) return;
    if (value === 0) this.down.delete(number);
    else if (value !== 2) this.down.add(number);
    this.#listener.key(number, value);
  }
}
