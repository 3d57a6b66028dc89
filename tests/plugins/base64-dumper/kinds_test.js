import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { PasteReader } from "../../../plugins/base64-dumper/paste/paste_reader.ts";
import { SAMPLE_CHARACTERS } from "../../../plugins/base64-dumper/paste/errors.ts";
import { bytesOf, inChunks, textOf } from "./support.js";

const pem = (digits) => `-----BEGIN CERTIFICATE-----\n${digits}\n-----END CERTIFICATE-----\n`;
const pgp = (body) => `-----BEGIN PGP MESSAGE-----\n\n${body}\n-----END PGP MESSAGE-----\n`;
const KEY = "AAAAC3NzaC1lZDI1NTE5AAAAIAABAgMEBQYHCAkKCwwNDg8QERITFBUWFxgZGhscHR4f";

/** For each kind of text: what it holds, what is reported as ignored, and its spellings. */
const READ = {
  "an SSH key": [atob(KEY), /^key type/, [
    `ssh-ed25519 ${KEY}\n`,
    `ssh-ed25519 ${KEY} ada@home, old laptop\n`,
    `ssh-ed25519 ${KEY} laptop`,
    `host.example,10.0.0.1 ssh-ed25519 ${KEY}\n`,
    `command="ls -l",no-pty sk-ssh-ed25519@openssh.com ${KEY} backup\n`,
    `"ssh-ed25519 ${KEY} ada"`,
  ]],
  "a label": ["secret1", /^label$/, [
    "API_KEY=c2VjcmV0MQ==\n",
    "password: c2VjcmV0MQ==\n",
    "K8S_TOKEN=\nc2VjcmV0MQ==",
    "SECRET=c2VjcmV0MQ==",
    "token=c2VjcmV0MQ",
    "export KEY='c2VjcmV0MQ=='",
    'const key = "c2VjcmV0MQ==";',
    "PrivateKey = c2VjcmV0MQ==",
    '{"data":"c2VjcmV0MQ=="}',
    "userPassword:: c2VjcmV0MQ==",
    "data: !!binary |\n  c2VjcmV0MQ==\n",
    "Here is the key:\n\nc2VjcmV0MQ==",
    "Proxy-Authorization: Basic c2VjcmV0MQ==",
    "data:\n  password: c2VjcmV0MQ==\n",
    "APP_KEY=base64:c2VjcmV0MQ==",
    "![a logo](data:image/png;base64,c2VjcmV0MQ==)",
    'url("data:image/png;base64,c2VjcmV0MQ==");',
  ]],
  "a label with no value": ["", /^label$/, ["API_KEY=\n"]],
  "a comment after a value": ["secret1", /^label,comment$/, ["API_KEY=c2VjcmV0MQ== # old\n"]],
  "a list of SSH keys": [atob(KEY).repeat(2), /key type/, [
    `ssh_authorized_keys:\n  - ssh-ed25519 ${KEY} ada\n  - ssh-ed25519 ${KEY}\n`,
    JSON.stringify([`ssh-ed25519 ${KEY} ada`, `ssh-ed25519 ${KEY}`]),
  ]],
  "a margin": ["Hello world", /^margin$/, [
    "+SGVsbG8g\n+d29ybGQ=\n",
    "-SGVsbG8g\n-d29ybGQ=\n",
    " SGVs+\n bG8g+\n d29ybGQ=\n",
    pem("# SGVsbG8g\n# d29ybGQ="),
  ]],
  "a plus that is a digit": [textOf(Uint8Array.fromBase64("+GVsbA==")), /^$/, ["+ GVsbA=="]],
  "a plus that ends one line of several": [
    textOf(Uint8Array.fromBase64("SGVs+G8gd29ybA==")),
    /^$/,
    ["SGVs+\nG8gd2\n9ybA=="],
  ],
  "a digest, or a sum of strings": ["Hello world!", /^$/, [
    "sha256//SGVsbG8gd29ybGQh",
    "sha256/SGVsbG8gd29ybGQh",
    "sha1-SGVsbG8gd29ybGQh",
    "  integrity sha512-SGVsbG8gd29ybGQh\n",
    '"SGVsbG" +\n"8gd29ybGQh"',
    "'SGVsb' + 'G8gd29y' + 'bGQh'",
  ]],
  "a key's pin that starts with a slash": [
    textOf(Uint8Array.fromBase64(`/${"A".repeat(42)}=`)),
    /^$/,
    ["sha256/", "sha256//"].map((type) => `${type}/${"A".repeat(42)}=`),
  ],
  "a mail header's encoded words": ["Hello world", /^label$/, [
    "=?utf-8?B?SGVsbG8gd29ybGQ=?=",
    "Subject: =?UTF-8?B?SGVsbG8g?=\r\n =?UTF-8?b?d29ybGQ=?=\r\n",
  ]],
  "an escape of XML or a URL": ["Hello world", /^$/, [
    "SGVsbG8g&#13;\nd29ybGQ=&#xD;&#xA;",
    encodeURIComponent(pem("SGVsbG8g\nd29ybGQ=")),
  ]],
  "a fence": ["Hello!", /^$/, [
    ...["json", "c++", "JSON", "Python", " sh", "b64", 'txt title="a"', ""]
      .map((language) => "```" + language + "\nSGVsbG8h\n```\n"),
    "~~~~text\r\nSGVsbG8h\r\n~~~~",
    "```SGVsbG8h```",
    "```SGVs\nbG8h\n```",
  ]],
  "a separator": ["Hello!World", /^$/, [
    "SGVsbG8h,V29ybGQ=\n",
    "SGVsbG8h, V29ybGQ=",
    "SGVs,\nbG8h,\nV29ybGQ=,\n",
    "SGVsbG8h.V29ybGQ=",
    '["SGVsbG8h", "V29ybGQ"]',
  ]],
  "a comma or dot as a digit": ["Hello???>>>", /^$/, ["SGVsbG8,Pz8+Pj4=", "SGVsbG8/Pz8.Pj4="]],
  "a list": ["HiHello!", /^list marker$/, [
    "- SGk\n- SGVsbG8h\n",
    "  * SGk=\n  * SGVsbG8h",
    "---\nSGk\n---\nSGVsbG8h",
    "1. SGk=\n2. SGVsbG8h",
    '- "SGk="\n- "SGVsbG8h"',
  ]],
  "a labelled list": ["HiHello!", /^label,list marker$/, ["keys:\n  - SGk\n  - SGVsbG8h"]],
  "a checksum": ["Hello!", /^$/, [
    JSON.stringify(pgp("SGVsbG8h\n=PZ+b")),
    pgp("SGVsbG8h\n=PZ+b  "),
    pgp("SGVsbG8h\n=PZ+b").replaceAll("\n", " "),
    pgp("SGVsbG8h\n=PZ+b").replaceAll("\n", ""),
    pgp("SGVsbG8h\n=PZ+b").replace(/^/gm, "> "),
    JSON.stringify(pgp("SGVsbG8h\n=PZ+b")).replace("=", "\\u003d").replace("+", "\\u002B"),
    pgp("SGVsbG8h\n=3DPZ+b"),
    "SGVsbG8h\n=PZ+b",
  ]],
  "text outside armour": ["firstsecond", /^commentary$/, [
    `# Label: Test Root\n${pem("Zmlyc3Q=")}\n# Label: Other Root\n${pem("c2Vjb25k")}`,
    `Demo Root\n=========\n${pem("Zmlyc3Q=")}QUJD\n${pem("c2Vjb25k")}Bye`,
    `<ca>\n${pem("Zmlyc3Q=")}</ca>\n<cert>\n${pem("c2Vjb25k")}</cert>`,
    `Főtanúsítvány 😀\n${pem("Zmlyc3Q=")}${"long ".repeat(SAMPLE_CHARACTERS / 4)}\n${
      pem("c2Vjb25k")
    }`,
    "Content-Type: text/plain\nContent-Transfer-Encoding: BASE64\n\nZmlyc3RzZWNvbmQ=\n",
  ]],
  "armour that spells a word": [textOf(Uint8Array.fromBase64("testAAAAAAAA")), /^$/, [
    pem("test\nAAAAAAAA"),
  ]],
  "a title above armour": ["anchor", /^commentary$/, [`Demo Root\n=========\n${pem("YW5jaG9y")}`]],
};

