import assert from "node:assert/strict";
import * as fc from "fast-check";
import Simulator from "../../../../plugins/input-mapper/api/simulator.ts";
import { configOf, keys, layer, scenarios, simulate } from "../scenarios.js";
import { rig } from "./rig.js";

const BOUNCE_MS = 10;
const debounce = { keyboard: BOUNCE_MS };
const ROWS = [
  ["Space", layer("nav"), { on: "hold" }],
  ["a", keys("down"), { layer: "nav" }],
  ["c+d", keys("x")],
];

scenarios("each key is debounced by itself", configOf(ROWS, { debounce }), {
  "+a 50 -a 1 +b 1 +a 1 -a 50 -b": "A B",
  "+a +b 50 -a 1 -b 1 +a 1 +b 1 -a 1 -b": "A B",
  "+a 50 -a 1 +b 9 +a 1 -a 50 -b": "A B A",
  "+ShiftLeft 50 -ShiftLeft 1 +b 50 -b": "B",
  "+ShiftLeft 50 -ShiftLeft 1 +b 1 +ShiftLeft 50 -b e -ShiftLeft": "Shift+B Shift+E",
  "+Space 295 -Space": "Space",
  "+b 20 +c 45 -b 1 +d 50 -c -d": "B X",
});

scenarios(
  "two presses that were queued during a text are not taken for a bounce",
  configOf([["F13", { type: "text", text: "xyz", delayMs: 100 }]], { debounce }),
  { "F13 20 a 50 a": "X Y Z A A" },
);

Deno.test("a key waits only behind a release that may still be a bounce", () => {
  const { engine, log } = rig([], { debounce });
  engine.down("KeyA", "keyboard", 0, true);
  assert.deepEqual(log.splice(0), ["↓KeyA"]);
  engine.up("KeyA", "keyboard", 50);
  engine.down("KeyB", "keyboard", 51, true);
  assert.deepEqual([log, engine.deadline], [[], 60]);
  engine.advance(60);
  assert.deepEqual([log, engine.deadline], [["↑KeyA", "↓KeyB"], Infinity]);
});

/** Timed presses and releases, in which no key comes back down within `BOUNCE_MS`. */
function cleanEvents(flips) {
  const down = new Set();
  const upAt = new Map();
  const events = [];
  let time = 0;
  for (const [key, waitMs] of flips) {
    time += waitMs;
    if (down.delete(key)) upAt.set(key, time);
    else {
      time = Math.max(time, (upAt.get(key) ?? -Infinity) + BOUNCE_MS);
      down.add(key);
    }
    events.push({ time, key, sign: down.has(key) ? "+" : "-" });
  }
  return [...events, ...[...down].map((key) => ({ time: time + 1, key, sign: "-" }))];
}

/** Opens the contact of a held key for less than `BOUNCE_MS`, just after its press or before its release. */
function withChatter(events, bounces) {
  const added = events.flatMap(({ time, key, sign }, index) => {
    if (sign === "-") return [];
    const release = events.slice(index).find((event) => event.key === key && event.sign === "-");
    const [atStart, openMs] = bounces[index % bounces.length];
    if (release.time - time <= openMs + 0.5) return [];
    const from = atStart ? time + 0.25 : release.time - 0.25 - openMs;
    return [{ time: from, key, sign: "-" }, { time: from + openMs, key, sign: "+" }];
  });
  return [...events, ...added].sort((a, b) => a.time - b.time);
}

const inputOf = (events) =>
  events.map(({ time, key, sign }, n) => `${time - (events[n - 1]?.time ?? 0)} ${sign}${key}`)
    .join(" ");

Deno.test("with debounce, chatter changes nothing that is sent or fired", async () => {
  const key = fc.constantFrom("a", "b", "c", "d", "Space", "ShiftLeft", "ControlLeft");
  const flips = fc.array(fc.tuple(key, fc.constantFrom(1, 1, 2, 5, 9, 45, 295)), {
    maxLength: 40,
    size: "max",
  });
  const bounces = fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: BOUNCE_MS - 1 })), {
    minLength: 1,
  });
  await fc.assert(
    fc.property(flips, bounces, (flips, bounces) => {
      const events = cleanEvents(flips);
      assert.deepEqual(
        simulate(configOf(ROWS, { debounce }), inputOf(withChatter(events, bounces))),
        simulate(configOf(ROWS), inputOf(events)),
      );
    }),
    { seed: 23, numRuns: 400 },
  );
});

Deno.test("a simulation uses the device that only debounce names", () => {
  const scenario = { config: { debounce: { pad: 10 } }, input: "+x 50 -x 1 +x 1 -x 30" };
  assert.deepEqual(new Simulator().simulate(scenario).output, ["+KeyX", "-KeyX"]);
});
