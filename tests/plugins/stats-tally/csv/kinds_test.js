import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { BANK, DF, FREE, PS, SAR } from "./printouts.js";
import { read } from "./support.js";

const many = (count, row) => Array.from({ length: count }, (_, index) => row(index)).join("\n");

/** Each case is a text, the expected values or error message, and any options. */
const KINDS = {
  "a dash in place of the cents is not a minus": [
    ["Artikel;Preis\nStuhl;49,-\nLampe;19,99\nTisch;-120,--\nBon;2,50-", [49, 19.99, -120, -2.5]],
    ["Tag;Betrag\na;Fr. 12.–\nb;Fr. 20.50", [12, 20.5]],
  ],
  "an average is known by the end of its label too": [
    ["Student,Score\nA,80\nB,90\nC,70\nClass average,80", [80, 90, 70]],
    ["Channel,Visits\nAds,80\nMail,90\nSocial media,85", [80, 90, 85]],
  ],
  "lenient is not advised where it would drop real rows": [
    ["Day,Text,Sum\na,Shop,10\nb,Pending,\nc,Smith, John,25", /Line 4: it has 4 cells/],
    [
      "Day,Text,Sum\na,Pending,\nb,Shop,45.20\nc,Refund,20.00 CR",
      /Line 4: "20.00 CR"[^]*Correct it\.$/,
    ],
    ["Sample,Lead\nA,0.5\nB,0.7\nD,<0.1\nE,1.2", /Line 4: "<0.1"[^]*Correct it\.$/],
  ],
  "a Markdown rule may be short": [["| a | n |\n|:--|--:|\n| x | 1 |\n| y | 2 |", [1, 2]]],
  "a unit does not split a number": [
    ["21,5 °C\n22,9 °C\n", /one number or several, with the unit °C.*decimal=comma/],
    ["21,5 °C\n22,9 °C\n", [21.5, 22.9], { decimal: "comma" }],
    ["21,5 °C\n22,9 °C\n", /the unit °C/, { column: "1" }],
    ["1,5 furlongs\n2,25 furlongs", /the unit furlongs/],
    ["1,5kg\n2kg\n3,25kg", [1.5, 2, 3.25]],
    ["Verbrauch\n1.200,5 kWh\n7,5 kWh", [1200.5, 7.5]],
  ],
  "a delimiter in quotes is text": [
    ['note,ms\n"retry; 2; ok",10\n"retry; 3; ok",20\n', [10, 20]],
    ['"a|1|b",10\n"a|2|b",20', [10, 20]],
    ['n;v\n"x\t1\ty";10\n"x\t2\ty";20', [10, 20]],
    ['n, v\nx, "1,000.5"\ny, "2.5" ', [1000.5, 2.5]],
    ["a;2;b,10\na;3;b,20", /two ways. Add delimiter=semicolon or delimiter=comma/],
    ["a;2;b,10\na;3;b,20", [10, 20], { delimiter: "comma" }],
    ["a;1,5\nb;2,5", [1.5, 2.5]],
  ],
  "headings are matched to the right columns": [
    ["# t temp hum\n1 10 50\n2 20 60\n", [10, 20], { column: "temp" }],
    ["# by hand\n#t,v\n1,10\n2,20", [10, 20], { column: "v" }],
    ["#,name,v\n1,a,10\n2,b,20", [10, 20], { column: "v" }],
    ["run time temp hum\n1 10 50\n2 20 60", /3 cells, and the header has 4/, { column: "temp" }],
    ["% t temp hum\n1 10 50\n2 20 60", /3 cells, and the header has 4/, { column: "temp" }],
    ["city       max temp  rain\nNew York   21        3\nRome       30        0", [21, 30], {
      column: "max temp",
    }],
  ],
  "aligned columns are read by position": [
    ...[["rain", /Line 3: it lacks a cell/], ["temp", [20, 21, 22]]].map(([column, right]) => [
      "day   rain   temp\nMon   1.5    20\nTue          21\nWed   0.5    22\n",
      right,
      { column },
    ]),
    ["at       a   b\nHall     1   2\nRoom 7       3", /Line 3: it lacks a cell/, { column: "a" }],
    ["Mon   1.5   20\nTue         21\nWed   0.5   22", /Line 2: it lacks/, { column: "2" }],
    ["d a b\nx 1 2\ny 3", /Line 3: it has 2 cells/, { column: "a" }],
    ["name  ms\nopen  10\nsave  20\n", [10, 20], { column: "ms" }],
    ["name      ms\n--------  --\nopen all  10\nsave      20\n", [10, 20]],
    ["| name | ms |\n|------|---:|\n| a | 1 |\n| b | 2 |", [1, 2]],
    [DF, [10485760, 0], { column: "Used" }],
    ["Sizes of today\n\n779  334\n414  354", [779, 414], { column: "1" }],
    ["12 New York\n3 Rome\n5 Room 7 b", [12, 3, 5], { column: "1" }],
    ["total 8\n-rw- 1 a a 10 Jan 1 x\n-rw- 1 a a 200 Jan 1 y", [10, 200], { column: "5" }],
    ["```csv\nname,ms\na,1\n```", [1]],
    [DF, [35, 0], { column: "Use%" }],
    [FREE, [1200000, 16], { column: "used" }],
    [FREE, /Line 3: it lacks a cell/, { column: "shared" }],
    [PS, [1400, 98000], { column: "RSS" }],
    [SAR, [1.5, 2.5, 5], { column: "%user" }],
    ["  12 a.txt\n  30 my b.txt\n  42 total", [12, 30], { column: "1" }],
  ],
  "a heading that is a number is not counted": [
    ["country,2024\nA,2\nB,4\n", /Line 1: .* may be a heading.*header=1.*header=none/],
    ["country,2024\nA,2\nB,4\n", [2, 4], { header: "1" }],
    ["country,2024\nA,2\nB,4\n", [2024, 2, 4], { header: "none" }],
    ["Output\n\nland;2023;2024\nA;1,5;2\nB;2,5;4", /Line 3: .* heading/, { column: "3" }],
    ["date,50\n2030-01-01,3\n2030-01-02,4", /Line 1: .* may be a heading/],
    ["region,2024\nA,2000\nB,4\nC,5", /may be a heading/],
    ["product,2024-01\nA,2\nB,4", /Line 1: .*header=1/],
    ["2024\n2\n4", /may be a heading/],
    ["Ann,1990\nBob,2001", [1990, 2001]],
  ],
  "summary rows are left out": [
    ["item,cost\nink,10\npaper,20\nTotal (EUR),30\n", [10, 20]],
    ["item,cost\nink,10\npaper,20\nTotal,30\nAverage,15\n", [10, 20]],
    ["entry,amount\na,10.10\nb,20.20\nc,-30.30\nTotal,0.00\n", [10.1, 20.2, -30.3]],
    ["i,n\na,1\nb,2\nSubtotal,3\nc,4\nd,5\nSubtotal,9\nGrand total,12", [1, 2, 4, 5]],
    ["i;n\na;1\nb;2\nc;4\nMittelwert;2,33\nMax;4\nGesamtbetrag;7", [1, 2, 4]],
    ["day,n\n2030-01-01,1\n2030-01-02,2\nAll days,3", [1, 2]],
    ["i,n\na,1\nb,2\n,3", [1, 2]],
    ["i,n\nTotal,30\na,10\nb,20", /Line 2: "Total" is the sum of the rows below/],
    ["i,n\na,10\nb,20\nMax,20\nMin,10\nOverall,30", [10, 20]],
    ["cpu,n\ntotal,1\ntotal,1\ntotal,2", [1, 1, 2]],
    ["i,n\na,1\nb,2\nAll stars,3", [1, 2, 3]],
    ["stat,ms\nmin,1\nmean,4\nmedian,3", [1, 4, 3]],
    ["i,n\na,1\nb,2\nc,3", [1, 2, 3]],
    ["name,n\nAnn,1\nBob,2\nMax,9\nTotal Recall,4", [1, 2, 9, 4]],
  ],
  "a label alone does not make a summary": [
    [
      "ad,cpc\na,0.2\nb,0.9\nTotal,0.31",
      /Line 4: "Total" may be .* summaries=skip or summaries=data/,
    ],
    ["ad,cpc\na,0.2\nb,0.9\nTotal,0.31", [0.2, 0.9], { summaries: "skip" }],
    ["course,grade\nMath,4\nArt,3\nWeighted average,3.6", /Line 4: .* may be a summary/],
    ["name,score\nAnn,70\nBob,90\nMax,90\nEve,1", /Line 4: "Max" may be a summary/],
    ["name,score\nAnn,70\nBob,90\nMax,90", [70, 90, 90], { summaries: "data" }],
    ["a,n\nSales,9\nFees,1\nTotal Income,10\nRent,3\nTotal Expenses,3\nNet Income,7", [9, 1, 3]],
    ["day,to,n\n2030-01-01,A,1\n2030-01-02,B,2\n2030-01-03,Total Gym,3", [1, 2, 3]],
  ],
  "a total may lead, be bold, or show that there are subtotals": [
    ["i,n\nTotal,30\na,10\nb,20", [10, 20], { summaries: "skip" }],
    ["| i | n |\n|--|--|\n| a | 1 |\n| b | 2 |\n| **Total** | **3** |", [1, 2]],
    ...[{}, { summaries: "skip" }].map((options) => [
      "i,n\nEast,3\na,1\nb,2\nWest,9\na,4\nb,5\nGrand Total,12",
      /Line 8: .* half the sum/,
      options,
    ]),
  ],
  "abbreviated statistics below a mean are summaries too": [
    ["s,g\na,1\nb,2\nc,6\n\nMean,3\nSD,2.6\nCV%,88\nn,3", [1, 2, 6]],
    ["run,ms\n1,10\n2,14\nmean,12\np95,13.8\n99th percentile,14\nSEM,2", [10, 14], {
      column: "ms",
    }],
    ["state,n\nND,1\nNE,2\nTotal,3\nSD,4", [1, 2, 4]],
    ["g,n\na,1\nb,3\nMean,2\nc,5\nSD,7", [1, 3, 5, 7]],
  ],
  "a last row that is the sum of many is asked about, whatever its label": [
    ...[[{}, /Line 6: .*"Amount due,68.75" may be a summary/], [{ summaries: "skip" }, []], [{
      summaries: "data",
    }, [68.75]]]
      .map(([options, right]) => [
        "i,n\na,10.5\nb,20.25\nc,31\nd,7\nAmount due,68.75",
        Array.isArray(right) ? [10.5, 20.25, 31, 7, ...right] : right,
        options,
      ]),
    ["t,n\n1,41\n2,41\n3,41\n4,123", [41, 41, 41, 123], { column: "n" }],
    ["i,n\na,41\nb,41\nc,41\nd,123\ne,1", [41, 41, 41, 123, 1]],
    ["i,n\na,100\nb,200\nc,300\nd,600", [100, 200, 300, 600]],
  ],
  "mixed units, currencies or entities in another column are refused": [
    ["Date,Amount,Currency\na,10.00,EUR\nb,2500,JPY", /Line 3: "JPY" follows "EUR"/],
    ["Date,Currency,Amount\na,EUR,1\nb,eur.,2\nTotal,,3", [1, 2]],
    ["sample,value,unit\na,12,ms\nb,1.5,s", /Line 3: "s" follows "ms"/],
    ["qty,unit,price\n1,kg,3\n2,l,4", [3, 4], { column: "price" }],
    ["rent,unit\n900,A\n950,B\n990,North", [900, 950, 990]],
    ["entity_id,state\nsensor.t,10\nsensor.power,900", /Line 3: .*one entity at a time/],
  ],
  "a date without dashes is not counted as a number": [
    ["t,v\n20300131,1\n20300201,2", /Line 3: .*look like dates/, { timestamps: "t" }],
    ["t,v\n20300131235900,1\n20300201000000,2", /look like dates/, { timestamps: "t" }],
    ["t,v\n20300131,1\n20300140,2", [1, 2], { timestamps: "t" }],
  ],
  "an ambiguous first row is refused": [
    ["<0.5\n1.2\n3.4", /Line 1: "<0.5"/],
    ["a,~12\nb,15\nc,17", /Line 1: "/],
    [",0\n0,1.5\n1,2.5", /Line 1: .* may be a heading/, { column: "2" }],
    ["name,ms\na,10\n\nname,bytes\na,5000", /Line 4: .*another table/, { column: "ms" }],
  ],
  "an earlier table is not skipped as a title": [
    ["Model,X1\nGain,2\nRate,5\n\nTIME,CH1\n0,3", /Line 5: .*header=5/, { column: "2" }],
    ["Date,Sum\n2030-01-01,1\n2030-01-02,2\n\nItem,Budget\nFood,400", /Line 5: .*header=5/],
    ["Date,Sum\n2030-01-01,1\n2030-01-02,2\n\nItem,Budget\nFood,400", [400], { header: "5" }],
    ["a,b\nx,1\ny,2\nmore\n3", /Line 5/],
    ['685  "Room 7"\n845  ink\n851  ink', [685, 845, 851], { column: "1" }],
  ],
  "a comma after spaces may be a decimal one": [
    ["Mon 1,5\nTue 2,5", /two ways. Add delimiter=comma or delimiter=space/],
    ["day rain\nMon 1,5\nTue 2,5", [1.5, 2.5]],
    ["room,n\nRoom 1,5\nRoom 2,7", [5, 7]],
  ],
  "what programs print is read": [
    ['"mpg" "cyl"\n"Mazda RX4" 21 6\n"Valiant" 18.1 6', [21, 18.1], { column: "mpg" }],
    ["#YY WSPD\n#yr m/s\n2030 4.5\n2030 5.5", [4.5, 5.5], { column: "WSPD" }],
    ["   n\n0  4\n1  5\n\n[2 rows x 1 columns]", [4, 5], { column: "n" }],
    [" name | n \n------+---\n ann  | 1\n bob  | 2\n(2 rows)\n", [1, 2]],
    [" n \n---\n 1\n 2\n(2 rows)\n\nTime: 0.412 ms\n", [1, 2]],
    ["n\n---\n1\n2\n\n(2 rows affected)\n", [1, 2]],
    ["+---+\n| n |\n+---+\n| 4 |\n| 5 |\n+---+\n2 rows in set (0.00 sec)", [4, 5]],
    [
      "NAME   CPU %    MEM USAGE / LIMIT\nweb    0.50%    20.5MiB / 7.6GiB\ndb     12.25%   8MiB / 7.6GiB",
      [0.5, 12.25],
      { column: "CPU %" },
    ],
  ],
  "comments are not data": [
    ["t,v\n1,10\n#2,999\n3,30\n", [10, 30], { column: "v" }],
    ['t,v\n2030-01-01,1\n# a,"b\n# 2030-01-02,9\n2030-01-03,3', [1, 3]],
    ["t,v\n1,10\n# moved, 5\n3,30\n", [10, 30], { column: "v" }],
    ["n,v\nink,1\n#pen,9\ncap,3", /Line 3: .* # comment or a row/],
    ["n,v\nink,1\n#pen,9\ncap,3", [1, 3], { comments: "skip" }],
    ["n,v\nink,1\n#pen,9\ncap,3", [1, 9, 3], { comments: "data" }],
    ["1 # one\n2", /Line 1: "1 # one"/],
    ["ticket,h\n#12,1\n#13,2", [1, 2]],
    [`${many(300, () => "# 7 notes")}\n1\n2`, [1, 2]],
  ],
  "a title does not turn pairs into decimals": [
    ["# samples\n1,50\n2,70\n3,90\n", /"1,50" may be one number or several/],
    ["// samples\n1,50\n2,70", /may be one number or several/],
    ["Samples of today\n\n1,50\n2,70", /may be one number or several/],
    ["Report, final\n\na;1,5\nb;2,5", [1.5, 2.5]],
    ["Depth, m\n1,5\n2,5", /may be one number or several/, { column: "1" }],
    ["# sizes\n1 500\n2 700", /may be one number or several/],
  ],
  "a preamble may hold numbers": [
    ...[{ column: "Amount" }, {}].map((options) => [
      "Account,12345678\n\nDate,Amount\n2026-01-01,10\n2026-01-02,20\n",
      [10, 20],
      options,
    ]),
    ["Bank,Acme\nAccount,123\nDate,Amount\n2030-01-01,10", [10]],
    ["Account,123\n\nItem,Amount\nink,10\npen,20", /Line 3: .*header=3/],
    ["Account,123\n\nItem,Amount\nink,10\npen,20", [10, 20], { header: "3" }],
    [BANK, [-1040, 2000.5]],
    [BANK.replaceAll('"', "").replace("; 1", ""), [-1040, 2000.5]],
    [`${many(300, (n) => `key,${n}`)}\na,b\nx,1`, [1], { header: "301" }],
    ["a,b\nx,1", /Line 7: no row starts here/, { header: "7" }],
  ],
  "accountants' numbers are read": [
    ["item,amount\nrent,$40.00\nrefund,$(12.00)\n", [40, -12]],
    ['i,a\na," $1,040.00 "\nb,($12.00)\nc,-$1.00\nd,$-2.00\ne, $ (3.00)', [1040, -12, -1, -2, -3]],
    ["i,a\na, $ 5.00 \nb, $ -   ", [5, 0]],
    ["i;a\na;(1,50 €)\nb;2,50- €\nc;(3,00) €", [-1.5, -2.5, -3]],
    ["i;a\na;CHF 1'200.50\nb;CHF -3.00", [1200.5, -3]],
    ["i;a\na;R$ 1.200,50\nb;-R$ 3,00", [1200.5, -3]],
    ["i,a\na,5.00 CR\nb,(3", /Line 2/, { column: "a" }],
  ],
  "one unit is read, and two are refused": [
    [
      '"Time","Boiler"\n2026-01-01 01:00:00,52.5 °C\n2026-01-01 02:00:00,53.25 °C\n',
      [52.5, 53.25],
      {
        column: "Boiler",
      },
    ],
    ["at,pm\na,12 µg/m³\nb,7 µg/m³", [12, 7]],
    ["at,n\na,12 crates\nb,7 crates", [12, 7]],
    ["900 ms\n1.5 s\n800 ms\n", /units ms and s differ/, { column: "1" }],
    ["open 900 ms\nsave 1.5 s", /units ms and s differ/],
    ["job   took\nopen  900 ms\nsave  1.5 s", /units ms and s differ/, { column: "took" }],
    ["4.0K\ta\n12M\tb", /units K and M differ/, { lenient: true }],
    ["i,a\na,$5\nb,€6", /units \$ and € differ/],
    ["seat,n\n5A,1\n6B,2", [1, 2]],
    ["12 apples\n30 pears", [12, 30], { column: "1" }],
  ],
  "skipping does not hide the cause": [
    ["month,level\n2026-01,3.5,0\n2026-02,4.5,0\n", /3 cells, and the header has 2/, {
      column: "level",
      lenient: true,
    }],
    ["a,b\nx,1\ny,2", /"x" is not a finite number/, { column: "a" }],
    ["a,b\nx,1\ny,about 2", /Line 3/],
  ],
  "a trailing delimiter does not add a cell": [
    ["seconds,\n41.25,\n8.5,\n12,\n", [41.25, 8.5, 12]],
    ["41.25,\n8.5,\n12", [41.25, 8.5, 12]],
    ["s;\n1,5;\n2,5;", [1.5, 2.5]],
    ["seconds\n41.25,\n8.5,", [41.25, 8.5]],
    ["a,b\nx,1,\ny,2,", [1, 2]],
  ],
  "rows after the sample must fit its layout": [
    [`a,b\n${many(300, () => "x,1")}\nx,1,5`, /Line 302: it has 3 cells/],
    [`${many(300, () => "1 ms")}\n1 s`, /Line 301: .* differ/],
    [`n\n${many(300, () => "1.000")}\n2,5`, [...Array(300).fill(1000), 2.5]],
    [`a,b\nx,"${"y\n".repeat(1 << 20)}`, /Line 2: a quote is opened.*limit of 1048576/],
    [`a,b\nx,"${"y".repeat(3 << 20)}"`, /Line 2: .*limit of 1048576/],
  ],
};

for (const [kind, cases] of Object.entries(KINDS)) {
  Deno.test(kind, async () => {
    const wrong = [];
    for (const [text, right, options] of cases) {
      const got = await read(text, options).then(({ values }) => values, ({ message }) => message);
      const isRight = right instanceof RegExp
        ? right.test(got) && !got.includes("lenient")
        : JSON.stringify(got) === JSON.stringify(right);
      if (!isRight) wrong.push(`${JSON.stringify(text.slice(0, 70))} gave ${got}`);
    }
    assert.deepEqual(wrong, []);
  });
}

Deno.test("comments, repeated headers and summaries are reported", async () => {
  const { notes } = await read("n,v\na,1\n# later\nn,v\nb,2\nTotal,3");
  assert.deepEqual(notes.slice(1), [
    "Skipped 1 row of comment (line 3).",
    "Skipped 1 row repeating the header (line 4).",
    'Skipped "Total" on line 6, a summary of the rows above.',
  ]);
});

Deno.test("it does not matter where the bytes are cut", async () => {
  const text = 'día;año\r\n"a\r\né";1,5\r\n\r\nb;2,5';
  const whole = await read(text, { column: "año" });
  assert.deepEqual(whole.values, [1.5, 2.5]);
  for (const encoding of ["utf8", "latin1", "utf16le"]) {
    for (const step of [1, 2, 3, 7]) {
      assert.deepEqual(await read(Buffer.from(text, encoding), { column: "año" }, step), whole);
    }
  }
});

Deno.test("a second column gives weights or times", async () => {
  const pairs = async (text, options) => {
    const { values, paired } = await read(text, options);
    return [values, paired];
  };
  const fuel = "at;price;litres\na;1,8;40\nb;2,1;10\nTotal;;50";
  assert.deepEqual(await pairs(fuel, { weights: "litres" }), [[1.8, 2.1], [40, 10]]);
  assert.deepEqual(await pairs("100,1\n160.5,2", { timestamps: "1" }), [[1, 2], [100, 160.5]]);
  const zones = "t,v\n1970-01-01T01:00:10+01:00,1\n1970-01-01 00:00:20.5Z,2\nTotal,3";
  assert.deepEqual(await pairs(zones, { timestamps: "t" }), [[1, 2], [10, 20.5]]);
  for (
    const [rows, message] of [
      ["01/02/2030,1", /Line 2: "01\/02\/2030" is not a time/],
      ["2030-02-30,1", /not a time/],
      ["2030-01-02,1\n2030-01-01,2", /Line 3: time runs backwards/],
      ["2030-01-02,1\n1999999999,2", /Line 3: .*Use one form/],
    ]
  ) await assert.rejects(read(`t,v\n${rows}`, { timestamps: "t" }), { message });
});
