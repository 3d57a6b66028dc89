import assert from "node:assert/strict";
import { Adams, Milne } from "../../../../plugins/level-meter/integrators/multistep.ts";
import { RungeKutta } from "../../../../plugins/level-meter/integrators/runge_kutta.ts";
import { assertResult, vectorTest } from "../../../support/vectors.js";

const METHODS = {
  EULER: "euler",
  HEUN: "heun",
  RUNGEKUTTA3: "rk3",
  RUNGEKUTTA4: "rk4",
  GILL: "gill",
  RUNGEKUTTAFEHLBERG: "fehlberg",
  RUNGEKUTTACASHCARP: "cash-karp",
};
const EQUATIONS = {
  exponential: () => (_x, y) => y,
  harmonicOscillator: ({ omega }) => (_x, y) => [y[1], -(omega ** 2) * y[0]],
  firstOrderLag:
    ({ input, slope, timeConstant }) => (x, [y]) => [(input + slope * x - y) / timeConstant],
};
const growth = EQUATIONS.exponential();

function solve(integrator, steps, y = [1]) {
  for (let step = 0; step < steps; step++) y = integrator.next(step * integrator.stepSize, y);
  return y;
}

vectorTest("the integrators match the vectors", "integrators.json", ({ cases }) => {
  for (const each of cases) {
    const equation = EQUATIONS[each.equation.type](each.equation);
    const Multistep = { ADAMS: Adams, MILNE: Milne }[each.method];
    const options = { primer: METHODS[each.primer], subSteps: each.startingSubSteps };
    const integrator = Multistep
      ? new Multistep(equation, each.stepSize, options)
      : new RungeKutta(equation, each.stepSize, { method: METHODS[each.method] });
    const states = [];
    for (let step = 0, x = each.x0; step < each.stepCount; step++) {
      if (step === each.stepSizeChange?.afterStep) {
        integrator.stepSize = each.stepSizeChange.stepSize;
      }
      states.push(integrator.next(x, states.at(-1) ?? each.y0));
      x += integrator.stepSize;
    }
    assertResult(states, each.y, each.name);
    if (!Multistep) continue;
    assertResult([0, 1, 2, 3].map((back) => integrator.cachedY(back)), each.cachedY, each.name);
    assertResult([0, 1, 2, 3].map((back) => integrator.cachedDy(back)), each.cachedDy, each.name);
  }
});

Deno.test("each method converges at its order", () => {
  const equation = (x, [y]) => [y * Math.cos(x)];
  const orderOf = (make) => {
    const [coarse, fine] = [64, 128]
      .map((steps) => Math.abs(solve(make(2 / steps), steps)[0] - Math.exp(Math.sin(2))));
    return Math.round(Math.log2(coarse / fine));
  };
  assert.deepEqual(
    Object.values(METHODS).map((method) => orderOf((h) => new RungeKutta(equation, h, { method }))),
    [1, 2, 3, 4, 4, 5, 5],
  );
  assert.deepEqual([Adams, Milne].map((Type) => orderOf((h) => new Type(equation, h))), [4, 4]);
});

Deno.test("the error estimate is near the true error of a step", () => {
  for (const Type of [Adams, Milne]) {
    const integrator = new Type(growth, 0.01);
    const error = Math.abs(solve(integrator, 6)[0] - Math.exp(0.06));
    assert.ok(Math.abs(integrator.error[0] / error - 1) < 0.2, `${integrator.error} for ${error}`);
  }
});

Deno.test("the cache can be read after five steps, until the step size changes", () => {
  const adams = new Adams(growth, 0.1);
  const fourth = solve(adams, 4);
  assert.throws(() => adams.cachedY(0), /before 5 steps/);
  adams.next(0.4, fourth).fill(NaN);
  assert.deepEqual(adams.cachedDy(1), fourth);
  for (const back of [-1, 0.5, 4]) assert.throws(() => adams.cachedY(back), /only 0 to 3/);
  assert.ok(Math.abs(adams.next(0.5, [99])[0] - Math.exp(0.6)) < 1e-5);

  adams.stepSize = 0.5;
  assert.deepEqual([adams.primed, adams.error], [false, undefined]);
  assert.ok(Math.abs(adams.next(0, [2])[0] - 2 * Math.exp(0.5)) < 1e-5);
});

Deno.test("bad settings are refused by name", () => {
  assert.throws(() => new Adams(growth, 0), /steps of 0/);
  assert.throws(() => new Milne(growth, 1, { subSteps: 1.5 }), /subSteps to 1.5/);
  assert.throws(() => new Milne(growth, 1, { primer: "toString" }), /the methods are euler/);
});
