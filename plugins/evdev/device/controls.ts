import {
  type InputPair,
  inputsOfAbsolute,
  inputsOfRelative,
  inputsOfSwitch,
} from "../../../core/mod.ts";
import { isGamepad, isPointer } from "../discovery/hardware.ts";
import type { EventNode, Identity, Range } from "../machine.ts";
import {
  ABS_MISC,
  EV_ABS,
  EV_REL,
  EV_SW,
  FINE_AXES,
  hatKeyOf,
  type InputRecord,
  isHat,
} from "./records.ts";

const [ABS_WHEEL, ABS_BRAKE, ABS_VOLUME] = [0x08, 0x0a, 0x20];
/** A stick drifts and trembles, so it counts in steps of this much of its travel. */
const STICK_STEP = 1 / 8;

/** Hears what a node's controls do. */
export interface ControlListener {
  /** A hat's direction, by its number as a key, was pressed (1) or released (0). */
  key(number: number, value: number): void;
  tap(input: string, amount?: number): void;
  /** Whether that input, or with none a record that is no input, is to be sent on. */
  passes(input?: string): boolean;
}

/** The absolute axes of a node that are controls, and not a pointer's place or a maker's data. */
export function controlAxesOf(node: Identity, ofKeyboard: boolean): number[] {
  // Some keyboards repeat their keys on ABS_MISC, and a turn is not private.
  const last = ofKeyboard ? ABS_MISC - 1 : ABS_MISC;
  return node.absolute.filter((axis) =>
    isPointer(node) ? axis === ABS_WHEEL || axis === ABS_VOLUME : axis <= last
  );
}

/** Turns the records of one node's dials, sticks, hats and switches into inputs. */
export class Controls {
  #listener: ControlListener;
  #info: Identity;
  #node: EventNode;
  #isGamepad: boolean;
  /** Each absolute axis, with the value at which it last gave an input. */
  #axes = new Map<number, Range>();
  #unheard: Set<number>;
  #switches = new Map<number, number>();

  /** `axes` are the absolute ones that are controls. */
  constructor(info: Identity, node: EventNode, axes: number[], listener: ControlListener) {
    this.#listener = listener;
    this.#node = node;
    this.#info = info;
    this.#isGamepad = isGamepad(info);
    this.#unheard = new Set(axes);
    for (const axis of axes) this.#axes.set(axis, node.range(axis));
    for (const number of info.switches) this.#switches.set(number, Number(node.isOn(number)));
  }

  /** Records that say where its switches and axes are now. */
  get state(): InputRecord[] {
    const { absolute, switches } = this.#info;
    return [
      ...absolute.filter((axis) => axis <= ABS_MISC)
        .map((axis): InputRecord => [EV_ABS, axis, this.#node.range(axis).value]),
      ...switches.map((number): InputRecord => [EV_SW, number, Number(this.#node.isOn(number))]),
    ];
  }

  /** Reports the input that a record is, if any, and tells whether the record is to be sent on. */
  take([type, code, value]: InputRecord): boolean {
    if (type === EV_REL) return this.#turn(code, value);
    if (type === EV_SW) return this.#flip(code, value);
    const range = type === EV_ABS && this.#axes.get(code);
    if (!range) return this.#listener.passes();
    return isHat(range) ? this.#tilt(range, value) : this.#move(range, value);
  }

  /** Releases the hats. */
  release(): void {
    for (const range of this.#axes.values()) if (isHat(range)) this.#tilt(range, 0);
  }

  #turn(axis: number, amount: number): boolean {
    const input = inputsOfRelative(FINE_AXES.get(axis) ?? axis)[Number(amount > 0)];
    // Asked first, as the input may change the layer that binds it.
    const passes = this.#listener.passes(input);
    if (!FINE_AXES.has(axis)) this.#listener.tap(input, Math.abs(amount));
    return passes;
  }

  #flip(number: number, value: number): boolean {
    const inputs = inputsOfSwitch(number);
    const passes = this.#passesBoth(inputs);
    if (value !== this.#switches.get(number)) this.#listener.tap(inputs[Number(value !== 0)]);
    this.#switches.set(number, value);
    return passes;
  }

  #move(range: Range, value: number): boolean {
    const inputs = inputsOfAbsolute(range.axis);
    const passes = this.#passesBoth(inputs);
    const span = range.max - range.min;
    const isStick = this.#isGamepad && range.axis <= ABS_BRAKE;
    // Linux learns where a stick or trigger rests only from its first report.
    const isAtRest = value === range.min ||
      Math.abs(value - range.min - span / 2) < span * STICK_STEP;
    if (isStick && this.#unheard.delete(range.axis) && isAtRest) range.value = value;
    let change = value - range.value;
    if (Math.abs(change) < Math.max(1, isStick ? span * STICK_STEP : 0)) return passes;
    // An endless encoder has gone round. Some count both ends of their range as one place.
    if (!this.#isGamepad && span > 2 && Math.abs(change) > span * 0.75) {
      change = -Math.sign(change) * Math.max(1, span - Math.abs(change));
    }
    range.value = value;
    this.#listener.tap(inputs[Number(change > 0)], Math.abs(change));
    return passes;
  }

  #tilt(hat: Range, value: number): false {
    const before = hat.value;
    hat.value = value;
    if (value === before) return false;
    if (before !== 0) this.#listener.key(hatKeyOf(hat.axis, before), 0);
    if (value !== 0) this.#listener.key(hatKeyOf(hat.axis, value), 1);
    return false;
  }

  /** Were one way sent on and not the other, a lid would stay closed for the desktop. */
  #passesBoth(inputs: InputPair): boolean {
    return inputs.every((input) => this.#listener.passes(input));
  }
}
