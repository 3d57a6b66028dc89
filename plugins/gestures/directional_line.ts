/** Where a point lies relative to a line. `front` is the side that the normal points to. */
export type Side = "front" | "back" | "collinear";

/** A point in the plane. */
export interface Point {
  /** The horizontal coordinate. */
  readonly x: number;
  /** The vertical coordinate. */
  readonly y: number;
}

/** A line segment from (x1, y1) to (x2, y2). */
export interface Segment {
  /** The x coordinate of the start. */
  readonly x1: number;
  /** The y coordinate of the start. */
  readonly y1: number;
  /** The x coordinate of the end. */
  readonly x2: number;
  /** The y coordinate of the end. */
  readonly y2: number;
}

/**
 * A line with a front and a back. Looking from its start to its end, the front is on the left
 * if y points up, and on the right if y points down, as it does on a screen.
 *
 * @example
 * ```ts
 * const line = new DirectionalLine(0, 0, 8, 0).normalize();
 * line.thinSide(4, 0.25); // "front"
 * line.thickSide(4, 0.25); // "collinear"
 * line.intersectionPoint({ x1: 2, y1: -1, x2: 2, y2: 1 }); // { x: 2, y: 0 }
 * ```
 */
export class DirectionalLine implements Segment {
  #ends!: Segment;
  #normal!: Point;
  #thickness = 1;

  /** Creates the line from (x1, y1) to (x2, y2). */
  constructor(x1: number, y1: number, x2: number, y2: number) {
    this.setLine(x1, y1, x2, y2);
  }

  /** The x coordinate of the start. */
  get x1(): number {
    return this.#ends.x1;
  }

  /** The y coordinate of the start. */
  get y1(): number {
    return this.#ends.y1;
  }

  /** The x coordinate of the end. */
  get x2(): number {
    return this.#ends.x2;
  }

  /** The y coordinate of the end. */
  get y2(): number {
    return this.#ends.y2;
  }

  /**
   * The perpendicular vector that points to the front. Until `normalize` is called, it has the
   * line's length.
   */
  get normal(): Point {
    return this.#normal;
  }

  /** The width of the band that `thickSide` treats as part of the line. Defaults to 1. */
  get thickness(): number {
    return this.#thickness;
  }

  set thickness(thickness: number) {
    // The negated comparison also refuses NaN.
    if (!(thickness >= 0)) {
      throw new RangeError(`Cannot set the thickness to ${thickness}: it must be 0 or more`);
    }
    this.#thickness = thickness;
  }

  /** Moves both ends and resets the normal. The thickness does not change. */
  setLine(x1: number, y1: number, x2: number, y2: number): this {
    this.#ends = { x1, y1, x2, y2 };
    return this.resetNormal();
  }

  /** Sets the normal to (y1 − y2, x2 − x1), which undoes `normalize`. */
  resetNormal(): this {
    this.#normal = { x: this.y1 - this.y2, y: this.x2 - this.x1 };
    return this;
  }

  /** Scales the normal to length 1. A line of length 0 gets a normal of NaN, and has no sides. */
  normalize(): this {
    const { x, y } = this.#normal;
    const length = Math.hypot(x, y);
    this.#normal = { x: x / length, y: y / length };
    return this;
  }

  /** Swaps the start and the end, which also swaps the front and the back. */
  flip(): this {
    this.#ends = { x1: this.x2, y1: this.y2, x2: this.x1, y2: this.y1 };
    this.#normal = { x: -this.#normal.x, y: -this.#normal.y };
    return this;
  }

  /**
   * Returns the side of a point. The result is `collinear` only for a point exactly on the line.
   */
  thinSide(x: number, y: number): Side {
    const dotProduct = (x - this.x1) * this.#normal.x + (y - this.y1) * this.#normal.y;
    if (dotProduct > 0) return "front";
    return dotProduct < 0 ? "back" : "collinear";
  }

  /**
   * Returns the side of a point. The result is `collinear` for a point whose distance from the line
   * is at most thickness × |normal| / 2.
   */
  thickSide(x: number, y: number): Side {
    const dx = this.#normal.x * this.#thickness / 2;
    const dy = this.#normal.y * this.#thickness / 2;
    if (this.thinSide(x - dx, y - dy) === "front") return "front";
    return this.thinSide(x + dx, y + dy) === "back" ? "back" : "collinear";
  }

  /**
   * Returns the side of a segment, using `thickSide` for its ends. The result is `spanning` if the
   * ends are on opposite sides.
   */
  segmentSide({ x1, y1, x2, y2 }: Segment): Side | "spanning" {
    const start = this.thickSide(x1, y1);
    const end = this.thickSide(x2, y2);
    if (start === "collinear") return end;
    return end === "collinear" || end === start ? start : "spanning";
  }

  /**
   * Returns where `other` crosses this line, as a fraction: 0 is this line's start and 1 is its
   * end. Both lines are treated as infinite. Returns −1 for parallel lines. Because −1 is also a
   * valid fraction, use `intersectionPoint` to distinguish the two cases.
   */
  intersection(other: Segment): number {
    return this.#intersectionFraction(other) ?? -1;
  }

  /** Returns the point where the two infinite lines cross, or null if they are parallel. */
  intersectionPoint(other: Segment): Point | null {
    const fraction = this.#intersectionFraction(other);
    if (fraction === null) return null;
    const { x1, y1, x2, y2 } = this.#ends;
    return { x: x1 + fraction * (x2 - x1), y: y1 + fraction * (y2 - y1) };
  }

  /** Whether `other` has the same start and end. With `ignoreOrder`, they may be swapped. */
  equalsCoordinates(
    other: Segment,
    { ignoreOrder = false }: { ignoreOrder?: boolean } = {},
  ): boolean {
    const { x1, y1, x2, y2 } = this.#ends;
    const isSame = x1 === other.x1 && y1 === other.y1 && x2 === other.x2 && y2 === other.y2;
    const isReversed = x1 === other.x2 && y1 === other.y2 && x2 === other.x1 && y2 === other.y1;
    return isSame || (ignoreOrder && isReversed);
  }

  /** Returns text such as `(0, 0) → (8, 0)`. */
  toString(): string {
    return `(${this.x1}, ${this.y1}) → (${this.x2}, ${this.y2})`;
  }

  #intersectionFraction(other: Segment): number | null {
    const { x1, y1, x2, y2 } = this.#ends;
    const dx = other.x2 - other.x1;
    const dy = other.y2 - other.y1;
    const crossProduct = dy * (x2 - x1) - dx * (y2 - y1);
    return crossProduct === 0 ? null : (dx * (y1 - other.y1) - dy * (x1 - other.x1)) / crossProduct;
  }
}
