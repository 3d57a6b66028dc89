import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { PasteReader } from "../../../plugins/base64-dumper/paste/paste_reader.ts";
import { bytesOf, chunkSizes, inChunks, noise, textOf } from "./support.js";

const HEADER = '{"alg":"HS256"}\n';
const CLAIMS = '{"sub":"??>>"}';
const url = (text) => bytesOf(text).toBase64({ alphabet: "base64url", omitPadding: true });
const JWT = [HEADER, CLAIMS, "signed!"].map(url).join(".");

const decode = (input, options, sizes) =>
  inChunks(new PasteReader(options), typeof input === "string" ? bytesOf(input) : input, sizes);
const wrap = (text, width, end) => text.replace(new RegExp(`.{1,${width}}`, "g"), `$&${end}`);

const WRAPPERS = {
  bare: (text) => text,
  unpadded: (text) => text.replaceAll("=", ""),
  "URL-safe": (text) => text.replaceAll("+", "-").replaceAll("/", "_"),
  "wrapped at 76": (text) => wrap(text, 76, "\r\n"),
  "wrapped at an odd width": (text) => wrap(text, 7, "\n"),
  "with old Mac line ends": (text) => wrap(text, 64, "\r"),
  "in groups": (text) => wrap(text, 4, " "),
  "with no-break spaces": (text) => wrap(text, 8, "\u00a0\u200b"),
  "in colour": (text) => `\x1b[1;32m${text}\x1b[0m\n`,
  "in double quotes": (text) => ` "${text}",\n`,
  "in curly quotes": (text) => `“${text}”`,
  "as Python bytes": (text) => `b'${text}'`,
  "as joined strings": (text) => `"${wrap(text, 16, '" +\n"')}";`,
  "as a JSON string": (text) => JSON.stringify(wrap(text, 60, "\n")).replaceAll("/", "\\/"),
  "quoted in a mail": (text) => `> > ${wrap(text, 72, "\n> > ")}`,
  "in a code fence": (text) => "```base64\n" + text + "\n```\n",
  "continued in a shell": (text) => wrap(text, 8, "\\\n"),
  "percent-encoded": encodeURIComponent,
  "as a data: URL": (text) => `data:text/plain;charset=utf-8;base64,${text}`,
  "as a header": (text) => `Authorization: Basic ${text}`,
  "in a fence of any language": (text) => "~~~yaml\n" + wrap(text, 64, "\n") + "~~~\n",
  "after a label": (text) => `password: ${text}\n`,
  "as a variable": (text) => `export API_KEY=${text}\n`,
  "as a JSON member": (text) => JSON.stringify({ clientSecret: text }, null, 2),
  "as a YAML block": (text) => `tls.crt: |\n  ${wrap(text, 64, "\n  ")}`,
  "as a list item": (text) => `# keys\n- ${text}\n`,
  "in a mail": (text) =>
    'Subject: Hi\r\nContent-Type: multipart/mixed; boundary="b"\r\n\r\n--b\r\n\r\nSee below\r\n' +
    "--b\r\nContent-Transfer-Encoding: base64\r\nContent-Type: image/png;\r\n name=a.png\r\n\r\n" +
    `${wrap(text, 76, "\r\n")}--b--\r\nBye\r\n`,
  "from uuencode": (text) => `begin-base64 644 my file\n${wrap(text, 60, "\n")}====\n`,
  "in PEM among prose": (text) => `My key\n======\n${WRAPPERS["in PEM"](text)}Bye, QQ==\n`,
  "in PEM in JSON": (text) => JSON.stringify({ id: "abcd", key: WRAPPERS["in PEM"](text) }),
  "in PEM as joined strings": (text) =>
    WRAPPERS["in PEM"](text).replace(/.+/g, '  "$&\\n" +').replace(/\+\n$/, ";"),
  "in OpenPGP armour in JSON": (text) => JSON.stringify(WRAPPERS["in OpenPGP armour"](text)),
  "in PEM": (text) => `-----BEGIN X509 CRL-----\n${wrap(text, 64, "\n")}-----END X509 CRL-----\n`,
  "in PEM on one line": (text) => `-----BEGIN KEY-----${text.replaceAll("=", "")}-----END KEY-----`,
  "in OpenPGP armour": (text) =>
    "-----BEGIN PGP MESSAGE-----\nVersion: 2.1 (Linux)\nComment: a-b\n\n" +
    `${wrap(text, 64, "\n")}=njUN\n-----END PGP MESSAGE-----`,
};

