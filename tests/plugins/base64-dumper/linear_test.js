import { assertLinear, longRuns } from "../../support/work.js";
import {
  createDecodeConversion,
  createDumpConversion,
} from "../../../plugins/base64-dumper/conversion.ts";
import { chain } from "../../../plugins/base64-dumper/stage.ts";
import { bytesOf, inChunks } from "./support.js";

const TOKENS = ["%", "я", "😀", " ", "\n", "A", "=", "-", ",", "#", "<a", "[", '"', "\\", "a: "];
const PREFIXES = [
  "data:",
  "data:;base64,",
  "-----BEGIN A-----\n",
  "ssh-rsa AAAA",
  "key: ",
  "SGk= ",
];
const SUFFIXES = ["\nx%", ",."];

/** A rule sees 1,024 characters ahead. This tail gives each token of a run that many to look at. */
const TAIL = "QUJD".repeat(256);

function convert({ check, render }, text, sizes) {
  inChunks(chain(check, render), bytesOf(text + TAIL), sizes);
}

Deno.test("stray characters take linear work, on one line and on many", async () => {
  const makers = ["%", "я", "%\n"].map((token) => (count) => token.repeat(count));
  await assertLinear((text) => convert(createDecodeConversion({}), text), makers, { size: 200 });
});

Deno.test("white space after lines with a margin takes linear work", async () => {
  const makers = ["#", "+"].map((margin) => (count) =>
    `${margin}SGk=\n${margin}${" ".repeat(count)}\nSGk=`
  );
  await assertLinear((text) => convert(createDecodeConversion({}), text), makers);
});

Deno.test("long runs of tokens take linear work, with any option and in small chunks", async () => {
  const ways = [
    (text) => convert(createDecodeConversion({}), text),
    (text) => convert(createDecodeConversion({ lenient: true, marks: "digits" }), text, [7]),
    (text) =>
      convert(
        createDumpConversion({ lenient: true, marks: "separators", layout: "side-by-side" }),
        text,
      ),
  ];
  const makers = longRuns({ tokens: TOKENS, prefixes: PREFIXES, suffixes: SUFFIXES, count: 21 });
  for (const [index, make] of makers.entries()) {
    await assertLinear(ways[index % ways.length], make, { size: 100 });
  }
});
