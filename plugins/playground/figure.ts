/**
 * The physics of the figure, the game character that runs and jumps in the playground's panel.
 * Distances are in the units of the panel's drawing, which is 960 units wide.
 *
 * @module
 */

import type { Config } from "./mod.ts";

/** How far the figure can move from the middle of the drawing, in units. */
export const MAX_X = 440;
/** The height of a jump, in units. It is the same at any gravity. */
export const JUMP_HEIGHT = 170;

/** The state of the figure at one moment. */
export interface Figure {
  /** The distance to the right of the middle. */
  x: number;
  /** The distance above the floor. */
  height: number;
  /** In units per second. It is negative while the figure falls. */
  upwardSpeed: number;
  /** −1 for left, or 1 for right. */
  facing: number;
}

/** The movement that the player's actions request. */
export interface Movement {
  /** −1 for left, 1 for right, or 0 for neither. */
  direction: number;
  jump: boolean;
}

export const STANDING: Figure = { x: 0, height: 0, upwardSpeed: 0, facing: 1 };

/**
 * Returns the state of the figure after `seconds` have passed. The figure can steer in the air, but
 * can jump only from the floor.
 */
export function advance(
  figure: Figure,
  { direction, jump }: Movement,
  seconds: number,
  { speed, gravity }: Pick<Config, "speed" | "gravity">,
): Figure {
  const startsJump = jump && figure.height === 0;
  // A jump starts at the speed that carries the figure exactly `JUMP_HEIGHT` high.
  const upwardSpeed = startsJump ? Math.sqrt(2 * gravity * JUMP_HEIGHT) : figure.upwardSpeed;
  const height = figure.height + upwardSpeed * seconds - gravity * seconds ** 2 / 2;
  const isOnFloor = height < 0;
  return {
    x: Math.min(MAX_X, Math.max(-MAX_X, figure.x + direction * speed * seconds)),
    height: Math.max(0, height),
    upwardSpeed: isOnFloor ? 0 : upwardSpeed - gravity * seconds,
    facing: direction === 0 ? figure.facing : direction,
  };
}
