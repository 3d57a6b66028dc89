import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Link } from "../../../plugins/desktop-link/link.ts";
import { statOf } from "../../support/external.js";
import { command, spawnService, tempDir } from "../../support/process.js";
import { until } from "../../support/wait.js";

const LINK = "/api/plugins/desktop-link";
const MAPPER = "/api/plugins/input-mapper";
const NO_DESKTOP = { DISPLAY: "", WAYLAND_DISPLAY: "" };

/** A service whose action `a` has `effect`, and ways to run that and to connect a desktop. */
async function serviceDoing(effect, args = []) {
  const service = await spawnService({ args, env: NO_DESKTOP });
  const { call } = service;
  const save = (more) =>
    call("PUT", `${MAPPER}/config`, { actions: { a: { do: [effect] } }, ...more });
  const reach = async () => (await call("GET", `${LINK}/status`)).body.reach;
  assert.equal((await save()).status, 200);
  const { token } = (await call("POST", "/api/tokens", { name: "d", scope: "desktop" })).body;
  return {
    ...service,
    token,
    save,
    reach,
    notice: async () => (await call("GET", MAPPER)).body.notice,
    async run() {
      await call("POST", "/api/actions/a");
      return (await call("GET", `${MAPPER}/status`)).body.results[0].message;
    },
    async connect(...flags) {
      const env = { BLINKBUS_TOKEN: token, WHERE: "desktop" };
      const child = command(["desktop", "--url", service.url, ...flags], { env }).spawn();
      const ended = child.output();
      await until(async () => await reach() === "helper");
      const stop = () => (statOf(child.pid) && child.kill(), ended);
      return { ended, stop, [Symbol.asyncDispose]: stop };
    },
  };
}

/** An effect that writes its process id, and what it can see, into `file`, and then stays. */
const lasting = (file, more) => ({
  type: "launch",
  argv: [
    "sh",
    "-c",
    'echo $$ $WHERE $BLINKBUS_TOKEN >"$0.new"; mv "$0.new" "$0"; exec sleep 60',
    file,
  ],
  ...more,
});

async function started(file) {
  await until(() => existsSync(file));
  const [pid, ...seen] = Deno.readTextFileSync(file).trim().split(" ");
  const alive = () => statOf(pid) !== undefined;
  return { seen, alive, [Symbol.dispose]: () => alive() && Deno.kill(Number(pid)) };
}

Deno.test("a launched program survives a config change and the service's exit", async () => {
  using folder = tempDir();
  await using s = await serviceDoing(lasting(`${folder.path}/pid`), ["--allow-commands"]);
  assert.match(await s.run(), /Launched "sh". No desktop is connected/);
  using program = await started(`${folder.path}/pid`);
  await s.save({ holdMs: 400 });
  await s.stop("SIGINT");
  assert.deepEqual([program.alive(), program.seen], [true, []]);
});

Deno.test("a launched program that fails at once is reported", async () => {
  await using s = await serviceDoing({ type: "launch", argv: ["false"] }, ["--allow-commands"]);
  assert.equal(await s.run(), '"false" exited with 1.');
});

Deno.test("blinkbus desktop launches only with --allow-commands, and the program outlives it", async () => {
  using folder = tempDir();
  await using s = await serviceDoing(lasting(`${folder.path}/pid`));
  assert.match(await s.notice(), /Run blinkbus desktop --allow-commands/);
  {
    await using _cautious = await s.connect();
    assert.match(await s.run(), /Start blinkbus desktop with --allow-commands/);
  }
  await until(async () => await s.reach() === "none");
  await using helper = await s.connect("--allow-commands");
  assert.deepEqual([await s.notice(), await s.run()], [undefined, 'Launched "sh".']);
  using program = await started(`${folder.path}/pid`);
  assert.equal((await helper.stop()).code, 0);
  assert.deepEqual([program.alive(), program.seen], [true, ["desktop"]]);
});

Deno.test("only a marked command runs on the desktop, where its timeout ends it", async () => {
  using folder = tempDir();
  const effect = lasting(`${folder.path}/pid`, { type: "command", timeoutMs: 1500 });
  await using s = await serviceDoing(effect);
  await using _helper = await s.connect("--allow-commands");
  assert.match(await s.run(), /Start blinkbus with --allow-commands/);
  await s.save({ actions: { a: { do: [{ ...effect, desktop: true }] } } });
  assert.match(await s.run(), /Timed out/);
  using program = await started(`${folder.path}/pid`);
  await until(() => !program.alive());
});

Deno.test("without --allow-commands, the helper refuses the service's request to run a program", async () => {
  using folder = tempDir();
  const run = { job: 1, argv: ["touch", `${folder.path}/x`], launch: true, env: {} };
  const results = [];
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (r) => {
    if (r.url.endsWith("/results")) results.push(await r.json());
    if (!r.url.endsWith("/links")) return new Response();
    const line = new TextEncoder().encode(`${JSON.stringify({ link: "l", run })}\n`);
    return new Response(new ReadableStream({ start: (stream) => stream.enqueue(line) }));
  });
  const child = command(["desktop", "--url", `http://127.0.0.1:${server.addr.port}`]).spawn();
  await until(() => results.length > 0).finally(() => child.kill());
  await child.output();
  assert.deepEqual([results[0].ok, existsSync(`${folder.path}/x`)], [false, false]);
});

Deno.test("a desktop token gives no other access, and revoking it ends the link", async () => {
  await using s = await serviceDoing({ type: "launch", argv: ["true"] });
  const as = { authorization: `Bearer ${s.token}` };
  for (const path of ["/api/plugins", "/api/events", `${LINK}/status`]) {
    assert.equal((await s.call("GET", path, undefined, as)).status, 403);
  }
  assert.equal((await s.call("GET", `/?token=${s.token}`)).status, 401);
  await using helper = await s.connect();
  await s.call("DELETE", "/api/tokens/d");
  assert.equal(await s.reach(), "none");
  assert.equal((await helper.ended).code, 4);
});

Deno.test("a desktop's failure has a summary without what the program printed", async () => {
  const failure = (result) => {
    using link = new Link({}, () => {});
    const running = link.run({ argv: ["x"] }, new AbortController().signal);
    link.handleResult({ job: 1, ok: false, message: "It failed. secret", ...result });
    return running.catch(({ summary, message }) => [summary, message]);
  };
  assert.deepEqual(await failure({ summary: "It failed." }), ["It failed.", "It failed. secret"]);
  // An older desktop sends only the message.
  assert.doesNotMatch((await failure({}))[0], /secret/);
});
