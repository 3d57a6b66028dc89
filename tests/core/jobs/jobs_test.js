import assert from "node:assert/strict";
import { DEFAULT_TIMEOUT_MS, Jobs, MAX_WORKERS } from "../../../core/jobs/jobs.ts";
import { listFolder, readAttribute } from "../../../core/util/files.ts";
import { spawnService, tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { fakeClock, until } from "../../support/wait.js";

const SPINNER = import.meta.resolve("./spinner.js");
const ON_LINUX = { ignore: Deno.build.os !== "linux" };

/** Whether a process runs. One that has exited but has not been reaped has no command line. */
const isRunning = (pid) => readAttribute(`/proc/${pid}/cmdline`) !== "";

/** Starts an endless call, and gives its promise and its worker's process id once it runs. */
async function spin(job) {
  using folder = tempDir();
  const result = job.call("spin", `${folder.path}/pid`).catch((error) => error);
  return { result, pid: await until(() => readAttribute(`${folder.path}/pid`)) };
}

Deno.test("a job runs in another process, and its values and problems arrive intact", async () => {
  await using jobs = new Jobs();
  using job = jobs.open(SPINNER);
  const value = { numbers: [NaN, undefined], map: new Map([[1, 2]]), bytes: new Uint8Array(1e6) };
  assert.deepEqual(await job.call("echo", value), value);
  await assert.rejects(job.call("refuse"), { status: 422, message: "No.", extra: { line: 3 } });
  using small = jobs.open(SPINNER, { small: true });
  assert.notEqual(await job.call("pid"), Deno.pid);
  assert.equal(await small.call("pid"), Deno.pid);
});

Deno.test("bytes arrive intact as the only argument and as the result", async () => {
  await using jobs = new Jobs();
  using job = jobs.open(SPINNER);
  const whole = Uint8Array.from({ length: 300_000 }, (_, index) => index % 251);
  for (const bytes of [whole, whole.subarray(3, 10), new Uint8Array()]) {
    assert.deepEqual(await job.call("echo", bytes), bytes);
  }
});

Deno.test(
  "a worker has the idle policy in the service's session, and ignores Ctrl-C",
  ON_LINUX,
  async () => {
    await using jobs = new Jobs();
    using job = jobs.open(SPINNER);
    const pid = await job.call("pid");
    // The fields of proc_pid_stat(5), counted from the third, which follows the name.
    const field = (id, number) =>
      Deno.readTextFileSync(`/proc/${id}/stat`).split(") ")[1].split(" ")[number - 3];
    const [SESSION, POLICY, SCHED_IDLE] = [6, 41, "5"];
    assert.equal(field(pid, SESSION), field(Deno.pid, SESSION));
    assert.equal(field(pid, POLICY), SCHED_IDLE);
    Deno.kill(pid, "SIGINT");
    assert.equal(await job.call("pid"), pid);
  },
);

Deno.test("an endless job holds up no other, and stops when cancelled", ON_LINUX, async () => {
  await using jobs = new Jobs();
  const endless = jobs.open(SPINNER, { timeoutMs: Infinity });
  const { result, pid } = await spin(endless);
  using other = jobs.open(SPINNER);
  assert.equal(await other.call("echo", 1), 1);
  endless[Symbol.dispose]();
  assert.equal((await result).status, 409);
  await until(() => !isRunning(pid));
  assert.equal(await other.call("echo", 2), 2);
});

Deno.test("a call is stopped at its deadline", ON_LINUX, async () => {
  await using jobs = new Jobs();
  using job = jobs.open(SPINNER);
  const pid = await job.call("pid");
  {
    using clock = fakeClock();
    const result = job.call("spin", "/dev/null").catch((error) => error);
    await clock.tickAsync(DEFAULT_TIMEOUT_MS);
    assert.match((await result).message, /took over 30 s and was stopped/);
  }
  await until(() => !isRunning(pid));
  using next = jobs.open(SPINNER);
  assert.equal(await next.call("echo", 1), 1);
});

Deno.test("a job that runs out of memory fails alone", async () => {
  await using jobs = new Jobs();
  using greedy = jobs.open(SPINNER, { timeoutMs: Infinity });
  using other = jobs.open(SPINNER);
  await other.call("pid");
  await assert.rejects(greedy.call("fillMemory"), { status: 413, message: /512 MiB of memory/ });
  assert.equal(await other.call("echo", 1), 1);
});

Deno.test("jobs share workers once the most are running", async () => {
  await using jobs = new Jobs();
  const many = Array.from({ length: 3 * MAX_WORKERS }, () => jobs.open(SPINNER));
  const pids = await Promise.all(many.map((job) => job.call("pid")));
  assert.equal(new Set(pids).size, MAX_WORKERS);
});

Deno.test("a busy worker does not outlive a killed service", ON_LINUX, async () => {
  using folder = tempDir();
  const script = `
    const { Jobs } = await import("${import.meta.resolve("../../../core/jobs/jobs.ts")}");
    await new Jobs().open("${SPINNER}").call("spin", "${folder.path}/pid");`;
  const parent = new Deno.Command(Deno.execPath(), { args: ["eval", script] }).spawn();
  const pid = await until(() => readAttribute(`${folder.path}/pid`));
  parent.kill("SIGKILL");
  await parent.status;
  await until(() => !isRunning(pid));
});

Deno.test("a worker starts on demand, and ends when idle", ON_LINUX, async () => {
  await using service = await spawnService();
  const hasWorker = () =>
    listFolder("/proc").some((pid) =>
      readAttribute(`/proc/${pid}/status`).includes(`PPid:\t${service.pid}\n`) &&
      readAttribute(`/proc/${pid}/cmdline`).includes("worker.ts")
    );
  const post = async (n) => {
    const path = "/api/plugins/stats-tally/tallies/t/values";
    assert.equal((await service.call("POST", path, Array(n).fill(1))).body.accepted, n);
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
