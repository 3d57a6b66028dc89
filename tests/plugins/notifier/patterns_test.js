import assert from "node:assert/strict";
import * as fc from "fast-check";
import { frameAt } from "../../../plugins/notifier/frames.ts";
import { framesOf } from "../../../plugins/notifier/patterns.ts";

const rows = (pattern, count) =>
  framesOf(pattern, count).map(({ valueOfLight }) =>
    Array.from(Array(count), (_, at) => valueOfLight(at, count))
  );
const drawn = (pattern, count) => rows(pattern, count).map((row) => row.map(Number).join(""));
/** One character for each `unitMs`. */
const rhythm = (pattern, unitMs) =>
  framesOf(pattern, 1).map(({ ms, valueOfLight }) =>
    (valueOfLight(0, 1) ? "#" : ".").repeat(ms / unitMs)
  ).join("");

Deno.test("the flashing patterns keep their rhythms", () => {
  assert.equal(rhythm("blink", 250), "##..");
  assert.equal(rhythm("blink:100", 100), "#.");
  assert.equal(rhythm("heartbeat", 50), "##...##.................");
  assert.equal(rhythm("count:3", 250), "#.#.#......");
  assert.deepEqual(drawn("count:0", 2), ["00"]);
});

Deno.test("Morse code has its gaps of 1, 3 and 7 dots", () => {
  assert.equal(rhythm("morse:SOS", 150), "#.#.#...###.###.###...#.#.#.......");
  assert.equal(rhythm("morse: é  t", 150), "#.......###.......");
  assert.equal(rhythm("morse::", 150), "###.###.###.#.#.#.......");
});

Deno.test("a spin runs along a row, and pulses a single light", () => {
  assert.deepEqual(drawn("spin", 3), ["100", "010", "001"]);
  assert.deepEqual(rows("spin", 1).flat(), [1, 0.5, 0.15, 0]);
});

Deno.test("progress fills a row, and dims a single light", () => {
  const bars = [0, 0.4, 0.67, 1].flatMap((done) => drawn(`progress:${done}`, 3));
  assert.deepEqual(bars, ["000", "100", "110", "111"]);
  assert.deepEqual(rows("progress:0.4", 1), [[0.4]]);
});

Deno.test("a strip slides along the lights, dimmed or faded", () => {
  assert.deepEqual(rows("strip:#ff0000,00ff00,#0000ff", 2), [
    ["#ff0000", "#00ff00"],
    ["#00ff00", "#0000ff"],
    ["#0000ff", "#ff0000"],
  ]);
  assert.deepEqual(rows("strip:#ff0000@0.5", 1), [["#840000"]]);
  const fade = rows("fade:#ff0000,#0000ff", 1).flat();
  assert.deepEqual([0, 4, 16, 32, 48].map((at) => fade[at]), [
    "#000000",
    "#210000",
    "#ff0000",
    "#000000",
    "#0000ff",
  ]);
});

Deno.test("custom frames give each light its value, and a single light the first that is lit", () => {
  const frames = [{ ms: 50, lights: [false, "#ff0000"] }, { ms: 50, lights: 0.5 }];
  assert.deepEqual(rows(frames, 3), [[false, "#ff0000", false], [0.5, 0.5, 0.5]]);
  assert.deepEqual(rows(frames, 1), [["#ff0000"], [0.5]]);
});

Deno.test("any text gives frames that advance, or an error that says what is expected", async () => {
  const name = fc.constantFrom(
    ..."on blink spin count morse progress strip fade __proto__".split(" "),
  );
  const argument = fc.oneof(
    fc.string({ unit: "grapheme" }),
    fc.double().map(String),
    fc.nat(200).map(String),
    fc.stringMatching(/^#[0-9a-f]{6}(,#[0-9a-f]{6})*(@[01]\.\d)?$/),
  );
  await fc.assert(
    fc.property(name, argument, fc.nat(), (name, argument, elapsedMs) => {
      let frames;
      try {
        frames = framesOf(`${name}:${argument}`, 3);
      } catch (error) {
        return assert.match(error.message, /^(expected|Morse code has no)/);
      }
      const { frame, endMs } = frameAt(frames, elapsedMs);
      assert.ok(endMs > elapsedMs && frame.ms >= 20);
    }),
    { seed: 5, numRuns: 1000 },
  );
});
