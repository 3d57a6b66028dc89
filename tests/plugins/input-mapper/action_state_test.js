import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ActionState } from "../../../plugins/input-mapper/actions/action_state.ts";

const polls = (state, count) => Array.from({ length: count }, () => state.poll());

Deno.test("a normal action reports at every poll while held", () => {
  const state = new ActionState();
  state.press(3);
  assert.deepEqual(polls(state, 3), [3, 3, 3]);
  state.tap(2);
  assert.deepEqual([state.held, ...polls(state, 2)], [true, 5, 3]);
  state.release();
  assert.deepEqual([state.held, state.poll()], [false, 0]);
});

Deno.test("an initial action reports once until released", () => {
  const state = new ActionState("initial");
  state.press();
  assert.deepEqual(polls(state, 2), [1, 0]);
  state.press();
  assert.equal(state.poll(), 0);
  state.release();
  state.press();
  assert.deepEqual(polls(state, 2), [1, 0]);
});

Deno.test("reset forgets everything, and a bad amount is refused", () => {
  const state = new ActionState();
  state.tap();
  state.press();
  state.reset();
  for (const amount of [-1, NaN, Infinity]) assert.throws(() => state.press(amount), RangeError);
  assert.equal(state.poll(), 0);
});

Deno.test("no tap is lost or counted twice, wherever the polls fall", async () => {
  const step = fc.tuple(fc.constantFrom("tap", "click", "poll"), fc.integer({ min: 1, max: 99 }));
  await fc.assert(
    fc.property(fc.constantFrom("normal", "initial"), fc.array(step), (behavior, steps) => {
      const state = new ActionState(behavior);
      let owed = 0;
      for (const [kind, amount] of steps) {
        owed += kind === "poll" ? -state.poll() : amount;
        if (kind === "poll") assert.equal(owed, 0);
        else if (kind === "tap") state.tap(amount);
        else {
          state.press(amount);
          state.release();
        }
      }
    }),
    { seed: 1 },
  );
});
