// Each parser gets long runs of the tokens that mean something to it. The import has its own file.

import { assertLinear, longRuns } from "../support/work.js";
import assert from "node:assert/strict";
import * as z from "zod";
import { typeName, typePattern } from "../../core/bus/pattern.ts";
import { explainError } from "../../core/external/guest/explain.ts";
import { readLines } from "../../core/external/lines.ts";
import { parseManifest } from "../../core/external/manifest.ts";
import { parsePluginMessage } from "../../core/external/protocol.ts";
import { requireMatch } from "../../core/host/etag.ts";
import { Log } from "../../core/log/log.ts";
import { decodeText, didYouMean, distinctNames, parseJson, validate } from "../../core/mod.ts";
import { parseArguments, parseColor, parsePattern } from "../../plugins/blink1-server/arguments.ts";
import { layoutInSymbols } from "../../plugins/desktop-link/layouts.ts";
import { parseBody, parseQuery } from "../../plugins/feeds/body.ts";
import { parseAlertDelivery } from "../../plugins/feeds/presets/alerts.ts";
import { parseTimestamp } from "../../plugins/feeds/presets/preset.ts";
import { readAuthenticatedBody } from "../../plugins/feeds/secret.ts";
import { Subjects } from "../../plugins/feeds/subjects.ts";
import { layoutName } from "../../plugins/input-mapper/config.ts";
import { canonicalName } from "../../plugins/input-mapper/bindings/key_names.ts";
import { parseInput, parseKeys } from "../../plugins/input-mapper/bindings/parse_input.ts";
import Simulator from "../../plugins/input-mapper/api/simulator.ts";
import { readCertificates } from "../../plugins/mqtt-bridge/connection/certificates.ts";
import { encodeName, matchesFilter, parseTopic } from "../../plugins/mqtt-bridge/topics.ts";
import { PlaceholderFiller } from "../../plugins/notifier/placeholders.ts";
import { framesOf } from "../../plugins/notifier/patterns.ts";
import { signalRequest } from "../../plugins/notifier/schema.ts";
import { KeyboardReports } from "../../plugins/usb-hid/keyboard.ts";
import { secretOf } from "../../web/api/auth.ts";
import { createSiteCheck } from "../../web/api/site_check.ts";
import { tempDir } from "../support/process.js";

const encode = (text) => new TextEncoder().encode(text);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const requestWith = (name, value) =>
  new Request("http://127.0.0.1/", { headers: { [name]: value } });

const MAPPING = {
  bindings: [{ input: "a", action: "slow" }, { input: "b", action: "slow", on: "hold" }],
  actions: { slow: { do: [{ type: "wait", ms: 60_000 }, { type: "keys", keys: "x" }] } },
};

/** Each has the parser, then the tokens and prefixes that are joined by "|". */
const PARSERS = {
  "an input": [parseInput, "a|+| |-|:|,|ctrl-|ab ", "a|a:|scan:"],
  "keys to send": [parseKeys, "a|+| |-|:|,|ctrl-|é", "a|a:"],
  "a key's name": [canonicalName, "a|_|-|:|1", "KEY_|Linux"],
  "a simulation": [
    (input) => new Simulator().simulate({ config: MAPPING, input }),
    "1| |+|a |+a |1 |.|b |c ",
    "1.|+",
  ],
  "a layout's name": [(text) => validate(layoutName, text), "a|(|)|-", "a("],
  "X11's symbols": [(text) => layoutInSymbols(text, 0), "a|(a|+|_|a_vndr/|:1", "us("],
  "a signal's pattern": [(text) => framesOf(text, 3), ":|,|@|a| ", "morse:|strip:|fade:#ffffff@"],
  "a pattern's number": [(text) => framesOf(`blink:${text}!`, 3), "1|.|e| ", "1.|1e"],
  "a rule's text": [(text) => new PlaceholderFiller({ a: 1 }).text(text), "{|}|{a}|{b}|.|a", "{"],
  "a blink(1) pattern": [parsePattern, ",| |0|ff0000,1,0,", "1,|1,0"],
  "a blink(1) colour": [(text) => parseColor("rgb", text), ",| |0|f", "0|#"],
  "blink(1) arguments": [(text) => parseArguments(new URLSearchParams(text)), "&|1|+|%", "rgb=1"],
  "a form": [
    (text) => parseBody(encode(text), "application/x-www-form-urlencoded"),
    "a|&|a=1&|%|[| ",
    "a=|payload=",
  ],
  "a hook's query": [(text) => parseQuery(`http://127.0.0.1/?${text}`), "a|&|a=1&|%", "token="],
  "a hook's secret": [
    (text) => readAuthenticatedBody({ request: requestWith("authorization", text) }, "secret"),
    "a| |=|:",
    "Basic |Bearer ",
  ],
  "a delivery's time": [parseTimestamp, "1|:|11:|.| ", "11:11:11."],
  "a topic": [
    (text) => [encodeName(text), matchesFilter(text, text), parseTopic(text)],
    "/|%|+|#|%25|a",
    "blinkbus/a/b/",
  ],
  "a manifest": [
    parseManifest,
    "\n| |/|a|.|1|// @allow net a\n",
    "// @allow net |// @allow read /",
  ],
  "a plugin's message": [
    (text) => parsePluginMessage(JSON.stringify({ kind: "log", text })),
    "\n| |\0|a",
    "a",
  ],
  "a plugin's lines": [
    (text) => Array.fromAsync(readLines(ReadableStream.from([...text].map(encode)))),
    "\n|a",
    "a",
  ],
  "a plugin's error": [(text) => explainError(text, "a.ts"), '\n| |"|blob:null/', 'Import "|a'],
  "a line of the log": [(text) => new Log(() => {}).write("info", "a", text), " |\n|a", "a"],
  "an event's type": [
    (text) => [typeName, typePattern].map((schema) => schema.safeParse(text)),
    "a|.|a.|*|-",
    "a.",
  ],
  "a cookie": [(text) => secretOf(requestWith("cookie", text)), ';| |=|a=b;|%|"', "blinkbus=|a"],
  "a Host": [
    (text) => createSiteCheck("0.0.0.0", [])(requestWith("host", text)),
    "1|:|.|:1",
    "127.|[",
  ],
  "an If-Match": [(text) => requireMatch(text, { etag: '"a"' }), ',| |"|W/', "a"],
  "a text file": [(text) => decodeText(encode(text), "windows-1252"), "\0|é|\ufeff", "a\0"],
  "JSON": [parseJson, '[|]| |"|\\|1,|{"a":', '[|"'],
  "a misspelt word": [(text) => didYouMean(text, ["blink"]), "a|é", "b"],
};

