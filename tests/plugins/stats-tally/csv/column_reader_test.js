import assert from "node:assert/strict";
import * as fc from "fast-check";
import { read } from "./support.js";

const READ = [
  ["1\r\n2.5\r-3e2\n\n+.5", [1, 2.5, -300, 0.5]],
  ["12.5  \n 7 \n", [12.5, 7]],
  ["1, 2, 3.5", [1, 2, 3.5]],
  ["1 2 3\n", [1, 2, 3]],
  ["ms\n1,5\n2,25", [1.5, 2.25]],
  ["1,5\n2\n3,25", [1.5, 2, 3.25]],
  ["1,5\n2,7", [1.5, 2.7], { decimal: "comma" }],
  ["1,5\n2,7", [5, 7], { column: "2" }],
  ["MS\n1,5\n2,7", [1.5, 2.7], { column: "ms" }],
  ["a,b\n1,5\n2,7", [5, 7], { column: "b" }],
  ["n\n1,234\n1,234.5", [1234, 1234.5]],
  ["n\n1.234\n1.234,5", [1234, 1234.5]],
  ["n\n1.234\n2.5", [1.234, 2.5]],
  ["n\n1 234\n12\u202f345,5\n1'000", [1234, 12345.5, 1000]],
  ['n\n"12,34,567.5"', [1234567.5]],
  ["n\n−5\n(6)\n7-\n１２", [-5, -6, -7, 12]],
  ["item;price\ntea;1,50 €\ncake;-2 €", [1.5, -2]],
  ["Sales, by shop\nYear,2030\n\nshop,town,sold\na,b,1\nc,d,2\n,,\ne,f,3", [1, 2, 3]],
  ["Report;;\n;;\nname;;n\na;;1\nb;;2", [1, 2]],
  ["Title,\n,value\na,1\nb,2", [1, 2]],
  ['sep=;\nname;n\n"a;""b""\nc";1\n5" disk;2', [1, 2]],
  ["n,tags\n1,a;b\n2,c;d", [1, 2]],
  ["shop,2029,2030\na,1,2\nb,3,4", [2, 4], { column: "2030" }],
  ["  PID  RSS\n    1  300\n   22 4000", [300, 4000], { column: "rss" }],
  ["12\ta.txt\n30\tb.txt", [12, 30]],
  ["__proto__,x\n1,2", [1], { column: "__proto__" }],
  ["item,n\na,1\nb,2\nTotal,3", [1, 2]],
  ["item,n\na,1\nb,2\nTotal,9", [1, 2, 9], { summaries: "data" }],
];

const REFUSED = [
  ["1\n2\nthree", /Line 3: "three" is not a finite number.*lenient=true/],
  ["NaN\n1", /Line 1: "NaN"/],
  ["ms\nabout 12\n1", /Line 2: "about 12"/],
  ["1\n0x10", /Line 2/],
  ["1\n1e999", /Line 2/],
  ["n\n1\n2030-01-05", /Line 3/],
  ['a,b\n"x\ny",1\nz,\nw,2', /Line 4: the cell is empty/],
  ["a,b\nx,1\ny,2,5\nz,3", /Line 3: it has 3 cells/],
  ["a,b\nx,1,5\ny,2,5", /Line 2: it has 3 cells/, { column: "b" }],
  ["1,5\n2,7", /Line 1: "1,5" may be one number or several/],
  ["100 200 300", /may be one number or several/],
  ["n\n7\n1,234", /Line 3: "1,234" may mean 1234 or 1.234/],
  ["a;n\nx;1.234", /Line 2: "1.234" may mean 1.234 or 1234/],
  ["a;n\nx;1,5\ny;2.5", /Line 3: "2.5" does not fit the decimal comma of "1,5" on line 2/],
  ["n\n5%\n0.2", /Line 3: "0.2" has another unit/],
  ["a,b\n1,2", /2 columns hold numbers: "a", "b"/],
  ["speed,b\n1,2", /no column "sped". Did you mean "speed"/, { column: "sped" }],
  ["a;ms\nx;1,5", /no column "mss". Did you mean "ms"/, { column: "mss" }],
  ["a,a\n1,2", /2 columns are called "a"/, { column: "a" }],
  ["1\n2", /no header/, { column: "a" }],
  ['a,b\n"x,1\ny,2', /Line 2: a quote is opened/],
  ["a,b\nx,y", /Line 2: no column holds a number/],
  ["heading", /no numbers below the heading/],
  ["PK\x03\x04\0", /not text/],
  ["1,".repeat(20_000), /over 16384 cells/],
];

Deno.test("reads columns as people save them", async () => {
  for (const [text, values, options] of READ) {
    const column = await read(text, options).catch((error) => ({ values: error.message }));
    assert.deepEqual(column.values, values, `${text} gave ${column.values}`);
  }
});

Deno.test("names the line and the cause of what it refuses", async () => {
  for (const [text, message, options] of REFUSED) {
    await assert.rejects(read(text, options), { status: 422, message }, text.slice(0, 40));
  }
});

Deno.test("reports every skipped row and every assumption", async () => {
  assert.deepEqual(await read("Times\n\nname,ms\na,1.234\nb,n/a\nc,\n", { lenient: true }), {
    values: [1.234],
    notes: [
      'Read the column "ms".',
      'Read "1.234" on line 4 with a decimal point. If it means 1234, use decimal=comma.',
      "Skipped 1 row above the data (line 1).",
      "Skipped 1 row without content (line 2).",
      "Skipped 2 rows without a number (lines 5, 6).",
    ],
  });
});

Deno.test("a table gives the same numbers in any locale, delimiter and line ending", async () => {
  const table = fc.record({
    rows: fc.array(fc.tuple(fc.string(), fc.integer()), { minLength: 1 }),
    locale: fc.constantFrom("en-US", "de-DE", "fr-FR", "de-CH", "en-IN", "sv-SE"),
    delimiter: fc.constantFrom(",", ";", "\t"),
    ending: fc.constantFrom("\n", "\r\n", "\r"),
    title: fc.constantFrom([], ["Takings, by day", ""]),
  });
  await fc.assert(
    fc.asyncProperty(table, async ({ rows, locale, delimiter, ending, title }) => {
      const { format } = new Intl.NumberFormat(locale, { minimumFractionDigits: 2 });
      const cell = (text) => /[",;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
      const lines = [["label", "amount"], ...rows.map(([text, n]) => [text, format(n / 100)])]
        .map((cells) => cells.map(cell).join(delimiter));
      const { values } = await read([...title, ...lines].join(ending), { column: "amount" });
      assert.deepEqual(values, rows.map(([, cents]) => cents / 100));
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("any text gives finite numbers or a refusal", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'0123,,..;\t| "\n\n\r-e$a'), maxLength: 30 });
  const options = fc.record({
    column: fc.constantFrom("0", "1", "2", "a", ""),
    decimal: fc.constantFrom("point", "comma"),
    lenient: fc.boolean(),
  }, { requiredKeys: [] });
  await fc.assert(
    fc.asyncProperty(text, options, (text, options) =>
      read(text, options).then(
        ({ values }) => values.length > 0 && values.every(Number.isFinite),
        (error) => error.status === 422,
      )),
    { seed: 1, numRuns: 5000 },
  );
});