const ENCODINGS = [
  bytesOf,
  (text) => bytesOf(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  (text) => Buffer.from(` ${text}\n`, "utf16le"),
];

Deno.test("every wrapping, encoding and chunking gives the same bytes", async () => {
  const bytes = fc.uint8Array({ minLength: 1, maxLength: 2000, size: "max" });
  for (const [name, wrapper] of Object.entries(WRAPPERS)) {
    await fc.assert(
      fc.property(bytes, fc.constantFrom(...ENCODINGS), chunkSizes, (bytes, encode, sizes) => {
        assert.deepEqual(decode(encode(wrapper(bytes.toBase64())), {}, sizes), bytes, name);
      }),
      { seed: 1, numRuns: 25 },
    );
  }
});

Deno.test("a text longer than the sample comes back exactly, in any chunking", async () => {
  for (const [name, wrapper] of Object.entries(WRAPPERS)) {
    await fc.assert(
      fc.property(fc.integer({ min: 48_000, max: 56_000 }), chunkSizes, (length, sizes) => {
        const bytes = noise(length);
        const text = wrapper(bytes.toBase64());
        assert.ok(Buffer.from(bytes).equals(decode(text, {}, sizes)), name);
        assert.ok(Buffer.from(bytes).equals(decode(text, {}, [30_000])), name);
      }),
      { seed: 1, numRuns: 2 },
    );
  }
});

Deno.test("with added noise, a text decodes correctly or is refused, and lenient is advised only if it works", async () => {
  const marks = fc.constantFrom(..."*!?@#$%&()<>[]{}|~^;,.:'\"`\\é\t ");
  const lines = fc.constantFrom(
    "Here is the key:",
    "Here is the key",
    "# a comment",
    "secret",
    "Content-Type: text/plain\n",
    "Kind regards, Ada",
    "Name: Ada",
  );
  const noisy = fc.oneof(
    fc.tuple(marks, fc.nat()).map(([mark, at]) => (text) => {
      at %= text.length;
      // That would be no noise, but an escape.
      fc.pre(mark !== "\\" || !"nrt".includes(text[at]));
      return text.slice(0, at) + mark + text.slice(at);
    }),
    lines.map((line) => (text) => `${line}\n${text}`),
  );
  const names = ["bare", "wrapped at 76", "in groups", "in double quotes", "in a code fence"];
  await fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 16, maxLength: 300, size: "max" }),
      fc.constantFrom(...names, "in PEM", "in PEM among prose"),
      noisy,
      chunkSizes,
      (bytes, name, addNoise, sizes) => {
        const text = addNoise(WRAPPERS[name](bytes.toBase64()));
        try {
          assert.deepEqual(decode(text, {}, sizes), bytes, text);
        } catch (error) {
          if (error.status !== 422) throw error;
          if (!error.message.includes("lenient")) return;
          assert.deepEqual(decode(text, { lenient: true }), bytes, text);
        }
      },
    ),
    { seed: 1, numRuns: 5000 },
  );
});

Deno.test("blocks in a row lose nothing", () => {
  const pem = WRAPPERS["in PEM"];
  for (
    const text of [
      "QQ==QkM=REVG",
      "QQ===\nQkM=\r\nREVG=",
      '"QQ", "QkM", "REVG"',
      "QQ==,QkM=;REVG",
      "QQ=\nQkM=\n\ufeffREVG",
      "data:;base64,QQ\ndata:;base64,QkM\ndata:;base64,REVG",
      pem("QQ") + pem("QkM=") + pem("REVG"),
    ]
  ) assert.equal(textOf(decode(text)), "ABCDEF", text);
});

