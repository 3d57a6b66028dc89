/**
 * A "control" is a dial, stick, trigger, hat (directional pad) or switch. This module turns their
 * records (see `records.ts`) into inputs that can be bound, such as `Dial:left` or
 * `Switch:lid-closed`.
 *
 * @module
 */

import {
  type InputPair,
  inputsOfAbsolute,
  inputsOfRelative,
  inputsOfSwitch,
} from "../../../core/mod.ts";
import { isAbsolutePointer, isGamepad } from "../discovery/capabilities.ts";
import type { AxisRange, EventNode, NodeIdentity } from "../machine.ts";
import { hatKeyOf, isDigitalHat } from "./hats.ts";
import {
  ABS_MISC,
  EV_ABS,
  EV_REL,
  EV_SW,
  HI_RES_WHEELS,
  type InputRecord,
  KEY_PRESSED,
  KEY_RELEASED,
} from "./records.ts";

const ABS_WHEEL = 0x08;
/** The last of the axes that a gamepad uses for sticks and triggers. */
const ABS_BRAKE = 0x0a;
const ABS_VOLUME = 0x20;

/** A stick drifts and jitters, so it must move by this fraction of its range to count as input. */
const STICK_THRESHOLD = 1 / 8;
/**
 * A jump of more than this fraction of its range means that a rotary encoder has wrapped around.
 */
const WRAP_THRESHOLD = 0.75;

/** Receives the inputs from a node's controls. */
export interface ControlListener {
  /** A direction of a hat was pressed or released. `key` comes from {@linkcode hatKeyOf}. */
  key(key: number, value: number): void;
  /** An input without a duration has happened. `amount` is how far a dial or stick has moved. */
  tap(input: string, amount?: number): void;
  /** Whether to pass `input` through. `input` is omitted for a record that is not a named input. */
  passesThrough(input?: string): boolean;
}

/** Returns the absolute axes that are controls, rather than a pointer's position or vendor data. */
export function controlAxesOf(node: NodeIdentity, isKeyboard: boolean): number[] {
  if (isAbsolutePointer(node)) {
    return node.absolute.filter((axis) => axis === ABS_WHEEL || axis === ABS_VOLUME);
  }
  // Some keyboards also report their keys on ABS_MISC. Axis inputs are not private, so treating
  // that axis as a control would leak what the user types.
  const lastAxis = isKeyboard ? ABS_MISC - 1 : ABS_MISC;
  return node.absolute.filter((axis) => axis <= lastAxis);
}

/** The controls of one node. Each `handle` method returns whether to pass the record through. */
export class Controls {
  #listener: ControlListener;
  #identity: NodeIdentity;
  #node: EventNode;
  #isGamepad: boolean;
  /**
   * The range of each control axis. Its `value` is the position when the axis last made an input.
   */
  #axes = new Map<number, AxisRange>();
  /** The axes that have not sent a record yet. */
  #unreportedAxes: Set<number>;
  #switchValues = new Map<number, number>();

  /** `controlAxes` comes from {@linkcode controlAxesOf}. */
  constructor(
    identity: NodeIdentity,
    node: EventNode,
    controlAxes: number[],
    listener: ControlListener,
  ) {
    this.#listener = listener;
    this.#node = node;
    this.#identity = identity;
    this.#isGamepad = isGamepad(identity);
    this.#unreportedAxes = new Set(controlAxes);
    for (const axis of controlAxes) this.#axes.set(axis, node.axisRange(axis));
    for (const code of identity.switches) {
      this.#switchValues.set(code, Number(node.isSwitchOn(code)));
    }
  }

