import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { blinkbus, ROOT, spawnService, tempDir } from "../support/process.js";
import { TOKEN } from "../support/service.js";
import { until } from "../support/wait.js";

const NAME = "a\x1b\x7f\x9b\u202e\u2066\u200f\u061c\u200b\u2028\ufeff\u{e0041}z";
const RAW = new RegExp(`[${NAME.slice(1, -1)}]`, "u");

Deno.test("no command prints a control character of a name, and JSON keeps its value", async () => {
  using dir = tempDir();
  const plugins = `${dir.path}/${NAME}`;
  await using service = await spawnService({ args: ["--plugins-dir", plugins] });
  const env = { BLINKBUS_TOKEN: TOKEN, BLINKBUS_URL: service.url };
  async function cli(...args) {
    const { stdout, stderr } = await blinkbus(args, { env });
    assert.doesNotMatch(stdout + stderr, RAW, args[0]);
    return stdout + stderr;
  }
  const json = async (...args) => JSON.parse(await cli(...args, "--json"));
  const file = `${plugins}/numbers`;
  Deno.writeTextFileSync(file, "1234");

  await cli("signal", "on", "--label", NAME);
  assert.equal((await json("signal", "--list"))[0].label, NAME);
  assert.match(await cli("signal", "--list"), /\\u009b\\u202e/);
  assert.equal((await json("config", "set", "mqtt-bridge", `username=${NAME}`)).username, NAME);
  assert.match(await cli("config", "get", "mqtt-bridge", "username"), /^a\\u001b.*z\n$/);
  assert.equal((await json("dump", file)).file, file);
  assert.match(await cli("dump", file, file), /^==> /);
  assert.match(await cli("tally", file, file), /numbers/);
  assert.match(await cli("enable", NAME), /no plugin/);
  assert.match(await cli("run", "--", NAME), /command not found/);
  assert.match(await cli("backup", `${plugins}/backup`), /^Wrote/);
  assert.match(
    await cli("restore", `${plugins}/backup`, "--data-dir", `${plugins}/d`),
    /^Restored/,
  );
  assert.match(await cli("new-plugin", "own", "--plugins-dir", plugins), /^Wrote/);
  await until(() => /loaded from/.test(service.output()));
  assert.match(await cli("logs"), /loaded from/);
  assert.match(await cli("logs", "--json"), /loaded from/);
  assert.doesNotMatch(service.output(), RAW);

  let watched;
  const watching = json("watch", "user.*", "--count", "1").finally(() => watched = true);
  await until(async () => {
    await service.call("POST", "/api/events", { type: "user.name", payload: NAME });
    return watched;
  });
  assert.equal((await watching).payload, NAME);
});

Deno.test("commands print only through print.ts, except the bytes of dump", () => {
  const writers = readdirSync(`${ROOT}cli`, { recursive: true }).filter((file) =>
    file.endsWith(".ts") &&
    /console\.(log|error|warn|info)|std(out|err)\.writ/.test(
      Deno.readTextFileSync(`${ROOT}cli/${file}`),
    )
  );
  assert.deepEqual(writers.sort(), ["commands/dump.ts", "print.ts"]);
});
