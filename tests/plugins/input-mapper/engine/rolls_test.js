import assert from "node:assert/strict";
import * as fc from "fast-check";
import { configSchema, HOLD_RULES } from "../../../../plugins/input-mapper/config.ts";
import { configOf, keys, layer, scenarios, seen, simulate } from "../scenarios.js";

const HOLD = { on: "hold" };
const SPACE_LAYER = [["Space", layer("nav"), HOLD], ["j", keys("down"), { layer: "nav" }]];
const HOME_ROW = Object.entries({
  a: "meta",
  s: "alt",
  d: "shift",
  f: "ctrl",
  j: "rctrl",
  k: "rshift",
})
  .map(([key, modifier]) => [key, keys(modifier), HOLD]);

scenarios("Space as a layer", SPACE_LAYER, {
  "+Space 60 +KeyT 30 -Space 60 -KeyT": "Space T",
  "+Space 60 +j 30 -Space 60 -j": "Space J",
  "+Space 60 +j 30 -j 30 -Space": "ArrowDown",
  "+Space 300 +j 30 -Space -j": "ArrowDown",
  "+Space 60 +j 240 -Space -j": "ArrowDown",
  "+Space 400 -Space": "",
  "a 199 +Space 20 j 20 -Space": "A Space J",
  "a 200 +Space 100 +j 79 -j -Space": "A Space J",
  "a 200 +Space 100 +j 80 -j -Space": "A ArrowDown",
  "a 400 +Space 20 j 20 -Space": "A ArrowDown",
  "+Space j -Space 50 +Space j -Space": "ArrowDown ArrowDown",
  "+Space +ShiftLeft +t -ShiftLeft -Space -t": "Space Shift+T",
});

scenarios("home-row modifiers", HOME_ROW, {
  "+f 60 +o 30 -f 60 -o": "F O",
  "+f 60 o 30 -f": "Control+O",
  "+f 20 +d 20 o -d -f": "Control+Shift+O",
  "+f 20 +d 20 -f 20 +o -d -o": "F D O",
  "+f 20 j -f": "Control+J",
  "+f c -f 50 +f v -f": "Control+C Control+V",
  "+ShiftLeft +f -ShiftLeft -f": "Shift+F",
  "+f 20 WheelUp -f": "",
});

scenarios("a binding chooses its rule and its time", [
  ["caps", keys("ctrl"), HOLD],
  ["a", keys("ctrl"), { ...HOLD, rule: "eager" }],
  ["b", keys("ctrl"), { ...HOLD, rule: "time", holdMs: 100 }],
  ["c", keys("meta"), { ...HOLD, rule: "instant" }],
  ["d", keys("ctrl"), { ...HOLD, rule: "alone" }],
  ["e", keys("ctrl"), { ...HOLD, typingMs: 0 }],
], {
  "+caps +x -caps -x caps": "Control+X CapsLock",
  "+a +x -a -x": "Control+X",
  "+b x 99 -b": "B X",
  "+b x 100 -b": "Control+X",
  "+c 999 -c +c x -c": "C Meta+X",
  "+d x -d": "D X",
  "x +e x -e": "X Control+X",
});

scenarios("a tapped hold-only chord types its letters", [["d+f", keys("ctrl"), HOLD]], {
  "+d 20 +f 60 -d 10 -f": "D F",
  "+f 20 +d 60 -d 10 -f": "F D",
  "+d 20 +f 60 x -d -f": "Control+X",
});

scenarios("a bouncing switch", configOf([["F13", keys("x")]], { debounce: { keyboard: 10 } }), {
  "F13 8 F13": "X",
  "F13 10 F13": "X X",
  "+a -a 1 +a 50 -a 1 +a -a": "A",
  "+ShiftLeft a -ShiftLeft b": "Shift+A B",
});

Deno.test("the release of a typed key skips the queue", () => {
  const config = configOf(HOME_ROW, { typingMs: 0 });
  assert.deepEqual(simulate(config, "+x +f +o -x -f -o").output.slice(0, 3), [
    "+KeyX",
    "-KeyX",
    "+KeyF",
  ]);
});

