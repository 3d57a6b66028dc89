import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { COMMANDS } from "../../cli/commands.ts";
import manifest from "../../package.json" with { type: "json" };
import { blinkbus, command, spawnService, tempDir } from "../support/process.js";
import { until } from "../support/wait.js";

Deno.test("help, version and mistakes", async () => {
  const { stdout } = await blinkbus(["--help"]);
  for (const [name, { load }] of Object.entries(COMMANDS)) {
    assert.match(stdout, RegExp(`^  ${name} `, "m"));
    assert.ok((await load()).help.startsWith(`Usage: blinkbus ${name}`));
  }
  assert.equal((await blinkbus(["--version"])).stdout, `${manifest.version}\n`);
  const typo = await blinkbus(["plugin"]);
  assert.deepEqual([typo.code, /Did you mean "plugins"/.test(typo.stderr)], [2, true]);
});

Deno.test("commands that talk to the service", async (t) => {
  await using service = await spawnService({ env: { BLINKBUS_TOKEN: "" } });
  const env = { BLINKBUS_DATA_DIR: service.dataDir };
  const cli = (...args) => blinkbus(args, { env });
  const signals = async () => (await service.call("GET", "/api/plugins/notifier/signals")).body;
  const clear = async () => {
    for (const { id } of await signals()) {
      await service.call("DELETE", `/api/plugins/notifier/signals/${id}`);
    }
  };

  await t.step("plugins, enable and disable find the service and its token", async () => {
    assert.match((await cli("enable", "led-spinner")).stdout, /^led-spinner +running/);
    const listed = JSON.parse((await cli("plugins", "--json")).stdout);
    assert.equal(listed.find(({ id }) => id === "led-spinner").enabled, true);
    assert.match((await cli("disable", "led-spinner")).stdout, /stopped/);
    assert.equal((await cli("enable", "nothing")).code, 1);
    assert.equal((await blinkbus(["plugins"], { env: { ...env, BLINKBUS_TOKEN: "x" } })).code, 4);
  });

  await t.step("config is set, read, exported and imported", async () => {
    await cli("config", "set", "led-spinner", "intervalMs=90", "pattern=chase", 'lights=["num"]');
    const file = `${service.dataDir}/export.json`;
    const exported = (await cli("config", "export")).stdout;
    await cli("config", "set", "led-spinner", "pattern=null");
    assert.equal((await cli("config", "get", "led-spinner", "pattern")).stdout, "flip\n");
    Deno.writeFileSync(file, Buffer.from(`\ufeff${exported}`, "utf16le"));
    assert.deepEqual(await cli("config", "import", file), { code: 0, stdout: "", stderr: "" });
    assert.equal((await cli("config", "export")).stdout, exported);

    const plugins = { gone: { enabled: true }, "led-spinner": { config: { intervalMs: 70 } } };
    Deno.writeTextFileSync(file, JSON.stringify({ plugins }));
    const partly = await cli("config", "import", file);
    assert.deepEqual([partly.code, /no plugin "gone"/.test(partly.stderr)], [1, true]);
    assert.equal((await cli("config", "get", "led-spinner", "intervalMs")).stdout, "70\n");
  });

  await t.step("watch prints what emit sends", async () => {
    let watched;
    cli("watch", "user.*", "--json", "--count", "1").then((result) => watched = result);
    await until(async () => (await cli("emit", "user.build", '{"ok":true}'), watched));
    assert.deepEqual([watched.code, JSON.parse(watched.stdout).payload], [0, { ok: true }]);
  });

  await t.step("a signal token can signal and do nothing else", async () => {
    const BLINKBUS_TOKEN = (await cli("token", "create", "ci", "signal")).stdout.trim();
    const ci = (...args) => blinkbus([...args, "--url", service.url], { env: { BLINKBUS_TOKEN } });
    assert.equal((await ci("signal", "blink", "--key", "mail", "--for", "5m")).code, 0);
    assert.equal((await ci("plugins")).code, 4);
    await ci("signal", "on", "--key", "door", "--label", "Open");
    assert.match((await cli("signal", "--list")).stdout, /door +"on" +"Open"\n.*mail +"blink"\n/);
    await ci("signal", "--cancel", "door");
    assert.equal((await ci("signal", "--cancel", "mail")).code, 0);
    assert.deepEqual(await signals(), []);
    await cli("token", "revoke", "ci");
    assert.equal((await ci("signal", "on")).code, 4);
  });

  await t.step("run passes output and exit code through, and shows the result", async () => {
    for (const [code, pattern, color] of [[0, "on", "#00ff00"], [7, "blink", "#ff0000"]]) {
      const script = `echo out; echo err >&2; exit ${code}`;
      const result = await cli("run", "--for", "5m", "--", "sh", "-c", script, "--help");
      assert.deepEqual(result, { code, stdout: "out\n", stderr: "err\n" });
      assert.deepEqual((await signals()).map((s) => [s.pattern, s.color]), [[pattern, color]]);
      await clear();
    }
    assert.equal((await cli("run", "--", "no-such-program")).code, 127);
    await clear();
  });

  await t.step("run replaces the previous result of the same command only", async () => {
    for (const program of ["false", "false", "true"]) {
      await cli("run", "--for", "5m", "--", program);
    }
    assert.deepEqual((await signals()).map(({ pattern }) => pattern), ["on", "blink"]);
    await clear();
  });

  await t.step(
    "run forwards a process signal, and killing it leaves nothing blinking",
    async () => {
      for (const [signal, code] of [["SIGTERM", 143], ["SIGKILL", 137]]) {
        const child = command(["run", "--", "cat"], { env, stdin: "piped" }).spawn();
        await until(async () => (await signals())[0]?.pattern === "spin");
        child.kill(signal);
        const status = await child.status;
        assert.deepEqual([status.code, status.signal], [code, code === 137 ? signal : null]);
        await child.stdin.close();
        await child.output();
        if (signal === "SIGTERM") await clear();
      }
      await until(async () => (await signals()).length === 0);
    },
  );
});

Deno.test("with the service down, run still runs and the others exit with 3", async () => {
  using dataDir = tempDir();
  const options = { env: { BLINKBUS_DATA_DIR: dataDir.path, BLINKBUS_TOKEN: "" } };
  const { code, stdout, stderr } = await blinkbus(["run", "--", "echo", "hello"], options);
  assert.deepEqual([code, stdout], [0, "hello\n"]);
  assert.match(stderr, /^blinkbus: running without lights\. No service is running.*\n$/);
  assert.equal((await blinkbus(["plugins"], options)).code, 3);
});
