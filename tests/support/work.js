// Counts work rather than time, so that a test of linearity has one verdict on any machine.
//
// Work is the sum of the JavaScript blocks that ran (from V8's coverage), the items that built-ins
// scanned or copied, and the steps of regular expressions. It leaves out what V8 does inside an
// operator: `{ ...object }`, `for in`, and comparing or concatenating strings.
//
// V8 adds no counters to a function that has already run. So import this file before the code
// under test.

import assert from "node:assert/strict";
import { Session } from "node:inspector/promises";
import { regExpSteps } from "./regexp_steps.js";

/** A regular expression that would take the work past this is not run. */
const MAX_WORK = 20_000_000;
/** Four times the input may take this many times the work, which allows for sorting. */
const MAX_GROWTH = 5.5;
const OWN_CODE = /\/support\/(work|regexp_steps)\.js$|regexpp|^(node|ext):/;

const session = new Session();
session.connect();

// A command takes effect at once, so modules that load after this one are counted.
session.post("Profiler.enable");
session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });

/** The blocks that have run since the last call. */
async function takeBlocks() {
  const { result } = await session.post("Profiler.takePreciseCoverage");
  return result
    .filter(({ url }) => !OWN_CODE.test(url))
    .flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges))
    .reduce((sum, { count }) => sum + count, 0);
}

const sizeOf = (value) => value?.length ?? value?.size ?? 0;
// A cost is a function of the receiver, the arguments and the result.
const one = () => 1;
const whole = (self) => sizeOf(self);
const argument = (_, args) => sizeOf(args[0]);
const output = (_, __, result) => sizeOf(result);
const both = (self, _, result) => sizeOf(self) + sizeOf(result);
const trimmed = (self, _, result) => self.length - result.length;
const forward = (self, args, index) => (index < 0 ? self.length : index) - (args[1] ?? 0);
const backward = (self, args, index) => Math.min(args[1] ?? Infinity, self.length) - index;
const included = (self, args) => forward(self, args, self.indexOf(args[0], args[1]));
const spliced = (self, args, removed) =>
  removed.length + (args[0] < 0 ? -args[0] : self.length - args[0]);

const SEARCHES = { indexOf: forward, lastIndexOf: backward, includes: included };
const LISTS = {
  ...SEARCHES,
  "slice join toReversed toSorted with": output,
  "map filter reverse sort": whole,
  fill: (self, args) => (args[2] ?? self.length) - (args[1] ?? 0),
};
const COSTS = [
  [String.prototype, {
    ...SEARCHES,
    "slice substring repeat padStart padEnd concat": output,
    "toLowerCase toUpperCase normalize isWellFormed toWellFormed": whole,
    "split replace replaceAll": both,
    "trim trimStart trimEnd": trimmed,
    "startsWith endsWith localeCompare": argument,
  }],
  [Array.prototype, {
    ...LISTS,
    "concat flat flatMap toSpliced": output,
    "shift unshift": whole,
    splice: spliced,
  }],
  [Object.getPrototypeOf(Uint8Array.prototype), { ...LISTS, set: argument }],
  [Set.prototype, { "union intersection difference symmetricDifference": both }],
  [Array, { from: output }],
  [Object, { "keys values entries": output }],
  [JSON, { parse: argument, stringify: output }],
  [URL, { "parse canParse": argument }],
  [TextEncoder.prototype, { "encode encodeInto": argument }],
  [TextDecoder.prototype, { decode: argument }],
  [globalThis, { "atob btoa encodeURIComponent decodeURIComponent": argument }],
  // Spread, destructuring and the constructors of collections all go through an iterator.
  ...[[], "", new Map(), new Set()].map((iterable) => [
    Object.getPrototypeOf(iterable[Symbol.iterator]()),
    { next: one },
  ]),
];

let items = 0;
/** Off outside a count, and while a cost is computed, since that uses built-ins too. */
let isCounting = false;

function charge(cost, self, args, result) {
  if (!isCounting) return;
  isCounting = false;
  try {
    items += Math.max(cost(self, args, result), 1);
  } finally {
    isCounting = true;
  }
}

for (const [owner, costs] of COSTS) {
  for (const [names, cost] of Object.entries(costs)) {
    for (const name of names.split(" ")) {
      const original = owner[name];
      owner[name] = function (...args) {
        const result = Reflect.apply(original, this, args);
        charge(cost, this, args, result);
        return result;
      };
    }
  }
}

// Once `exec` is replaced, `test`, `match`, `replace`, `search` and `split` all call it.
const { exec } = RegExp.prototype;
const steps = (regexp, text) => regExpSteps(regexp, String(text), MAX_WORK - items).steps;
RegExp.prototype.exec = function (text) {
  charge(steps, this, text);
  if (isCounting && items > MAX_WORK) throw new RangeError(`Too much work to run ${this}.`);
  return exec.call(this, text);
};

/** Counts the work of `action`, which may be async. A refusal is work too, so errors are ignored. */
export async function countWork(action) {
  await takeBlocks();
  items = 0;
  isCounting = true;
  try {
    await action();
  } catch {
    // The work up to the error has been counted.
  } finally {
    isCounting = false;
  }
  return items > MAX_WORK ? Infinity : items + await takeBlocks();
}

/**
 * Asserts that `action(make(4 * size))` takes about four times the work of `action(make(size))`,
 * or less. `makers` is one such `make` or a list of them. Making the input is not counted.
 * Up to `allowance` work for each repeat always passes: a larger input may take another path.
 *
 * @example
 * await assertLinear(parse, (count) => "(".repeat(count));
 * await assertLinear(parse, longRuns({ tokens: ["(", " ", "a"], suffixes: ["!"] }));
 */
export async function assertLinear(action, makers, { size = 500, allowance = 10 } = {}) {
  for (const make of [makers].flat()) {
    const [small, large] = [make(size), make(4 * size)];
    const smallWork = await countWork(() => action(small));
    const largeWork = await countWork(() => action(large));
    const allowed = Math.max(smallWork * MAX_GROWTH, 4 * size * allowance);
    if (largeWork < Infinity && largeWork <= allowed) continue;
    assert.fail(
      `Work grew from ${smallWork} to ${largeWork} for 4 times the input. ` +
        `With a count of 3, the input is ${Deno.inspect(make(3), { depth: 6 })}.`,
    );
  }
}

/**
 * Returns `count` functions, chosen by `seed`, that each make a text from a number: a prefix, that
 * many repeats, and a suffix. Each token is repeated alone first; the rest repeat a pair of tokens.
 */
export function longRuns({ tokens, prefixes = [], suffixes = [], seed = 1, count = 20 }) {
  let state = seed;
  function pick(list) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return list[Math.floor(state / 2 ** 32 * list.length)];
  }
  return Array.from({ length: Math.max(count, tokens.length) }, (_, index) => {
    const token = tokens[index] ?? pick(tokens) + pick(tokens);
    const prefix = pick(["", ...prefixes]);
    const suffix = pick(["", ...suffixes]);
    return (repeats) => prefix + token.repeat(repeats) + suffix;
  });
}