/** For each cause of a refusal, texts that have it. */
const REFUSED = [
  [
    /margin/,
    ["+", "// ", "-", "     1\t"].map((margin) =>
      pem("SGVsbG8gd29ybGQh").replace(/^(?=.)/gm, margin)
    ),
  ],
  [/left out/, [
    "SGVsbG8g…bGQh",
    "SGVs****bGQh",
    "SGVsbG8g...bGQh",
    "SGVsbG8g...",
    pem("SGVsbG8g\n...\nbGQh"),
  ]],
  [/is markup/, [
    "<data>SGVsbG8h</data>",
    '<img src="data:image/png;base64,SGk=">',
    "SGVs<br/>bG8h",
  ]],
  [/no END line/, ["-----BEGIN CERTIFICATE-----\nSGVsbG8g\n"]],
  [/name or label before the base64/, [
    "KEY=c2VjcmV0MQ==",
    "PASSWORD=SGk=",
    "PASSWORD=\nSGk=",
    "KEY= SGk=",
    "ID=SGk=",
    "b64=SGk=",
    "user:c2VjcmV0MQ==",
    "name,SGVsbG8h",
    "admin,c2VjcmV0MQ==",
    "bob,c2VjcmV0MQ==",
    "1234,c2VjcmV0MQ==",
    "whsec_SGVsbG8gd29ybGQh",
    "HOOK_SECRET=whsec_c2VjcmV0MQ==",
    "sk_live_SGVsbG8gd29ybGQh",
    "{SHA}SGVsbG8h",
    "{SSHA}SGVsbG8gd29ybGQh",
    "sk_c2VjcmV0MQ==",
  ]],
  [/may be a margin/, ["+SGVsbG8=", "+SGVs\n+bG8g\n+d29y\n+bGQh\n", "# SGVs\n# bG8h", "+ SGk"]],
  [/may end a value or cut one in two/, ['"SGVsbG"\n"8gd29ybGQh"']],
  [/among several labels or headers/, [
    "MIME-Version: 1.0\nContent-Type: text/plain\n\nSGk=",
    "Content-Type: application/octet-stream\nSGVsbG8h",
    "FIRST_KEY=QUJD\nOTHER_KEY=QUJD",
    '{"user": "QUJD", "password": "QUJD"}',
    "Content-Type: application/octet-stream\n\nSGVsbG8h",
  ]],
  [/looks like a word or label|several labels/, [
    "kind: Secret\ndata:\n  password: c2VjcmV0MQ==",
    "Here is the key\nSGVsbG8h",
    "JWT c2VjcmV0MQ==",
    "password SGVsbG8h",
    "SGVsbG8h  file.txt",
    "- test\n- SGk=",
    "Token c2VjcmV0MQ==",
    pem("SGk=\nsome word\nREVGR0hJ"),
    "Demo Root\n=========\nSGVsbG8h",
    "AUTH PLAIN AGFubgBwYXNzd29yZA==",
    "Hi\naHVudGVyMi1zZWNyZXQh",
    "SGVsbG8=\nok",
    "SGVsbG8h\nThanks",
    "SGVsbG8=\nRegards",
    "Version: 1234\nc2VjcmV0MQ==",
  ]],
  [/comma and dot, set marks/, ["SGk,SGk", "QUJD,QUJD,QUJD,QUJD,QUJD", "SGk."]],
  [/data: URL that is not base64/, [
    "data:text/plain,hello",
    "data:,a%20b",
    '"DATA:image/svg,<svg>"',
  ]],
  [/limit of 400 characters/, [401, 407, 5000].map((n) => `data:${"x".repeat(n)};base64,SGk=`)],
  [
    /limit of 65,536 characters/,
    ["# a\n", "QUJD\n", "a, b!\n"].map((line) => line.repeat(SAMPLE_CHARACTERS / 3) + pem("QUJD")),
  ],
  [/BEGIN or END line that is damaged/, [
    "-----BEGIN OpenVPN Static key V1-----\n0123abcd\n",
    pem("QUJD").slice(3) + pem("QUJD"),
    pem("QUJD").replace("END", "EN D"),
    "---BEGIN CERTIFICATE---\nQUJD\n",
    "—–BEGIN CERTIFICATE—–\nQUJD\n",
  ]],
  [/is padding where no block ends/, ["SGVsbG8=hSGk=", "SGVsbG8=hSA=="]],
  [/is not a base64 character/, [
    pem("SGVs:G8h"),
    "SGV*bG8=",
    "SGVs*G8h",
  ]],
];

