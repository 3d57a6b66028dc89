import { type Fault, SAMPLE, SAMPLE_LIMIT } from "./fault.ts";
import { type Reading, type Rules, ZONES } from "./grammar.ts";
import { Scanner } from "./scanner.ts";
import { isWord } from "./words.ts";

export type Marks = "digits" | "separators";

const KEY_TYPE = /(?!\s*#)(.*?[ \t"'=])??(ssh|ecdsa|sk)-[\w@.-]+[ \t](?=AAAA)/;
const VARIABLE = /(export )?(?<name>[\w.-]{3,64})=(?=-|\s*[\w+/])/;
/** A value that ends in half a group, with the spare bits at 0. */
const UNPADDED = /([\w+/-]{4}){4,}[\w+/-]([AQgw]|[\w+/-][AEIMQUYcgkosw048])/;
const READINGS: Record<string, Reading> = {
  armoured: { start: "outside" },
  ssh: {
    sign: /(ssh|ecdsa|sk)-[\w@.-]{3,60}[ \t]AAAA/,
    first: {
      type: ["line", KEY_TYPE, { is: "herald", skip: "key type" }],
      next: ["glued", RegExp(`[ "']${KEY_TYPE.source}`), { is: "herald", skip: "key type" }],
      comment: ["glued", /[ \t"']/, { enter: "comment" }],
    },
  },
  margin: {
    sign: /^([-+](?=\S)|#)(.*[\r\n]+\1)+(.*\S)?\s*$/,
    first: { margin: ["edge", /[-+#]/, { is: "margin", skip: "margin", doubt: "margin" }] },
  },
  // psql ends each line of a value but the last with +.
  continued: {
    sign: /^( ?([\w+/]{4})+\+\r?\n)+ ?[\w+/=]*\s*$/,
    first: {
      plus: ["glued", /\+(?=\r?\n)/, { is: "margin", skip: "margin", doubt: "margin" }],
      digits: ["any", /[\w+/]+(?=\+\r?\n)/, { is: "digits" }],
    },
  },
  numbered: {
    sign: /^\s*\d+\t.*[\r\n]+ *\d+\t/,
    first: { number: ["line", /\d+\t/, { is: "margin", skip: "margin" }] },
  },
  valueOnEachLine: {
    sign: RegExp(`^(${UNPADDED.source}(\\r?\\n|$)){2,}$`),
    first: { end: ["glued", /\r?\n/, { doubt: "lines" }] },
  },
  named: {
    last: {
      wholeGroups: ["head", /(?<name>\w\w(?==\w)|(\w{4})+)=(?=\s*[\w+/])/, { fault: "name" }],
      variable: ["head", VARIABLE, { skip: "label", doubt: "name" }],
      furtherVariable: ["field", /(?<name>[\w.-]{3,64})=(?=[\w+/-])/, { fault: "labels" }],
      user: ["value", /(?<name>[\w.-]{1,64}):(?=[\w+/-])/, { fault: "name" }],
      prefix: ["value", /([a-z]{2,}_[a-z]{4}|[a-z]{5,})_/, { fault: "name" }],
      word: ["value", /(?<name>[a-z]{2,20})(?= +[\w+/-]{8,}(?![\w+/ -]))/i, { fault: "word" }],
    },
  },
  bare: {},
  unlisted: { sign: /^[-+] [^+-]/, first: { digit: ["head", /[-+]/, { is: "digits" }] } },
};

/** Each reading is tried with each thing that a comma or dot may be. */
const COLUMN: Rules = { name: ["head", /(\d{3,}|[A-Z]?[a-z]{3,}),(?=.)/, { fault: "name" }] };
const DOTS: Rules[string] = ["any", /\.{3}/, { is: "digits", doubt: "cut" }];
const DIGITS: Rules = { dots: DOTS, mark: ["any", /[.,]/, { is: "digits", doubt: "mark" }] };
const SEPARATORS: Rules = { mark: ["any", /(?!\.{3})[.,]/, { doubt: "mark" }] };

/** The best reading of `sample`, and what to add to a refusal: lenient, only if that is safe. */
export function choose(sample: string, marks?: Marks): [Reading, advice: string] {
  const openings = Object.values(ZONES.outside).filter(([, , meaning]) => meaning?.enter);
  const armoured = openings.some(([, opening]) => opening.test(sample));
  const given: Rules = { mark: ["any", /[.,]/, marks === "digits" ? { is: "digits" } : {}] };
  const ways = marks ? [given] : /[.,]/.test(sample) ? [COLUMN, DIGITS, SEPARATORS] : [{}];
  const [best, ...others] = Object.values(READINGS)
    .filter(({ start, sign }) => armoured ? start : !start && (sign?.test(sample) ?? true))
    .flatMap((reading) => ways.map((way) => attempt(sample, reading, way)))
    .sort((a, b) => a.cost - b.cost);
  const asks = best.odd || best.unpadded && best.marks === SEPARATORS ||
    others.some(({ cost, bytes }) => cost === best.cost && bytes !== best.bytes);

  const slips = areSlips(best.faults, sample);
  // Without padding, a digit that was overwritten shows only in what comes out.
  const sound = !asks && !(best.unpadded && /[^\t-~]/.test(atob(best.bytes)));
  const safe = slips && sound && best.cost <= 100 ? ", or turn on lenient to skip it" : "";
  const limit = armoured ? "" : `. If armour follows, the text before it passes ${SAMPLE_LIMIT}`;
  return [{ ...best.reading, asks }, sample.length < SAMPLE ? safe : limit];
}

/** Whether all `faults` are stray characters, on lines of `sample` that have no words. */
function areSlips(faults: Attempt["faults"], sample: string): boolean {
  if (faults.some(({ kind }) => kind !== "illegal")) return false;
  const faultyLines = new Set(faults.map(({ line }) => line));
  return !sample.split(/\r\n?|\n/)
    .some((text, index) => faultyLines.has(index + 1) && text.split(/[^\w+/]/).some(isWord));
}

interface Attempt {
  reading: Reading;
  marks: Rules;
  faults: Pick<Fault, "kind" | "line">[];
  odd: boolean;
  unpadded: boolean;
  /** 0 if it explains all, 1 if no encoder fits, more if it fails. */
  cost: number;
  bytes: string;
}

function attempt(sample: string, form: Reading, marks: Rules): Attempt {
  const faults: Attempt["faults"] = [];
  const reading = { ...form, last: { ...form.last, ...marks } };
  const scanner = new Scanner((kind, _, { line }) => faults.push({ kind, line }), reading);
  for (let at = 0; at < sample.length && faults.length < 100; at += 4096) {
    scanner.scan(sample.slice(at, at + 4096), false);
  }
  scanner.scan("", sample.length < SAMPLE);
  const { endings } = scanner.blocks;
  const odd = endings.has("odd") || endings.size > 1 && marks === SEPARATORS;
  // To ask about a word or a name is to have an explanation for it.
  const explained = faults.every(({ kind }) => ["word", "name", "labels"].includes(kind));
  const cost = explained ? Number(odd) : 1 + Math.min(faults.length, 100);
  const [bytes, unpadded] = [scanner.blocks.take().toBase64(), endings.has("unpadded")];
  return { reading, marks, faults, odd, unpadded, cost, bytes };
}
