import assert from "node:assert/strict";
import { Jobs } from "../../../core/jobs/jobs.ts";
import { GithubRuns } from "../../../plugins/feeds/polls/github_runs.ts";
import bridge from "../../../plugins/mqtt-bridge/mod.ts";
import { brokerTest, join, startBroker } from "../../support/mosquitto.js";
import { tempDir } from "../../support/process.js";
import { fakeClock, until } from "../../support/wait.js";
import { hook } from "../input-mapper/hook.js";
import { feedService, run } from "./rig.js";

const pollOf = (poll) => ({
  polls: { p: { intervalMs: 100, ...poll } },
  looks: { recovered: false },
});
const nth = (s, count) => until(() => s.emitted("user.p")[count - 1]);

Deno.test("an address is polled for a field, and every kind of failure shows as one", async () => {
  let answer = () => Response.json({ db: { up: true } });
  await using server = hook((request) => answer(request));
  const poll = {
    url: server.url,
    headers: { "x-key": "k" },
    field: "db.up",
    expect: true,
    timeoutMs: 1000,
  };
  await using s = await feedService(pollOf(poll));
  await until(() => server.calls.length > 2);
  assert.deepEqual(s.emitted("user.p"), [{ ok: true, value: true }]);
  assert.equal(server.calls[0].headers.get("x-key"), "k");

  const stall = Promise.withResolvers();
  const failures = [
    [() => Response.json({ db: { up: false } }), /is false, not true/],
    [() => new Response("<html>"), /not JSON/],
    [() => Response.redirect(`${server.url}/login`), /302.*redirects/],
    [() => stall.promise, /No answer within/],
  ];
  for (const [index, [respond, cause]] of failures.entries()) {
    answer = respond;
    assert.equal((await nth(s, index + 2)).ok, false);
    assert.match((await s.showing()).join(), cause);
    assert.equal((await s.status()).state, "failing");
  }
  answer = () => Response.json({ db: { up: true } });
  stall.resolve(answer());
  await nth(s, failures.length + 2);
  assert.deepEqual([await s.showing(), (await s.status()).state], [[], "ok"]);
  const outlets = [s.emitted("user.p"), s.emitted("signal.added"), await s.status(), s.log];
  assert.doesNotMatch(JSON.stringify(outlets), /secret/);
});

Deno.test("a folder's files are counted, a command is read, and both fail with the cause", async () => {
  using dir = tempDir();
  await using s = await feedService(pollOf({ folder: `${dir.path}/new` }));
  assert.match((await nth(s, 1)).error, /Cannot read.*No such file/);
  Deno.mkdirSync(`${dir.path}/new/sub`, { recursive: true });
  for (const name of ["a", ".hidden"]) Deno.writeTextFileSync(`${dir.path}/new/${name}`, "");
  assert.deepEqual(await nth(s, 2), { ok: true, value: 1 });
  await s.patch(pollOf({ folder: null, command: ["echo", "1"] }));
  assert.match((await nth(s, 3)).error, /--allow-commands/);

  await using able = await feedService(pollOf({ command: ["echo", '{"n": 3}'], field: "n" }), {
    allowCommands: true,
  });
  assert.deepEqual(await nth(able, 1), { ok: true, value: 3 });
  await able.patch(pollOf({ command: ["sh", "-c", "echo broken >&2; exit 3"] }));
  assert.match((await nth(able, 2)).error, /exited with 3. broken/);
  await able.patch(pollOf({ command: ["head", "-c", "100000", "/dev/zero"] }));
  assert.match((await nth(able, 3)).error, /printed over/);
});

