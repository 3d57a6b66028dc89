import assert from "node:assert/strict";
import * as fc from "fast-check";
import levelMeter from "../../../plugins/level-meter/mod.ts";
import { Needle } from "../../../plugins/level-meter/needle.ts";

const { shape } = levelMeter.config;
const range = (field) => ({
  min: shape[field].unwrap().minValue,
  max: shape[field].unwrap().maxValue,
});

/** Each position until the needle rests. */
function settle(needle, maxFrames) {
  const positions = [];
  while (!needle.isAtRest) {
    assert.ok(positions.length < maxFrames, "it does not come to rest");
    needle.advanceFrame();
    positions.push(needle.position);
  }
  return positions;
}

Deno.test("by default it swings as a VU needle: 99% in 300 ms, and 1 to 1.5% over", () => {
  for (const method of ["adams", "milne"]) {
    const needle = new Needle({ ...levelMeter.config.parse({ method }), frameMs: 10 });
    needle.setTarget(1);
    const positions = settle(needle, 100);
    assert.equal(positions.findIndex((position) => position >= 0.99) + 1, 30);
    assert.ok(Math.max(...positions) > 1.01 && Math.max(...positions) < 1.015);
    assert.equal(needle.position, 1);
  }
});

Deno.test("no setting lets it diverge or keeps it from resting", async () => {
  const settings = fc.record({
    method: fc.constantFrom(...shape.method.unwrap().options),
    primer: fc.constantFrom(...shape.primer.unwrap().options),
    subSteps: fc.integer(range("subSteps")),
    responseMs: fc.integer(range("responseMs")),
    damping: fc.double({ ...range("damping"), noNaN: true }),
  });
  const corners = Object.values(range("damping")).flatMap((damping) =>
    Object.values(range("responseMs")).flatMap((responseMs) =>
      ["euler", "rk4"].map((
        primer,
      ) => [{ method: "milne", primer, subSteps: 1, responseMs, damping }, [0, 1]])
    )
  );
  const targets = fc.array(fc.double({ min: 0, max: 1, noNaN: true }), { maxLength: 10 });
  await fc.assert(
    fc.property(settings, targets, (settings, targets) => {
      const needle = new Needle({ ...settings, frameMs: 40 });
      for (const target of targets) {
        needle.setTarget(target);
        needle.advanceFrame();
      }
      // At the least damping, the true swing dies away in under nine response times.
      const positions = settle(needle, 15 * settings.responseMs / 40);
      assert.ok(positions.every((position) => position > -1.2 && position < 2.2));
    }),
    { seed: 7, numRuns: 150, examples: corners },
  );
});
