import assert from "node:assert/strict";
import { PasteReader } from "../../../plugins/base64-dumper/paste/paste_reader.ts";
import { bytesOf, inChunks, noise } from "./support.js";

const decode = (text) => inChunks(new PasteReader(), bytesOf(text));

Deno.test("line numbers are not decoded", () => {
  for (const length of [96, 150, 400]) {
    const lines = noise(length).toBase64().match(/.{1,76}/g);
    const numbered = lines.map((line, index) => `${String(index + 1).padStart(6)}\t${line}\n`);
    assert.deepEqual(decode(numbered.join("")), noise(length));
  }
});

Deno.test("lines that could each be an unpadded value are refused as ambiguous", () => {
  const tokens = [noise(32), noise(64).slice(32)];
  const lines = tokens.map((bytes) => bytes.toBase64({ alphabet: "base64url", omitPadding: true }));
  assert.throws(() => decode(lines.join("\n")), /may end a value.*Join the lines.*"="/);
  assert.deepEqual(decode(lines.map((line) => `${line}=\n`).join("")), noise(64));
});

Deno.test("the end of a here-document is not decoded", () => {
  assert.throws(() => decode("aGVsbG8gd29ybGQh\nEOF\n"), /"EOF" looks like a word/);
});

Deno.test("an armour header without a value is one line, with any line ending", () => {
  const lines = ["-----BEGIN PGP MESSAGE-----", "Comment:", "Version:", "", "SGVs*bG8h", ""];
  for (const ending of ["\n", "\r", "\r\n"]) {
    assert.throws(() => decode(lines.join(ending)), /At line 5, column 5,/, JSON.stringify(ending));
  }
});
