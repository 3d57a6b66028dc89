import assert from "node:assert/strict";
import { blinkbus, command, tempDir } from "../../support/process.js";

Deno.test("tally summarises standard input", async () => {
  const child = command(["tally", "--quantiles", "0.25"], { stdin: "piped" }).spawn();
  await new Response("1\n2\n3\n4\n5\n").body.pipeTo(child.stdin);
  const { code, stdout } = await child.output();
  assert.equal(code, 0);
  assert.match(new TextDecoder().decode(stdout), /^n +5\nsum +15\nmean +3\n.*\np25 +2\nmax +5\n$/s);
});

Deno.test("tally pools files, and names the file and the line of a fault", async () => {
  using folder = tempDir();
  const tally = (...args) => blinkbus(["tally", ...args], { cwd: folder.path });
  Deno.writeTextFileSync(`${folder.path}/a.csv`, "run;ms\n1;1,5\n2;2,5\n");
  Deno.writeTextFileSync(`${folder.path}/b.csv`, "ms,run\n8,3\nn/a,4\n");

  const pooled = await tally("a.csv", "b.csv", "--column", "ms", "--lenient", "--json");
  const { n, sampleMean, quantiles } = JSON.parse(pooled.stdout);
  assert.deepEqual([n, sampleMean, quantiles[0.5]], [3, 4, 2.5]);
  assert.match(pooled.stderr, /b.csv: Skipped 1 row without a number \(line 3\)/);

  for (
    const [args, code, message] of [
      [["b.csv", "--column", "ms"], 1, /b.csv: Line 3: "n\/a".*--lenient/],
      [["missing.csv"], 1, /missing.csv: No such file/],
      [["a.csv", "--alpha", "2"], 2, /--alpha: got 2/],
    ]
  ) {
    const failed = await tally(...args);
    assert.deepEqual([failed.code, failed.stdout], [code, ""]);
    assert.match(failed.stderr, message);
  }
});

Deno.test("tally takes a delimiter, a header line, and weights or times", async () => {
  using folder = tempDir();
  const tally = (...args) => blinkbus(["tally", "a.csv", ...args], { cwd: folder.path });
  Deno.writeTextFileSync(`${folder.path}/a.csv`, "at;2024\n1;2\n3;6\n");
  const layout = ["--delimiter", ";", "--header", "1"];
  assert.match(
    (await tally(...layout, "--weights", "at")).stdout,
    /^n +2\nsum of weights +4\nweighted sum +20\nmean +5\n/,
  );
  const { kind, mean } = JSON.parse(
    (await tally(...layout, "--timestamps", "at", "--json")).stdout,
  );
  assert.deepEqual([kind, mean], ["timestamp-weighted", 2]);
  const refused = await tally("--delimiter", "x");
  assert.equal(refused.code, 2);
  assert.match(refused.stderr, /--delimiter: .*semicolon/);
});
