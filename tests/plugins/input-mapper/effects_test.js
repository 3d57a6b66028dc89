import assert from "node:assert/strict";
import { MAX_NESTED_RUNS } from "../../../plugins/input-mapper/actions/action_runner.ts";
import {
  MAX_RUNNING,
  MAX_WAITING,
} from "../../../plugins/input-mapper/effects/external/limiter.ts";
import { tempDir } from "../../support/process.js";
import { until } from "../../support/wait.js";
import { hook } from "./hook.js";
import { BASE, mapperService } from "./mapper.js";

/** A mapper on which `KeyA` fires the action `a`, which has these effects. */
async function doing(effects, options) {
  const config = { bindings: [{ input: "a", action: "a" }], actions: { a: { do: effects } } };
  const s = await mapperService(config, options);
  return Object.assign(s, {
    run: () => s.call("POST", "/api/actions/a"),
    result: () => until(async () => (await s.status()).results[0]),
  });
}

function isRunning(pid) {
  const { stdout } = new Deno.Command("ps", { args: ["-o", "stat=", "-p", pid] }).outputSync();
  return /^\s*[^Z\s]/.test(new TextDecoder().decode(stdout));
}

Deno.test("effects emit, type and run, and one that fails stops no other", async () => {
  await using s = await doing([
    { type: "run", action: "nothing" },
    { type: "emit", event: "user.a" },
    { type: "emit", event: "user.b", payload: { n: null } },
    { type: "keys", keys: "h shift+i" },
    { type: "run", action: "led-spinner.toggle" },
  ]);
  s.key("KeyA", true);
  assert.deepEqual(s.emitted("user.a"), [{ action: "a", amount: 1 }]);
  assert.deepEqual(s.emitted("user.b"), [{ n: null }]);
  assert.equal(s.sent.join(" "), "+KeyH -KeyH +ShiftLeft +KeyI");
  assert.match((await s.result()).message, /no action "nothing"/);
  assert.equal(s.core.host.get("led-spinner").status.state, "running");
});

Deno.test("an action can turn the mapper itself off", async () => {
  await using s = await doing([{ type: "run", action: "input-mapper.toggle" }]);
  assert.equal((await s.run()).status, 200);
  assert.equal(s.plugin().state, "stopped");
});

Deno.test("loops of actions, and actions that run too many others, are stopped", async () => {
  const runs = (action, times) => ({ do: Array(times).fill({ type: "run", action }) });
  await using s = await mapperService({ actions: { a: runs("b", 1), b: runs("a", 1) } });
  assert.match((await s.call("POST", "/api/actions/a")).body.detail, /loop.*"a" → "b" → "a"/);
  assert.deepEqual(s.fired(), ["a", "b"]);
  const levels = Array.from({ length: 30 }, (_, level) => [`n${level}`, runs(`n${level + 1}`, 9)]);
  await s.patch({ actions: Object.fromEntries(levels) });
  await s.call("POST", "/api/actions/n0");
  assert.ok(s.fired().length <= 3 + 9 * MAX_NESTED_RUNS);
});

Deno.test("a webhook is called as configured", async () => {
  await using server = hook();
  const { url } = server;
  await using s = await doing([
    { type: "webhook", url },
    { type: "webhook", url, method: "PUT", headers: { "X-Key": "k" }, body: "text" },
    { type: "webhook", url, method: "GET" },
  ]);
  s.tap("KeyA");
  assert.equal((await s.result()).ok, true);
  const seen = server.calls.map((
    { method, headers, body },
  ) => [method, headers.get("x-key"), body]);
  assert.deepEqual(seen.sort(), [
    ["GET", null, ""],
    ["POST", null, '{"action":"a","amount":1}'],
    ["PUT", "k", "text"],
  ]);
});

Deno.test("a webhook's failure is reported without its path", async () => {
  const failures = [[500, /answered 500/], [302, /redirects/], [
    undefined,
    /Cannot reach.*refused/,
  ]];
  for (const [status, reason] of failures) {
    await using server = hook(() => new Response("", { status, headers: { location: "/other" } }));
    if (!status) await server[Symbol.asyncDispose]();
    await using s = await doing([{ type: "webhook", url: server.url }]);
    const answer = await s.run();
    assert.equal(answer.status, 502);
    assert.match((await s.result()).message, reason);
    assert.doesNotMatch(answer.body.detail + s.log, /secret/);
  }
});

Deno.test("slow webhooks delay no key, and are bounded in number and time", async () => {
  const gate = Promise.withResolvers();
  await using server = hook(() => gate.promise.then(() => new Response("ok")));
  await using s = await doing([{ type: "webhook", url: server.url, timeoutMs: 60_000 }]);
  const room = MAX_RUNNING + MAX_WAITING;
  for (let count = 0; count <= room; count++) s.tap("KeyA");
  assert.equal(s.fired().length, room + 1);
  assert.match((await s.result()).message, /dropped/);
  await until(() => server.calls.length >= MAX_RUNNING);
  assert.equal(server.calls.length, MAX_RUNNING);

  await using hasty = await doing([{ type: "webhook", url: server.url, timeoutMs: 10 }]);
  assert.match((await hasty.run()).body.detail, /Timed out after 10 ms/);
  gate.resolve();
  await until(() => server.calls.length >= room);
});

Deno.test("a command does not run without --allow-commands", async () => {
  using dir = tempDir();
  await using s = await doing([{ type: "command", argv: ["touch", `${dir.path}/ran`] }]);
  s.tap("KeyA");
  assert.match((await s.result()).message, /--allow-commands/);
  assert.match(s.plugin().notice, /--allow-commands/);
  assert.equal((await s.run()).status, 403);
  assert.deepEqual([...Deno.readDirSync(dir.path)], []);
});

Deno.test("a command gets its arguments as they are, and not the token", async () => {
  const script = 'echo "$0|$BLINKBUS_ACTION|${BLINKBUS_TOKEN-none}" >&2; exit 3';
  const argv = ["sh", "-c", script, "$HOME; *"];
  await using s = await doing([{ type: "command", argv }], { allowCommands: true });
  using restore = new DisposableStack();
  if (!Deno.env.has("BLINKBUS_TOKEN")) {
    Deno.env.set("BLINKBUS_TOKEN", "secret");
    restore.defer(() => Deno.env.delete("BLINKBUS_TOKEN"));
  }
  s.tap("KeyA");
  assert.equal((await s.result()).message, '"sh" exited with 3. $HOME; *|a|none');
  await s.patch({ actions: { a: { do: [{ type: "command", argv: ["echo hello"] }] } } });
  assert.match((await s.run()).body.detail, /no such program/);
  await s.patch({
    actions: { a: { do: [{ type: "command", argv: ["sleep", "60"], timeoutMs: 10 }] } },
  });
  assert.match((await s.run()).body.detail, /Timed out/);
});

Deno.test("stopping ends a command with its children", async () => {
  using dir = tempDir();
  const argv = ["sh", "-c", 'sleep 60 & echo $! > "$0"; wait', `${dir.path}/pid`];
  await using s = await doing([{ type: "command", argv }], { allowCommands: true });
  s.tap("KeyA");
  const pid = await until(() => Deno.readTextFile(argv[3]).then((text) => text.trim(), () => {}));
  assert.ok(isRunning(pid));
  await s.call("POST", `${BASE}/disable`);
  await until(() => !isRunning(pid));
});
