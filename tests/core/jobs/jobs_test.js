import assert from "node:assert/strict";
import { Jobs } from "../../../core/jobs/jobs.ts";
import { spawnService } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { until } from "../../support/wait.js";

const SPINNER = import.meta.resolve("./spinner.js");

Deno.test("a job that blocks leaves this thread free, and its problems stay problems", async () => {
  using jobs = new Jobs();
  using job = jobs.open(SPINNER);
  const flag = new Int32Array(new SharedArrayBuffer(8));
  const waiting = job.call("wait", flag);
  await until(() => flag[1] === 1);
  Atomics.store(flag, 0, 1);
  Atomics.notify(flag, 0);
  assert.notEqual(await waiting, "timed-out");
  await assert.rejects(job.call("refuse"), { status: 422, message: "No.", extra: { line: 3 } });
  using small = jobs.open(SPINNER, { small: true });
  assert.deepEqual([await job.call("isInWorker"), await small.call("isInWorker")], [true, false]);
});

Deno.test("the worker starts on demand, and ends when idle", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  await using service = await spawnService();
  const hasWorker = () =>
    Deno.readDirSync(`/proc/${service.pid}/task`).some(({ name }) => {
      try {
        return /^worker-/.test(Deno.readTextFileSync(`/proc/${service.pid}/task/${name}/comm`));
      } catch { /* It has just ended. */ }
    });
  const post = async (n) => {
    const path = "/api/plugins/stats-tally/tallies/t/values";
    assert.equal((await service.call("POST", path, "1\n".repeat(n))).body.accepted, n);
    return hasWorker();
  };
  assert.deepEqual([await post(10), await post(100_000)], [false, true]);
  await until(() => !hasWorker());
  assert.equal(await post(100_000), true);
});

Deno.test("deep nesting is refused, however large the body", async () => {
  await using s = await testService();
  const nested = (depth) => `{"values":${"[".repeat(depth)}${"]".repeat(depth)}}`;
  for (const [path, depth] of [["plugins/stats-tally/tallies/t/values", 4e6], ["events", 4e5]]) {
    assert.match((await s.call("POST", `/api/${path}`, nested(depth))).body.detail, /nest|deep/);
  }
});

Deno.test("many tallies are listed whole, in every format", async () => {
  await using s = await testService();
  const base = "/api/plugins/stats-tally";
  for (let n = 0; n < 300; n++) await s.call("POST", `${base}/tallies/t${n}/values`, `${n}`);
  const own = (await s.call("GET", `${base}/tallies`)).body.filter(({ name }) => name[0] === "t");
  assert.deepEqual(own.filter(({ name, mean }) => name !== `t${mean}`), []);
  const count = async (path, line) => (await s.call("GET", path)).body.match(line).length;
  assert.deepEqual([
    own.length,
    await count("/metrics", /^blinkbus_tally_mean\{name="t/gm),
    await count(`${base}/report`, /^\| t\d/gm),
    await count(`${base}/report?format=csv`, /^"t\d/gm),
  ], [300, 300, 300, 300]);
});

Deno.test("brackets in a string are no nesting, even after an escaped quote", async () => {
  await using s = await testService();
  const payload = `"${"[".repeat(100)}`;
  assert.equal((await s.call("POST", "/api/events", { type: "user.a", payload })).status, 202);
});