for (const [kind, [content, ignored, texts]] of Object.entries(READ)) {
  Deno.test(`${kind} is understood`, () => {
    for (const text of texts) {
      const reader = new PasteReader();
      assert.equal(textOf(inChunks(reader, bytesOf(text))), content, text);
      assert.match(reader.ignored.join(), ignored, text);
      assert.equal(reader.skipped > 0, reader.ignored.length > 0, text);
    }
  });
}

for (const [cause, texts] of REFUSED) {
  Deno.test(`refused without advising lenient: ${cause.source}`, () => {
    for (const text of texts) {
      assert.throws(() => inChunks(new PasteReader(), bytesOf(text)), (error) => {
        assert.match(error.message, cause);
        assert.doesNotMatch(error.message, /lenient/);
        return error.status === 422;
      }, text.slice(0, 80));
    }
  });
}

Deno.test("lenient treats an ambiguous comma as a digit", () => {
  assert.equal(textOf(inChunks(new PasteReader({ lenient: true }), bytesOf("SGk,SGk"))), "Hi?Hi");
});

Deno.test("lenient skips the whole of a possible name", () => {
  for (const text of ["KEY=c2VjcmV0MQ==", "user:c2VjcmV0MQ==", "Token c2VjcmV0MQ=="]) {
    assert.equal(textOf(inChunks(new PasteReader({ lenient: true }), bytesOf(text))), "secret1");
  }
});

Deno.test("after data:;base64, a possible name, word or margin is decoded as data", () => {
  for (
    const text of [
      "KEY=c2VjcmV0MQ==",
      "whsec_AA",
      "Here is my key",
      "+ SGk",
      "+SGVs\n+bG8g\n+d29y\n+bGQh",
    ]
  ) {
    assert.throws(() => inChunks(new PasteReader(), bytesOf(text)), /put "data:;base64," before/);
    const blocks = text.replace(/\s/g, "").split(/(?<==)(?!=)/);
    assert.deepEqual(
      [...inChunks(new PasteReader(), bytesOf(`data:;base64,${text}`))],
      blocks.flatMap((block) => [...Buffer.from(block, "base64")]),
    );
  }
});
