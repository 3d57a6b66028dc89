import { assertLinear, countWork, longRuns } from "./support/work.js";
import assert from "node:assert/strict";
import { regExpSteps } from "./support/regexp_steps.js";

const spaces = (count) => `a${" ".repeat(count)}b`;

const QUADRATIC = {
  "nested loops"(text) {
    let pairs = 0;
    for (let i = 0; i < text.length; i++) for (let j = 0; j < i; j++) pairs++;
    return pairs;
  },
  indexOf: (text) => [...text].map((_, index) => text.indexOf("b", index)),
  includes: (text) => [...text].map((_, __, all) => all.includes("b")),
  slice: (text) => [...text].map((_, index, all) => all.slice(index)),
  split: (text) => [...text].map(() => text.split("\n")),
  spread: (text) => [...text].reduce((all, character) => [...all, character], []),
  "a search from each position": (text) => text.replace(/\s+$/, ""),
  "adjacent quantifiers": (text) => /^a\s*\s*$/.test(text),
  "a lookahead": (text) => text.split(/ (?=.*c)/),
  "an async function": async (text) => /\s+$/.test(await text),
  "a function that throws": (text) => assert.ok(/\s+$/.test(text)),
};

const LINEAR = {
  "a loop": (text) => [...text].filter((character) => character === " "),
  "indexOf from the last find"(text) {
    let at = 0;
    while (at >= 0) at = text.indexOf(" ", at + 1);
  },
  sorting: (text) => [...text].map((_, index) => index * 7919 % 1009).sort((a, b) => a - b),
  "an anchored expression": (text) => /^a\s*$/.test(text),
  "a lookbehind that limits the starts": (text) => text.replace(/(?<!\s)\s+$/, ""),
  matchAll: (text) => [...text.matchAll(/\s/g)],
};

for (const [name, action] of Object.entries(QUADRATIC)) {
  Deno.test(`work: finds quadratic growth in ${name}`, async () => {
    await assert.rejects(assertLinear(action, spaces, { size: 200 }), /Work grew/);
  });
}

for (const [name, action] of Object.entries(LINEAR)) {
  Deno.test(`work: accepts ${name}`, () => assertLinear(action, spaces));
}

Deno.test("work: an exponential expression fails without being run", async () => {
  assert.equal(await countWork(() => /^a( +)+$/.test(spaces(100))), Infinity);
});

Deno.test("work: the count stays the same once V8 has optimised the code", async () => {
  const count = () => countWork(() => QUADRATIC["nested loops"](spaces(2000)));
  const first = await count();
  assert.ok(first > 2_000_000);
  for (let round = 0; round < 5; round++) assert.equal(await count(), first);
});

Deno.test("work: the counting matcher ends its matches where V8 does", () => {
  const expressions = [
    /(a|ab)*?b$/,
    /^(?:a{1,2}b?){2,}/,
    /(?<![ab] )\b(a+) \1/i,
    /(a*)*b|(?= )/,
    /(?:(?:a|b){2} ?){2}(?!a)/,
    /^\p{L}+$/mu,
  ];
  const tokens = ["a", "b", " ", "ab", "\n", "é"];
  for (const make of longRuns({ tokens, prefixes: tokens, suffixes: tokens, count: 200 })) {
    for (const expression of expressions) {
      const match = expression.exec(make(3));
      const end = match ? match.index + match[0].length : -1;
      assert.equal(regExpSteps(expression, make(3)).end, end, `${expression} on ${make(3)}`);
    }
  }
});

Deno.test("work: long runs depend only on their seed, and cover every token", () => {
  const texts = (seed) =>
    longRuns({ tokens: ["a", "b"], prefixes: ["<"], seed }).map((make) => make(2));
  assert.deepEqual(texts(1), texts(1));
  assert.notDeepEqual(texts(1), texts(2));
  assert.match(texts(1).join(), /^<?aa,<?bb,/);
});