Deno.test("a failing poll backs off, and a save keeps its schedule", async () => {
  using clock = fakeClock();
  const times = [];
  const route = { method: "POST", path: "read", summary: "" };
  let payload = null;
  const start = (ctx) => ctx.serve(route, () => (times.push(clock.now), { payload }));
  const plugins = [{ ...bridge, enabledByDefault: true, routes: [route], start }];
  await using s = await feedService(pollOf({ topic: "t", intervalMs: 1000 }), { plugins });
  const wait = async (seconds) => {
    for (let step = 0; step < seconds * 2; step++) await clock.tickAsync(500);
  };
  await wait(10);
  await s.patch({ polls: { p: { looks: { failed: { color: "#0000ff" } } } } });
  assert.equal((await s.signals())[0].color, "#0000ff");
  await wait(10);
  payload = "open";
  await wait(4);
  assert.deepEqual(times.slice(1, 7).map((time, at) => Math.floor((time - times[at]) / 1000)), [
    2,
    4,
    8,
    8,
    1,
    1,
  ]);
  assert.deepEqual(s.emitted("user.p").map(({ value }) => value), [null, "open"]);
});

Deno.test("GitHub Actions are polled conditionally, and shown as a hook shows them", async () => {
  let runs = [run(2, null), run(1, "failure")];
  await using server = hook(({ headers }) => {
    const etag = `"${runs.length}"`;
    if (headers.get("if-none-match") === etag) return new Response(null, { status: 304 });
    return Response.json({ workflow_runs: runs }, { headers: { etag } });
  });
  await using s = await feedService(
    pollOf({ repo: "o/r", api: server.url, token: "t", branches: ["main"] }),
  );
  await until(() => server.calls.length > 2);
  assert.deepEqual([await s.showing(), s.emitted("user.p").length], [[
    "spin: o/r main: CI is running",
  ], 1]);
  const { url, headers } = server.calls[1];
  assert.match(url, /repos\/o\/r\/actions\/runs\?.*branch=main/);
  assert.deepEqual([headers.get("authorization"), headers.get("if-none-match")], [
    "Bearer t",
    '"2"',
  ]);
  runs = [run(2, "cancelled"), run(1, "failure"), run(0, "success")];
  await nth(s, 2);
  assert.deepEqual(await s.showing(), ["blink: o/r main: CI failure"]);
  await s.patch({ polls: { p: { branches: ["typo"] } } });
  await nth(s, 3);
  assert.deepEqual(await s.showing(), ["blink: p: o/r has no recent runs on those branches."]);
});

Deno.test("GitHub's rate limits set the wait, by its own clock", async () => {
  const limit = (remaining) => ({ "x-ratelimit-remaining": remaining, "x-ratelimit-reset": 600 });
  for (
    const [status, headers, seconds] of [
      [200, limit(5), 120],
      [200, limit(0), 601],
      [403, limit(0), 601],
      [429, { "retry-after": 7 }, 7],
      [403, limit(4000), 60],
      [200, { "x-poll-interval": 90 }, 90],
      [500, {}, 0],
    ]
  ) {
    await using server = hook(() =>
      Response.json({ workflow_runs: [run(1, null)] }, {
        status,
        headers: { ...headers, date: new Date(1000).toUTCString() },
      })
    );
    const runs = new GithubRuns({ repo: "o/r", api: server.url });
    const ctx = { openJob: (url, options) => new Jobs().open(url, options) };
    await runs.read(ctx, new AbortController().signal).catch(() => {});
    assert.ok(
      Math.abs(runs.waitMs / 1000 - seconds) <= 1,
      `${status} ${JSON.stringify(headers)}: ${runs.waitMs}`,
    );
  }
});

brokerTest("a topic is read through the bridge", async () => {
  await using broker = await startBroker();
  await using s = await feedService(pollOf({ topic: "home/door", field: "state" }), {
    plugins: [bridge],
  });
  assert.match((await nth(s, 1)).error, /is off/);
  const sensor = await broker.watch("none");
  await sensor.send("home/door", { state: "shut" }, { retain: true });
  await join(s, broker, { node: "a" });
  await until(async () => (await s.status()).value === "shut");
  await sensor.send("home/door", { state: "open" });
  await until(async () => (await s.status()).value === "open");
  assert.deepEqual([s.emitted("user.p").at(-1), await s.showing()], [
    { ok: true, value: "open" },
    [],
  ]);
});