Deno.test("a JWT decodes part by part", () => {
  const parts = HEADER + CLAIMS + "signed!";
  for (const text of [JWT, `Bearer ${JWT}\n`, `"${JWT}"`, wrap(JWT, 10, "\n")]) {
    const reader = new PasteReader();
    assert.equal(textOf(inChunks(reader, bytesOf(text))), parts);
    assert.deepEqual(reader.blocks.starts, [0, HEADER.length, HEADER.length + CLAIMS.length]);
  }
  for (const between of ["\n", " ", ","]) {
    assert.equal(textOf(decode(JWT + between + JWT)), parts + parts);
  }
  assert.equal(textOf(decode(`${btoa(HEADER)}.${btoa(CLAIMS)}.`)), HEADER + CLAIMS);
});

Deno.test("an error is reported with its line and column, and lenient counts it", () => {
  const long = wrap(noise(3000).toBase64(), 40, "\r\n");
  for (
    const [text, line, column, message] of [
      ["SGVs\nbG*8=", 2, 3, /"\*" is not a base64 character/],
      ["SGVs\r\n\r\nbG8=é", 3, 5, /"é" \(U\+00E9\)/],
      ["\ufeffSGVs\rbG😀8=", 2, 3, /"😀"/],
      ["SGVs\x7f", 1, 5, /U\+007F is not/],
      ['SGVs"bG8=', 1, 5, /is not a base64/],
      ["SGVs\n  b \n\n", 2, 3, /"b" dangles/],
      ["SGVsb=QQ==", 1, 5, /"b" dangles/],
      ["=QQ==", 1, 1, /is padding/],
      ["SG=VsbG8=", 1, 3, /is padding/],
      ["a+b/SG.Vs", 1, 7, /"\." is not/],
      [`${long}QU!JD`, 101, 3, /"!"/],
      [`${long.replaceAll("\n", "")}Q`, 101, 1, /dangles/],
    ]
  ) {
    assert.throws(() => decode(text), (error) => {
      assert.match(error.message, message);
      assert.match(error.message, new RegExp(`line ${line}, column ${column},`));
      return error.status === 422;
    }, text);
    const reader = new PasteReader({ lenient: true });
    inChunks(reader, bytesOf(text));
    assert.equal(reader.skipped, 1, text);
  }
  assert.equal(textOf(decode("S*G=V#s\nbG8=Q", { lenient: true })), "Hello");
  assert.throws(() => decode(Uint8Array.of(81, 81, 0xa0)), /column 3, a byte outside UTF-8/);
});

Deno.test("the fast path and the chunk sizes never change the outcome", async () => {
  const piece = fc.oneof(
    fc.nat(200).map((length) => noise(300).toBase64().slice(length, length * 2)),
    fc.nat(200).map((length) => noise(length).toBase64({ alphabet: "base64url" })),
    fc.constantFrom(...'\n\n\r =.,"-*>é\\%'),
    fc.constantFrom("\r\n", "\ndata:;base64,", "\nBasic ", "-----BEGIN A-----", "-----END A-----"),
    fc.constantFrom(JWT, "\neyJ", "\\n", "%3D", "b'"),
  );
  // What follows a full sample is read as it comes.
  const start = fc.constantFrom("", "", wrap(noise(49_000).toBase64().slice(0, -4), 76, "\n"));
  const outcome = (text, options, sizes) => {
    const reader = new PasteReader(options);
    try {
      return [inChunks(reader, bytesOf(text), sizes), reader.skipped, reader.blocks.starts];
    } catch (error) {
      assert.equal(error.status, 422);
      return [error.message, error.extra];
    }
  };
  await fc.assert(
    fc.property(
      start,
      fc.array(piece, { maxLength: 60, size: "max" }),
      fc.boolean(),
      chunkSizes,
      (start, pieces, lenient, sizes) => {
        const text = start + pieces.join("");
        const inSteps = outcome(text, { lenient, onToken() {} });
        assert.deepEqual(outcome(text, { lenient }), inSteps);
        assert.deepEqual(outcome(text, { lenient }, sizes), inSteps);
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("an empty header in armour does not swallow the next line", () => {
  for (const newline of ["\n", "\r\n"]) {
    const lines = ["-----BEGIN THING-----", "Comment:", "SGVs", "bG8h", "-----END THING-----", ""];
    assert.equal(textOf(inChunks(new PasteReader(), bytesOf(lines.join(newline)))), "Hello!");
  }
});
