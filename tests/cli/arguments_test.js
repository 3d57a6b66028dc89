import assert from "node:assert/strict";
import { COMMANDS } from "../../cli/commands.ts";
import { blinkbus, spawnService, tempDir } from "../support/process.js";
import { until } from "../support/wait.js";

Deno.test("every command answers -h with its help", async () => {
  for (const name of Object.keys(COMMANDS)) {
    assert.match((await blinkbus([name, "-h"])).stdout, RegExp(`^Usage: blinkbus ${name}`));
  }
  assert.match((await blinkbus(["enable", "x", "--wrong", "--help"])).stdout, /^Usage/);
});

Deno.test("after simulate's file, -h releases the key H", async () => {
  using dir = tempDir();
  const file = `${dir.path}/m.json`;
  Deno.writeTextFileSync(file, "{}");
  const simulate = async (...args) => (await blinkbus(["simulate", ...args])).stdout;
  assert.match(await simulate(file, "+h", "-h"), /^output {2}\+KeyH -KeyH\n/);
  const json = await simulate("--device=desk", "--json", file, "+h", "--", "-h");
  assert.deepEqual(JSON.parse(json).output, ["+KeyH", "-KeyH"]);
  assert.match(await simulate(file, "+h", "--help"), /^Usage/);
  assert.equal((await blinkbus(["simulate", file, "+h", "--jsno"])).code, 2);
});

Deno.test("operands and values that look like flags", async () => {
  await using service = await spawnService();
  const env = { BLINKBUS_TOKEN: new URL(service.link).searchParams.get("token") };
  const cli = (...args) => blinkbus(args, { env: { ...env, BLINKBUS_URL: service.url } });
  const json = async (...args) => JSON.parse((await cli(...args, "--json")).stdout);

  assert.equal((await cli("run", "--", "printf", "%s", "-h", "--help")).stdout, "-h--help");
  for (const flag of ["-h", "--help", "-l"]) {
    const { code, stdout, stderr } = await cli("run", "ls", flag);
    assert.deepEqual([code, stdout], [2, ""]);
    assert.match(stderr, /put -- before/);
  }
  const { id } = await json("signal", "on", "--label", "-h");
  assert.equal((await json("signal", "--list")).find((signal) => signal.id === id).label, "-h");
  assert.match((await cli("signal", "on", "--label", "--help")).stderr, /--label=--help/);

  let watched;
  const watching = json("watch", "user.*", "--count", "1").finally(() => watched = true);
  await until(async () => {
    assert.equal((await cli("emit", "user.temperature", "-5.5")).code, 0);
    return watched;
  });
  assert.equal((await watching).payload, -5.5);
});

Deno.test("an empty BLINKBUS_TOKEN never stands for the admin token", async () => {
  await using service = await spawnService({ env: { BLINKBUS_TOKEN: " " } });
  await until(() => /warn .*BLINKBUS_TOKEN is empty.*the file .*token/.test(service.output()));
  for (const BLINKBUS_TOKEN of ["", " \n"]) {
    const env = { BLINKBUS_TOKEN, BLINKBUS_DATA_DIR: service.dataDir };
    for (const args of [["token", "list"], ["plugins", "--url", service.url], ["desktop"]]) {
      const { code, stdout, stderr } = await blinkbus(args, { env });
      assert.deepEqual([code, stdout], [4, ""]);
      assert.match(stderr, /BLINKBUS_TOKEN is empty/);
    }
    const { stdout, stderr } = await blinkbus(["run", "--", "echo", "ran"], { env });
    assert.equal(stdout, "ran\n");
    assert.match(stderr, /running without lights\. BLINKBUS_TOKEN is empty/);
  }
  assert.deepEqual((await service.call("GET", "/api/plugins/notifier/signals")).body, []);
});
