import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { pluginText } from "../support/external.js";
import { blinkbus, spawnService, tempDir } from "../support/process.js";
import { until } from "../support/wait.js";

const OWN_TOKEN = { env: { BLINKBUS_TOKEN: "" } };
const HOOK = { do: [{ type: "webhook", url: "http://127.0.0.1:1/?key=hush" }] };

Deno.test("backup and restore", async (t) => {
  using dir = tempDir();
  const [from, to, file] = ["from", "new place", "all.backup"].map((name) => `${dir.path}/${name}`);
  Deno.mkdirSync(`${from}/plugins`, { recursive: true });
  Deno.writeTextFileSync(`${from}/plugins/own.ts`, pluginText("own", { allow: ["listen user.*"] }));
  await using old = await spawnService({ dataDir: from, ...OWN_TOKEN });
  await until(async () => (await old.call("GET", "/api/plugins/own")).status === 200);
  await old.call("POST", "/api/plugins/own/approve", { permissions: ["listen user.*"] });
  await old.call("POST", "/api/plugins/own/enable");
  await old.call("PATCH", "/api/plugins/input-mapper/config", { actions: { hook: HOOK } });
  await old.call("PATCH", "/api/actions/hook", { enabled: false });
  await old.call("POST", "/api/events", { type: "user.unsaved" });
  const { token } = (await old.call("POST", "/api/tokens", { name: "ci", scope: "read" })).body;
  const asReader = { authorization: `Bearer ${token}` };
  const restore = (source, ...flags) => blinkbus(["restore", source, "--data-dir", to, ...flags]);

  await t.step(
    "a backup needs an admin, is private, and overwrites only with --force",
    async () => {
      assert.equal((await old.call("GET", "/api/backup", undefined, asReader)).status, 403);
      const backup = (...flags) => blinkbus(["backup", file, "--data-dir", from, ...flags]);
      Deno.writeTextFileSync(file, "mine");
      assert.match((await backup()).stderr, /exists/);
      assert.equal((await backup("--force")).code, 0);
      assert.equal(Deno.statSync(file).mode & 0o777, 0o600);
      assert.deepEqual(readdirSync(from).filter((name) => name.includes("backup")), []);
    },
  );

  await t.step("everything comes back in another directory", async () => {
    assert.equal((await restore(file)).code, 0);
    await using s = await spawnService({ dataDir: to, ...OWN_TOKEN });
    const get = async (path) => (await s.call("GET", `/api/${path}`)).body;
    await until(async () => (await get("plugins/own")).state === "running");
    assert.equal(new URL(s.link).search, new URL(old.link).search);
    assert.equal((await s.call("GET", "/api/lights", undefined, asReader)).status, 200);
    assert.deepEqual((await get("plugins/input-mapper/export")).actions.hook, HOOK);
    assert.equal((await get("actions")).find(({ name }) => name === "hook").enabled, false);
    assert.equal((await get("plugins/stats-tally/counts")).events["user.unsaved"], 1);
    assert.match((await restore(file, "--force")).stderr, /already running/);
  });

  await t.step("nothing is overwritten unasked, and what is replaced is kept", async () => {
    Deno.writeTextFileSync(`${to}/plugins/own.ts`, "edited");
    assert.match((await restore(file)).stderr, /would replace/);
    const aside = /is in (.*)\./.exec((await restore(file, "--force")).stdout)[1];
    assert.equal(Deno.readTextFileSync(`${aside}/plugins/own.ts`), "edited");
  });

  await t.step("a bad file changes nothing", async () => {
    const bad = `${dir.path}/bad`;
    const edited = (sql) => () => {
      Deno.copyFileSync(file, bad);
      using database = new DatabaseSync(bad);
      database.exec(sql);
    };
    const before = readdirSync(to).sort();
    for (
      const [make, cause] of [
        [() => Deno.writeTextFileSync(bad, '{"plugins": {}}'), /not written by blinkbus backup/],
        [() => Deno.writeFileSync(bad, Deno.readFileSync(file).slice(0, 9000)), /damaged/],
        [edited("UPDATE plugins SET enabled = 0"), /damaged/],
        [edited("UPDATE backup SET version = 2"), /newer blinkbus/],
        [edited("INSERT INTO backup_files VALUES ('plugins/../../out', x'00')"), /names the file/],
      ]
    ) {
      make();
      assert.match((await restore(bad, "--force")).stderr, cause);
    }
    assert.deepEqual([readdirSync(to).sort(), existsSync(`${dir.path}/out`)], [before, false]);
  });
});

Deno.test("after a crash, the token is not sent to a program that took the old port", async () => {
  await using service = await spawnService(OWN_TOKEN);
  await service.stop("SIGKILL");
  const authorizations = [];
  await using _squatter = Deno.serve(
    { hostname: "127.0.0.1", port: +new URL(service.url).port, onListen() {} },
    ({ headers }) => (authorizations.push(headers.get("authorization")), Response.json([])),
  );
  const plugins = (...flags) => blinkbus(["plugins", "--data-dir", service.dataDir, ...flags]);
  assert.match((await plugins()).stderr, /No service is running/);
  await plugins("--url", service.url);
  assert.deepEqual(authorizations, [null]);
});

Deno.test("a plugin loses its approval if its file is replaced while the service is off", async () => {
  using dir = tempDir();
  const path = `${dir.path}/plugins/own.ts`;
  const write = (top) => Deno.writeTextFileSync(path, pluginText("own", { allow, top }));
  const allow = ["listen user.*"];
  async function visit(approve) {
    await using s = await spawnService({ dataDir: dir.path });
    const status = async () => (await s.call("GET", "/api/plugins/own")).body.external;
    await until(status);
    if (approve) await s.call("POST", "/api/plugins/own/approve", { permissions: allow });
    return (await status()).unapproved;
  }
  Deno.mkdirSync(`${dir.path}/plugins`);
  write("");
  await visit(true);
  write("// Edited.");
  assert.deepEqual(await visit(), []);
  Deno.removeSync(path);
  write("// Another's.");
  assert.deepEqual(await visit(), allow);
});