  /** Queries the current positions of the node's axes and switches, and returns them as records. */
  readState(): InputRecord[] {
    const records: InputRecord[] = [];
    for (const axis of this.#identity.absolute) {
      if (axis <= ABS_MISC) records.push([EV_ABS, axis, this.#node.axisRange(axis).value]);
    }
    for (const code of this.#identity.switches) {
      records.push([EV_SW, code, Number(this.#node.isSwitchOn(code))]);
    }
    return records;
  }

  /** Reports the input that a record stands for, if there is one. */
  handleRecord([type, code, value]: InputRecord): boolean {
    if (type === EV_REL) return this.#handleRelativeAxis(code, value);
    if (type === EV_SW) return this.#handleSwitch(code, value);
    const range = type === EV_ABS ? this.#axes.get(code) : undefined;
    if (!range) return this.#listener.passesThrough();
    if (!isDigitalHat(range)) return this.#handleAbsoluteAxis(range, value);
    this.#moveHat(range, value);
    // A hat is reported as keys, and is passed through in the same way as other keys.
    return false;
  }

  releaseHats(): void {
    for (const range of this.#axes.values()) {
      if (isDigitalHat(range)) this.#moveHat(range, 0);
    }
  }

  #handleRelativeAxis(axis: number, amount: number): boolean {
    // A high-resolution record is not an input. It is passed through if its ordinary wheel is.
    const [negative, positive] = inputsOfRelative(HI_RES_WHEELS.get(axis) ?? axis);
    const input = amount > 0 ? positive : negative;
    // Ask before reporting the input, because its action may change the layer that binds it.
    const passesThrough = this.#listener.passesThrough(input);
    if (!HI_RES_WHEELS.has(axis)) this.#listener.tap(input, Math.abs(amount));
    return passesThrough;
  }

  #handleSwitch(code: number, value: number): boolean {
    const inputs = inputsOfSwitch(code);
    const [off, on] = inputs;
    const passesThrough = this.#bothPassThrough(inputs);
    if (value !== this.#switchValues.get(code)) this.#listener.tap(value === 0 ? off : on);
    this.#switchValues.set(code, value);
    return passesThrough;
  }

  #handleAbsoluteAxis(range: AxisRange, value: number): boolean {
    const inputs = inputsOfAbsolute(range.axis);
    const passesThrough = this.#bothPassThrough(inputs);
    const span = range.max - range.min;
    const isStick = this.#isGamepad && range.axis <= ABS_BRAKE;

    // Linux learns the rest position of a stick or trigger only from its first record. That record
    // must not count as a movement.
    if (isStick) {
      const isFirstRecord = this.#unreportedAxes.delete(range.axis);
      if (isFirstRecord && isAtRest(range, value)) range.value = value;
    }

    let change = value - range.value;
    const threshold = isStick ? Math.max(1, span * STICK_THRESHOLD) : 1;
    if (Math.abs(change) < threshold) return passesThrough;

    // An axis with three positions or fewer can really move from one end to the other in one
    // record.
    const hasWrapped = !this.#isGamepad && span > 2 && Math.abs(change) > span * WRAP_THRESHOLD;
    if (hasWrapped) {
      // Some encoders count both ends of their range as one position. A wrap moves by at least 1.
      change = -Math.sign(change) * Math.max(1, span - Math.abs(change));
    }
    range.value = value;
    const [negative, positive] = inputs;
    this.#listener.tap(change > 0 ? positive : negative, Math.abs(change));
    return passesThrough;
  }

  #moveHat(hat: AxisRange, value: number): void {
    const previous = hat.value;
    hat.value = value;
    if (value === previous) return;
    if (previous !== 0) this.#listener.key(hatKeyOf(hat.axis, previous), KEY_RELEASED);
    if (value !== 0) this.#listener.key(hatKeyOf(hat.axis, value), KEY_PRESSED);
  }

  /**
   * A control with a position is passed through in both directions or in neither. Otherwise the
   * desktop could see a lid close and never see it open.
   */
  #bothPassThrough(inputs: InputPair): boolean {
    return inputs.every((input) => this.#listener.passesThrough(input));
  }
}

/** A trigger rests at its minimum, and a stick rests near its centre. */
function isAtRest({ min, max }: AxisRange, value: number): boolean {
  const span = max - min;
  const centre = min + span / 2;
  return value === min || Math.abs(value - centre) < span * STICK_THRESHOLD;
}
