import assert from "node:assert/strict";
import { advance, JUMP_HEIGHT, MAX_X, STANDING } from "../../../plugins/playground/figure.ts";

const world = { speed: 300, gravity: 2000 };

Deno.test("a jump is as high at any frame rate, cannot be repeated in the air, and lands", () => {
  for (const frames of [30, 240]) {
    const heights = [];
    let figure = STANDING;
    do {
      figure = advance(figure, { direction: 0, jump: true }, 1 / frames, world);
      heights.push(figure.height);
    } while (figure.height > 0 && heights.length < frames);
    assert.equal(Math.round(Math.max(...heights)), JUMP_HEIGHT);
    assert.deepEqual(figure, STANDING);
  }
});

Deno.test("the figure faces the way it last went, and stays on the stage", () => {
  const go = (figure, direction, seconds) =>
    advance(figure, { direction, jump: false }, seconds, world);
  assert.deepEqual(go(go(STANDING, -1, 0.5), 0, 1), { ...STANDING, x: -150, facing: -1 });
  assert.equal(go(STANDING, 1, 60).x, MAX_X);
});
