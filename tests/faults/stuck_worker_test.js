import assert from "node:assert/strict";
import { listFolder, readAttribute } from "../../core/util/files.ts";
import { spawnService } from "../support/process.js";
import { until } from "../support/wait.js";

const MAPPER = "/api/plugins/input-mapper";
const FILE = "[main]\na = b\n";

const workersOf = ({ pid }) =>
  listFolder("/proc").filter((child) =>
    readAttribute(`/proc/${child}/status`).includes(`PPid:\t${pid}\n`) &&
    readAttribute(`/proc/${child}/cmdline`).includes("worker.ts")
  );

/** Starts an import that never finishes, by freezing the service's idle workers first. */
async function startStuckImport(service) {
  await service.call("POST", `${MAPPER}/import`, FILE);
  const workers = workersOf(service);
  for (const pid of workers) Deno.kill(Number(pid), "SIGSTOP");
  const bytesWritten = () =>
    Number(/wchar: (\d+)/.exec(readAttribute(`/proc/${service.pid}/io`))[1]);
  const before = bytesWritten();
  const answer = service.call("POST", `${MAPPER}/import`, FILE + "\n".repeat(50_000));
  await until(() => bytesWritten() > before + 50_000);
  return { answer, workers };
}

Deno.test("a stuck import holds up no pause, backup, disable or stop", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  await using service = await spawnService();
  const first = await startStuckImport(service);
  assert.equal((await service.call("PATCH", `${MAPPER}/config`, { paused: true })).status, 200);
  assert.equal((await service.call("GET", "/api/backup")).status, 200);
  assert.equal((await service.call("POST", `${MAPPER}/disable`)).status, 200);
  assert.match((await first.answer).body.detail, /cancelled/);

  await service.call("POST", `${MAPPER}/enable`);
  const second = await startStuckImport(service);
  second.answer.catch(() => {});
  assert.equal((await service.stop()).code, 0);
  const workers = [...first.workers, ...second.workers];
  assert.deepEqual(workers.filter((pid) => readAttribute(`/proc/${pid}/cmdline`)), []);
});
