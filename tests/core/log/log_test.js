import assert from "node:assert/strict";
import { KEPT_LINES } from "../../../core/log/log.ts";
import { blinkbus, command, spawnService, tempDir } from "../../support/process.js";
import { client, testService, TOKEN } from "../../support/service.js";
import { until } from "../../support/wait.js";

Deno.test("the latest lines are kept, as plain text, and can be filtered", async () => {
  await using s = await testService({ plugins: [] });
  for (let n = 0; n < KEPT_LINES; n++) s.core.log.write("info", "a", `${n}`);
  s.core.log.write("warn", "b", "one\r\nerror core: two\x1b[2J\u202e");
  s.core.log.write("error", "a", "last");
  const get = async (query) => (await s.call("GET", `/api/logs?${query}`)).body;
  const messages = async (query) => (await get(query)).map(({ message }) => message);
  const all = await get("");
  assert.deepEqual([all.length, all[0].message], [KEPT_LINES, "2"]);
  assert.deepEqual(await messages("level=warn"), ["one error core: two [2J", "last"]);
  assert.deepEqual(await messages("source=a&limit=2"), [`${KEPT_LINES - 1}`, "last"]);
  assert.deepEqual(await messages(`after=${all.at(-2).seq}`), ["last"]);
});

Deno.test("a standard error that nobody reads holds up nothing", async () => {
  using dir = tempDir();
  const env = { BLINKBUS_TOKEN: TOKEN };
  const child = command(["start", "--port", "0", "--data-dir", dir.path], { env }).spawn();
  try {
    const file = await until(() => Deno.readTextFile(`${dir.path}/service.json`).catch(() => {}));
    const timely = (request) => fetch(request, { signal: AbortSignal.timeout(20_000) });
    const call = client(timely, JSON.parse(file).url, TOKEN);
    for (let round = 0; round < 100; round++) {
      const bindings = Array.from({ length: 20 }, (_, n) => (
        { input: "a", action: "a", device: `${"d".repeat(50)}-${round}-${n}` }
      ));
      assert.equal(
        (await call("PUT", "/api/plugins/input-mapper/config", { bindings })).status,
        200,
      );
    }
    assert.equal((await call("GET", "/api/logs")).body.length, KEPT_LINES);
  } finally {
    child.kill("SIGKILL");
    await child.output();
  }
});

Deno.test("blinkbus logs prints the log, which warns of a short token", async () => {
  await using service = await spawnService();
  const logs = (...flags) =>
    blinkbus(["logs", "--data-dir", service.dataDir, ...flags], { env: { BLINKBUS_TOKEN: TOKEN } });
  const { stdout } = await logs("--source", "core");
  assert.match(stdout, /^\d{4}-\d\d-\d\d [\d:]{8} {2}warn +core: The token in .* is short/);
  assert.equal((await logs("--source", "core", "--level", "error")).stdout, "");
  assert.equal((await logs("--level", "loud")).code, 2);
});
