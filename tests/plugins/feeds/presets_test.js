import assert from "node:assert/strict";
import * as fc from "fast-check";
import { MAX_SIGNALS_PER_FEED } from "../../../plugins/feeds/signal_sync.ts";
import { tempDir } from "../../support/process.js";
import { fakeClock, until } from "../../support/wait.js";
import { alert, BASE, feedService, hookOf, run } from "./rig.js";

/** Delivers each body, and asserts what is showing after it. */
async function follow(s, steps) {
  for (const [index, [body, ...showing]] of steps.entries()) {
    const answer = await s.deliver(body);
    assert.equal(answer.status, 200, answer.body.detail);
    assert.deepEqual(await s.showing(), showing, `step ${index + 1}`);
  }
}

const alerts = (...alerts) => ({ alerts });
const github = (...given) => ({ workflow_run: run(...given), repository: { full_name: "o/r" } });

Deno.test("each alert has a signal until it resolves, despite duplicate and late deliveries", async () => {
  using clock = fakeClock();
  await using s = await feedService(hookOf("alertmanager"));
  await follow(s, [
    [alerts(alert("A", 1)), "blink: A"],
    [alerts(alert("A", 1), alert("B", 2)), "blink: B", "blink: A"],
    [alerts(alert("A", 1, 3), alert("B", 2)), "blink: B"],
    [alerts(alert("A", 1)), "blink: B"],
    [alerts(alert("A", 4), alert("B", 2, 5)), "blink: A"],
    [alerts(alert("A", 1, 3)), "blink: A"],
    [alerts(alert("A", 4, 6))],
  ]);
  assert.match((await s.deliver(alerts(alert("A", 4)))).body.did, /repeat, or late/);
  await clock.tickAsync(5 * 60_000);
  await follow(s, [[alerts(alert("A", 4)), "blink: A"]]);
  assert.match(
    (await s.deliver({ status: "firing" })).body.detail,
    /not what alertmanager sends.*alerts/,
  );
});

Deno.test("Grafana's alert links to its panel, unusual text still shows, and a test alert expires", async () => {
  await using s = await feedService(hookOf("grafana"));
  const labels = { alertname: "TestAlert", instance: "Grafana" };
  await s.deliver(alerts(
    {
      ...alert("A", 1),
      annotations: { summary: "x\n".repeat(400) },
      panelURL: "https://me:pw@g/d/1",
    },
    { ...alert("B", 1), fingerprint: "\ud800/".repeat(400), generatorURL: "javascript:alert(1)" },
    { ...alert("C", 1), labels },
  ));
  const [test, b, a] = await s.signals();
  assert.deepEqual([a.label.length, a.link, b.link], [300, "https://g/d/1", undefined]);
  assert.deepEqual([test.label, test.ttlMs, a.ttlMs], ["TestAlert on Grafana", 60_000, undefined]);
  const later = Date.now() + 61_000;
  using clock = fakeClock();
  clock.setSystemTime(later);
  assert.equal((await s.status()).troubles.length, 2);
});

Deno.test("GitHub has a signal for each workflow and branch", async () => {
  await using s = await feedService(hookOf("github", { branches: ["main", "fi*"] }));
  const [busy, failed] = ["spin: o/r main: CI is running", "blink: o/r main: CI failure"];
  await follow(s, [
    [{ zen: "Keep it simple.", hook_id: 1 }],
    [github(1, "failure", { head_branch: "other" })],
    [github(1, null), busy],
    [github(1, "failure"), failed],
    [github(1, null), failed],
    [github(2, "success", { workflow_id: 8 }), failed],
    [github(3, "failure", { head_repository: { full_name: "fork/r" } }), failed],
    [github(4, null), busy],
    [github(4, "cancelled"), failed],
    [github(4, null, { run_attempt: 2 }), busy],
    [github(4, "success", { run_attempt: 2 })],
    [github(1, "failure")],
    [github(5, "timed_out", { head_branch: "fix" }), "blink: o/r fix: CI timed out"],
    [{ ref: "fix", ref_type: "branch", pusher_type: "user", repository: { full_name: "o/r" } }],
    [github(5, "failure", { head_branch: "fix", updated_at: "2026-02-01T00:00:00Z" })],
    [github(6, "failure"), failed],
  ]);
  await s.call("POST", "/api/actions/notifier.dismiss");
  await follow(s, [[github(6, "failure")], [
    github(7, "failure", { html_url: run(6).html_url }),
    failed,
  ]]);
});

Deno.test("the newest result shows, in whatever order the runs are delivered", async () => {
  const runs = fc.array(fc.constantFrom("success", "failure", "cancelled"), {
    minLength: 1,
    maxLength: 4,
  });
  const deliveries = runs.chain((ends) => {
    const all = ends.flatMap((end, id) => [github(id, null), github(id, end), github(id, end)]);
    return fc.tuple(fc.constant(ends), fc.shuffledSubarray(all, { minLength: all.length }));
  });
  await fc.assert(
    fc.asyncProperty(deliveries, async ([ends, bodies]) => {
      await using s = await feedService(hookOf("github"));
      for (const body of bodies) await s.deliver(body);
      const isBroken = ends.findLast((end) => end !== "cancelled") === "failure";
      assert.deepEqual(await s.showing(), isBroken ? ["blink: o/r main: CI failure"] : []);
    }),
    { seed: 15, numRuns: 30 },
  );
});