for (const [name, [parse, tokens, prefixes]] of Object.entries(PARSERS)) {
  Deno.test(`work is linear in the length of ${name}`, () => {
    const runs = longRuns({
      tokens: tokens.split("|"),
      prefixes: prefixes.split("|"),
      suffixes: ["!", "a"],
      count: 8,
    });
    const enclosed = tokens.split("|").map((token) => (count) => `a${token.repeat(count)}!`);
    // Each count has a fixed cost, so one takes all the texts.
    const texts = (count) => [...runs, ...enclosed].map((run) => run(count));
    const parseAll = (all) => Promise.allSettled(all.map(async (text) => await parse(text)));
    return assertLinear(parseAll, texts, { size: 400 });
  });
}

Deno.test("work is linear in the length of an input that is within its limit", () =>
  assertLinear((text) => parseKeys(text), [
    (count) => `${"a".repeat(count)}!`,
    (count) => `a${" ".repeat(count)}a`,
    (count) => `a:${"ctrl-".repeat(count / 5)}a`,
  ], { size: 95 }));

Deno.test("work is linear in the number of names, faults and alerts", async () => {
  const named = z.array(z.object({ name: z.string() })).superRefine(distinctNames);
  await assertLinear((items) => validate(named, items), [
    (count) => times(count, (n) => ({ name: `n${n}` })),
    (count) => times(count, () => ({ name: "same" })),
  ]);
  const state = { keys: () => [], setMany() {} };
  const deliver = async (body) =>
    new Subjects(state, "feed").applyReports((await parseAlertDelivery(body)).reports);
  await assertLinear(deliver, (count) => ({
    groupKey: "a".repeat(count),
    externalURL: `http://127.0.0.1/${"a".repeat(30 * count)}`,
    alerts: times(count, (n) => ({ status: "firing", labels: { n: `${n}` } })),
  }), { size: 100 });
});

Deno.test("work is linear in the spaces of a certificate", async () => {
  using folder = tempDir();
  await assertLinear((caFile) => readCertificates({ caFile }), (count) => {
    const path = `${folder.path}/${count}.pem`;
    const body = `a${" ".repeat(count)}a`;
    Deno.writeTextFileSync(path, `-----BEGIN CERTIFICATE-----${body}-----END CERTIFICATE-----`);
    return path;
  });
});

Deno.test("work is linear in the usages and fields of a HID descriptor", () => {
  const reportCount = (count) => `96${Uint8Array.of(count & 255, count >> 8).toHex()}`;
  function read(hex) {
    const reports = new KeyboardReports(Uint8Array.fromHex(hex));
    reports.read(new Uint8Array(hex.length).fill(255));
  }
  return assertLinear(read, [
    (count) => `05087501${reportCount(count)}${"0901".repeat(count)}9102`,
    (count) => `05077501${reportCount(count)}${"0904".repeat(count)}8102`,
    (count) => `05077500${reportCount(count)}${"09048100".repeat(count)}`,
    (count) => "a4".repeat(count),
  ], { size: 200 });
});

// Unicode normalisation is quadratic in a run of accents, inside V8 where no work is counted.
Deno.test("a text that is too long is refused before it is normalised", () => {
  const accents = `a${"\u0315\u0301".repeat(1000)}`;
  assert.throws(() => parseKeys(accents), /has more than 400 characters/);
  const { issues } = signalRequest.safeParse({ pattern: `morse:${accents}?!` }).error;
  assert.deepEqual(issues.map(({ code }) => code), ["too_big"]);
});
