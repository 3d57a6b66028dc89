import { DirectionalLine, type Segment, type Side } from "./directional_line.ts";

/**
 * A named line, in coordinates relative to the start of a `Stroke`. Crossing it from back to front
 * makes the input `Gesture:<name>`.
 */
export interface Gate extends Segment {
  name: string;
}

/** The position of the pointer relative to one gate. */
interface GateState {
  name: string;
  line: DirectionalLine;
  /** The side that the pointer was on when it was last outside the line's thickness. */
  side: Side;
  /**
   * Whether the pointer last reached the front between the gate's ends, rather than around them.
   */
  crossedBetweenEnds: boolean;
}

/** Converts a segment to a normalized line, whose thickness is then in the pointer's units. */
export function lineOf({ x1, y1, x2, y2 }: Segment): DirectionalLine {
  return new DirectionalLine(x1, y1, x2, y2).normalize();
}

/**
 * Follows the pointer from (0, 0) while the gesture button is held, and detects the gates that it
 * crosses. The pointer must cross a gate's whole thickness, so that jitter has no effect.
 */
export class Stroke {
  #x = 0;
  #y = 0;
  #gates: GateState[];

  constructor(gates: readonly Gate[], thickness: number) {
    this.#gates = gates.map((gate) => {
      const line = lineOf(gate);
      line.thickness = thickness;
      return { name: gate.name, line, side: line.thickSide(0, 0), crossedBetweenEnds: false };
    });
  }

  /** Moves the pointer, and returns the names of the gates that it crossed, in order. */
  move(dx: number, dy: number): string[] {
    const step = new DirectionalLine(this.#x, this.#y, this.#x + dx, this.#y + dy);
    this.#x = step.x2;
    this.#y = step.y2;
    const crossed = this.#gates.filter((gate) => updateGate(gate, step));
    // Sort the gates by how far along the step the pointer meets them.
    crossed.sort((a, b) => step.intersection(a.line) - step.intersection(b.line));
    return crossed.map(({ name }) => name);
  }
}

/** Updates a gate for one step of the pointer. Returns whether the step completed a crossing. */
function updateGate(gate: GateState, step: Segment): boolean {
  const { line, side: previousSide } = gate;
  if (line.thinSide(step.x1, step.y1) !== "front" && line.thinSide(step.x2, step.y2) === "front") {
    // A gate includes its start but not its end, so two gates that share a corner never both fire.
    const fraction = line.intersection(step);
    gate.crossedBetweenEnds = fraction >= 0 && fraction < 1;
  }
  const side = line.thickSide(step.x2, step.y2);
  if (side !== "collinear") gate.side = side;
  return previousSide === "back" && side === "front" && gate.crossedBetweenEnds;
}