Deno.test("GitLab's pipeline is busy again when a job is retried", async () => {
  await using s = await feedService(hookOf("gitlab"));
  const project = { path_with_namespace: "g/p", web_url: "https://gitlab.example/g/p" };
  const pipeline = (id, status, job, more) => ({
    object_kind: "pipeline",
    object_attributes: { id, ref: "main", status, finished_at: "2026-01-01 10:00:00 UTC", ...more },
    builds: [{ id: job }],
    project,
  });
  const [busy, failed] = [
    "spin: g/p main: pipeline is running",
    "blink: g/p main: pipeline failed",
  ];
  await follow(s, [
    [pipeline(1, "pending", 10), busy],
    [pipeline(1, "failed", 10), failed],
    [pipeline(1, "running", 10), failed],
    [pipeline(2, "success", 11, { source: "parent_pipeline" }), failed],
    [pipeline(1, "running", 12), busy],
    [pipeline(1, "success", 12)],
    [pipeline(3, "failed", 13), failed],
  ]);
  assert.equal((await s.signals())[0].link, "https://gitlab.example/g/p/-/pipelines/3");
  await follow(s, [[{
    object_kind: "push",
    ref: "refs/heads/main",
    after: "0".repeat(40),
    project,
  }]]);
});

Deno.test("Uptime Kuma's monitors recover one by one, with the looks that were chosen", async () => {
  using clock = fakeClock();
  const looks = { failed: { pattern: "heartbeat" }, recovered: { ttlMs: 500 } };
  await using s = await feedService({
    ...hookOf("uptime-kuma", { looks }),
    looks: { failed: { lights: ["caps"] } },
  });
  const beat = (id, status, second) => ({
    heartbeat: { monitorID: id, status, time: `2026-01-01 10:00:0${second}.123`, msg: "timeout" },
    monitor: { id, name: `M${id}`, url: "https://" },
  });
  const second = "heartbeat: M2 is down: timeout";
  await follow(s, [
    [{ heartbeat: null, monitor: null, msg: "Testing" }],
    [beat(1, 0, 1), "heartbeat: M1 is down: timeout"],
    [beat(2, 0, 2), second, "heartbeat: M1 is down: timeout"],
    [beat(1, 1, 3), second, "on: M1 is up"],
  ]);
  await clock.tickAsync(500);
  await follow(s, [[beat(1, 0, 1), second]]);
  const [{ lights, color, durable }] = await s.signals();
  assert.deepEqual([lights, color, durable], [["caps"], "#ff0000", true]);
});

Deno.test("the subjects survive a restart, and the notifier being off", async () => {
  using dir = tempDir();
  {
    await using s = await feedService(hookOf("alertmanager"), { dataDir: dir.path });
    await s.deliver(alerts(alert("A", 1), alert("B", 1, 2), alert("D", 1)));
    await s.call("DELETE", `/api/plugins/notifier/signals/${(await s.signals())[0].id}`);
  }
  await using s = await feedService({}, { dataDir: dir.path });
  await follow(s, [[alerts(alert("B", 1), alert("D", 1)), "blink: A"]]);
  await s.call("POST", "/api/plugins/notifier/disable");
  assert.match(
    (await s.deliver(alerts(alert("A", 1, 2), alert("C", 3)))).body.did,
    /Notifier is off/,
  );
  await s.call("POST", "/api/plugins/notifier/enable");
  await until(async () => (await s.showing()).join() === "blink: C");

  await s.call("POST", `${BASE}/disable`);
  assert.deepEqual(await s.showing(), []);
  await s.call("POST", `${BASE}/enable`);
  assert.ok((await s.showing()).includes("blink: C"));
  await s.patch({ hooks: { in: null } });
  assert.deepEqual([await s.showing(), s.core.store.state("feeds").keys()], [[], []]);
});

Deno.test("in an outage the alerts past the limit wait their turn, and all can be cleared", async () => {
  await using s = await feedService(hookOf("alertmanager"));
  const names = Array.from({ length: MAX_SIGNALS_PER_FEED + 2 }, (_, n) => `A${n}`);
  await s.deliver(alerts(...names.map((name) => alert(name, 1))));
  assert.deepEqual([(await s.signals()).length, (await s.status()).troubles.length], [
    MAX_SIGNALS_PER_FEED,
    names.length,
  ]);
  await s.deliver(alerts(...names.slice(0, -1).map((name) => alert(name, 1, 2))));
  assert.deepEqual(await s.showing(), [`blink: ${names.at(-1)}`]);
  await s.call("DELETE", `${BASE}/troubles/in`);
  assert.deepEqual([await s.showing(), (await s.status()).state], [[], "ok"]);
});
