import { assertLinear, longRuns } from "../../support/work.js";
import { parseBatch } from "../../../plugins/stats-tally/parse_batch.ts";
import { read } from "./csv/support.js";

/** More rows than the layout is judged from. */
const TABLE = `name,value\n${"x,4\n".repeat(201)}`;

const CASES = {
  "quoted cells that each span two lines": [(n) => `a,b\n1,"${'","1\n'.repeat(n)}"`],
  "rows that start with #": [(n) => `${"#a\n".repeat(n)}1\n2\n`, { comments: "data" }],
  "labels that start with #": [
    (n) => `a,b\n${"1".repeat(n)},1\ny,2\n${"#1,3\n".repeat(n)}`,
    { column: "b" },
  ],
  "many columns of numbers": [
    (n) => `${"a,".repeat(n)}b,${"c,".repeat(n)}d\n${"1,".repeat(2 * n)}2\n`,
  ],
  "titles between empty lines": [(n) => `${"title\n\n".repeat(n / 10)}1\n2\n`],
  "open brackets in a label": [(n) => `${TABLE}Total${"(".repeat(n)},5\n`],
  "a wide header above short rows": [
    (n) => `${"entity_id,".repeat(n)}b\n${"1\nx\n".repeat(n)}`,
    { column: "1", header: "1", lenient: true },
  ],
  "Cyrillic letters that arrive byte by byte": [(n) => `${"я".repeat(n)}\n1\n`, {}, 1],
};

for (const [name, [make, options, step]] of Object.entries(CASES)) {
  Deno.test(`CSV takes linear work: ${name}`, async () => {
    await assertLinear((text) => read(text, options, step), make, { size: 400 });
  });
}

Deno.test("CSV takes linear work: long runs of tokens", async () => {
  const makers = longRuns({
    tokens: [" ", "\n", "1", ",", ";", '"', "#", "-", "(", "1 ", "a  ", '"a",', "total", "1\n"],
    prefixes: ["a,b\n1,2\n", 'a,b\n1,"', "a  b\n1  2\n", "#"],
    suffixes: ["x", ",5\n", "\n1,2\n3,4\n"],
    count: 24,
  });
  const options = [{}, { column: "b", lenient: true }, { delimiter: "space" }];
  for (const [index, make] of makers.entries()) {
    await assertLinear((text) => read(text, options[index % options.length]), make);
  }
});

Deno.test("JSON takes linear work", async () => {
  await assertLinear(parseBatch, [
    ...longRuns({
      tokens: [" ", "[", "1,", '"a",', "[],", "null,", "\\", "1"],
      prefixes: ["[", '{"values":['],
      suffixes: ["1]", "1]}"],
    }),
    (n) => JSON.stringify({ values: [], ...Array(n).fill(1) }),
  ]);
});
