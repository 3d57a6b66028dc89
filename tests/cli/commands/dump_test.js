import assert from "node:assert/strict";
import { HexDumper } from "../../../plugins/base64-dumper/dumper/hex_dumper.ts";
import { bytesOf, noise } from "../../plugins/base64-dumper/support.js";
import { blinkbus, command, tempDir } from "../../support/process.js";

Deno.test("blinkbus dump", async (t) => {
  using directory = tempDir();
  const bytes = noise(200_000);
  const files = {
    raw: bytes,
    hi: bytesOf("SGk=\n"),
    bad: bytesOf("S\nG*k"),
    pair: bytesOf("key: SGk,SGk"),
  };
  for (const name in files) await Deno.writeFile(`${directory.path}/${name}`, files[name]);
  const dump = (...args) => blinkbus(["dump", ...args], { cwd: directory.path });

  await t.step("decodes standard input to bytes", async () => {
    const child = command(["dump", "-d"], { stdin: "piped" }).spawn();
    const sent = new Blob([bytes.toBase64()]).stream().pipeTo(child.stdin);
    const [{ stdout, code }] = await Promise.all([child.output(), sent]);
    assert.deepEqual([code, stdout], [0, bytes]);
  });

  await t.step("dumps a raw file with the options of the route", async () => {
    const { stdout } = await dump("--input=raw", "--address=0x15", "--bytes-per-line=24", "raw");
    assert.ok(stdout === new HexDumper({ address: 0x15, bytesPerLine: 24 }).dump(bytes));
  });

  await t.step("heads each of several files, and counts what lenient skips", async () => {
    const line = "00000000: 48 69  Hi\n";
    assert.deepEqual(await dump("--lenient", "--bytes-per-line=2", "hi", "bad"), {
      code: 0,
      stdout: `==> hi <==\n${line}==> bad <==\n${line}`,
      stderr: 'blinkbus: "bad": characters skipped: 1\n',
    });
  });

  await t.step("reports the kinds of text that it ignored", async () => {
    assert.deepEqual(await dump("--decode", "--marks=separators", "pair"), {
      code: 0,
      stdout: "HiHi",
      stderr: 'blinkbus: "pair": characters skipped: 4 (label)\n',
    });
    const { ignored } = JSON.parse((await dump("--json", "--marks=digits", "pair")).stdout);
    assert.deepEqual(ignored, ["label"]);
  });

  await t.step("prints JSON", async () => {
    assert.deepEqual(
      JSON.parse((await dump("--json", "--decode", "--lenient", "bad")).stdout),
      { file: "bad", base64: "SGk=", size: 2, blocks: 1, skipped: 1 },
    );
  });

  await t.step("names the cause of a failure", async () => {
    for (
      const [args, code, message] of [
        [["bad"], 1, /"bad": At line 2, column 2, .* --lenient .* --input raw/],
        [["pair"], 1, /pass --marks digits or --marks separators/],
        [["absent"], 1, /"absent": Cannot read it: No such file/],
        [["--bytes-per-line=0"], 2, /--bytes-per-line: got 0, expected a whole number from 1/],
        [["--decode", "--squeeze"], 2, /--squeeze is for dumps/],
      ]
    ) {
      const result = await dump(...args);
      assert.match(result.stderr, message);
      assert.equal(result.code, code);
    }
  });
});
