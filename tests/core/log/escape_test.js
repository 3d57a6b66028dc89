import assert from "node:assert/strict";
import * as fc from "fast-check";
import { escapeControls, printable } from "../../../core/log/escape.ts";

Deno.test("control and invisible characters are escaped", () => {
  const hidden = "\0\b\r\x1b\x7f\x85\x9b\xad\u034f\u061c\u115f\u180e\u200b\u200c\u200d\u200e" +
    "\u2028\u2029\u202a\u202e\u2060\u2066\u2069\u206f\u3164\ufe0f\ufeff\ufff9\u{e0041}\ud800";
  for (const character of hidden) {
    const escaped = escapeControls(`a${character}b`);
    assert.match(escaped, /^a(\\u[\da-f]{4})+b$/);
    assert.equal(JSON.parse(`"${escaped}"`), `a${character}b`);
  }
  assert.equal(escapeControls("😀\ufe0f\ufe01\u{e0100}"), "😀\ufe0f\\ufe01\\udb40\\udd00");
  assert.doesNotMatch(escapeControls("🏴\u{e0072}\u{e006d}\u{e007f}"), /\p{Cf}/u);
});

Deno.test("text that needs joiners, selectors or tags stays as it is", () => {
  const texts = [
    "👩\u200d👩\u200d👧 👩🏽\u200d💻 🏳\ufe0f\u200d🌈 ❤\ufe0f 1\ufe0f\u20e3",
    "🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}",
    "می\u200cخواهم PDF\u200cها \u0600١٢",
    "क्\u200dष ന്\u200d 葛\u{e0100} שלום é\u00a0ß",
  ];
  for (const text of texts) assert.equal(printable(text), text);
});

Deno.test("only printable joins lines", () => {
  assert.equal(escapeControls("a\n\tb"), "a\n\tb");
  assert.equal(printable("a\n\tb\x9b"), "a  b\\u009b");
});

Deno.test("escaped JSON has the same value", () => {
  const unit = fc.oneof(
    fc.string({ unit: "binary", maxLength: 1 }),
    fc.constantFrom(...'\\"\n\x7f\x9b\u202e\u200d\ufe0f😀\u{e0041}\ud800'),
  );
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      const escaped = escapeControls(JSON.stringify({ [text]: [text] }, null, 2));
      assert.deepEqual(JSON.parse(escaped), { [text]: [text] });
      assert.doesNotMatch(escaped.replaceAll("\n", ""), /[\p{Cc}\p{Bidi_Control}]/u);
    }),
    { seed: 1, numRuns: 500 },
  );
});