/** `text` at 90 words a minute: presses 133 ± 45 ms apart, each held for 95 ± 25 ms. */
function typing(text, random) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const upAt = new Map();
  let time = 0;
  const events = [...text].flatMap((character) => {
    const key = character === " " ? "Space" : character;
    time = Math.max(time + Math.max(30, 133 + 45 * normal()), (upAt.get(key) ?? 0) + 10);
    upAt.set(key, time + Math.max(40, 95 + 25 * normal()));
    return [[time, `+${key}`], [upAt.get(key), `-${key}`]];
  }).sort(([a], [b]) => a - b);
  return events.map(([time, event], n) =>
    `${Math.round(time - (events[n - 1]?.[0] ?? 0))} ${event}`
  ).join(" ");
}

Deno.test("1,000 words typed at 90 words a minute arrive unchanged", () => {
  const text = "just as the fjords had faded ask if jack said a dark joke so ".repeat(77);
  let seed = 1;
  const input = typing(text, () => (seed = seed * 48271 % 2147483647) / 2147483647);
  for (const rows of [SPACE_LAYER, HOME_ROW]) {
    const typed = seen(simulate(configOf(rows), input).output);
    assert.equal(typed.replaceAll(" ", "").replaceAll("Space", " ").toLowerCase(), text);
  }
});

const NAMES = ["a", "b", "c", "Space", "CapsLock", "ShiftLeft", "MetaLeft"];
const name = fc.constantFrom(...NAMES);
const input = fc.array(fc.tuple(name, fc.constantFrom(0, 0, 10, 60, 200, 400)), {
  maxLength: 40,
  size: "max",
})
  .map((flips) => {
    const down = new Set();
    const words = flips.map(([key, ms]) =>
      `${ms} ${down.delete(key) ? "-" : (down.add(key), "+")}${key}`
    );
    return [...words, ...[...down].map((key) => `-${key}`)].join(" ");
  });

Deno.test("no key sticks, whatever the rules and the effects", async () => {
  const effect = fc.constantFrom(
    ...["ctrl", "meta", "shift+a", "a b", "x"].flatMap((sent) =>
      ["hold", "tap", "oneshot"].map((mode) => keys(sent, mode))
    ),
    ...["hold", "toggle", "oneshot"].map((mode) => layer("nav", mode)),
    { type: "wait", ms: 70 },
    { type: "text", text: "Hi" },
  );
  const when = fc.constantFrom(
    ...HOLD_RULES.map((rule) => ({ ...HOLD, rule })),
    ...["press", "press", "release", "double"].map((on) => ({ on })),
    { layer: "nav" },
  );
  const trigger = fc.oneof(
    name,
    name,
    fc.constantFrom("a+b", "meta+c", "shift+a", "c Space", "ShiftLeft+b+c"),
  );
  const does = fc.record({
    do: fc.array(effect, { maxLength: 3 }),
    sequential: fc.boolean(),
    repeat: fc.constant({}),
  }, { requiredKeys: ["do"] });
  const rows = fc.array(fc.tuple(trigger, does, when), { maxLength: 10, size: "max" })
    .map((all) =>
      all.reduce(
        (kept, row) =>
          configSchema.safeParse(configOf([...kept, row])).success ? [...kept, row] : kept,
        [],
      )
    );
  await fc.assert(
    fc.property(rows, input, fc.boolean(), (rows, input, bounces) => {
      seen(simulate(configOf(rows, { debounce: bounces ? { keyboard: 15 } : {} }), input).output);
    }),
    { seed: 5, numRuns: 600 },
  );
});

Deno.test("keys are sent in order, except those that resolved as holds", async () => {
  const config = configOf([["a", layer("x"), HOLD], ["b", layer("y"), { ...HOLD, rule: "time" }], [
    "Space",
    layer("z"),
    HOLD,
  ]]);
  const presses = (config, input) =>
    simulate(config, input).output.filter((event) => /^\+(Key|Space|Caps)/.test(event));
  await fc.assert(
    fc.property(input, (input) => {
      const [typed, all] = [presses(config, input), presses({}, input)];
      assert.equal(typed.length + simulate(config, input).fired.length, all.length);
      assert.equal(all.reduce((at, event) => at + (event === typed[at]), 0), typed.length);
    }),
    { seed: 5, numRuns: 300 },
  );
});
