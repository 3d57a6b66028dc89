import assert from "node:assert/strict";
import { blinkbus, spawnService, tempDir } from "../support/process.js";

/** Asserts that the service refuses to start, in one line that matches `message`. */
async function refuses(args, exitCode, message) {
  const { code, stdout, stderr } = await blinkbus(["start", ...args]);
  assert.match(stderr, /^blinkbus: .*\n$/);
  assert.match(stderr, message);
  assert.deepEqual([code, stdout], [exitCode, ""]);
}

Deno.test("a bad flag gets one clear line", async () => {
  await refuses(["--prot", "1"], 2, /Unknown flag "--prot". Did you mean "--port"/);
  await refuses(["--port", "http"], 2, /--port must be a number.*"http"/);
  await refuses(["--port"], 2, /--port.*missing/);
  await refuses(["--no-auth", "--host", "0.0.0.0"], 2, /--no-auth is allowed only on a loopback/);
  await refuses(["--data-dir", "/dev/null/x"], 1, /Cannot write to the data directory/);
});

Deno.test("start-up, a second instance, a port in use, and a restart", async () => {
  using dataDir = tempDir();
  using other = tempDir();
  const options = { dataDir: dataDir.path, env: { BLINKBUS_TOKEN: "" } };
  await using first = await spawnService(options);
  assert.equal(Deno.statSync(`${dataDir.path}/token`).mode & 0o777, 0o600);
  assert.match(first.output(), /Virtual keyboard \(virtual\)/);

  const curl = /curl .*/.exec(first.output())[0];
  const { stdout } = await new Deno.Command("sh", { args: ["-c", curl] }).output();
  assert.equal(JSON.parse(new TextDecoder().decode(stdout)).state, "running");
  await first.call("PATCH", "/api/plugins/led-spinner/config", { intervalMs: 123 });

  await refuses(["--data-dir", dataDir.path], 1, RegExp(`process ${first.pid}.*already running`));
  await refuses(["--data-dir", other.path, "--port", new URL(first.url).port], 1, /port is in use/);

  const stream = await fetch(`${first.url}/api/events`, {
    headers: { authorization: `Bearer ${new URL(first.link).searchParams.get("token")}` },
  });
  assert.equal((await first.stop("SIGINT")).code, 0);
  await stream.body.cancel();

  await using second = await spawnService(options);
  assert.equal(new URL(second.link).search, new URL(first.link).search);
  const { state, config } = (await second.call("GET", "/api/plugins/led-spinner")).body;
  assert.deepEqual([state, config.intervalMs], ["running", 123]);
  assert.equal((await second.stop("SIGTERM")).code, 0);
});
