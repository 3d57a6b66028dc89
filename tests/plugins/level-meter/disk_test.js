import assert from "node:assert/strict";
import { diskSampler } from "../../../plugins/level-meter/disk.ts";
import levelMeter from "../../../plugins/level-meter/mod.ts";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { fakeClock, until } from "../../support/wait.js";

const PATH = "/api/plugins/level-meter";
const BLOCKS = { blocks: 1000, bfree: 400, bavail: 200 };

Deno.test("as in df, the blocks kept for root count as neither used nor free", async () => {
  assert.equal(await diskSampler("/", () => Promise.resolve(BLOCKS))(), 75);
});

Deno.test("a path that cannot be measured is named, with the cause", async () => {
  await assert.rejects(diskSampler("~/films"), /"~\/films".*full path/);
  await assert.rejects(diskSampler(`${import.meta.filename}/x`), /there is no such file or folder/);
  const empty = () => Promise.resolve({ blocks: 0, bfree: 0, bavail: 0 });
  await assert.rejects(diskSampler("/proc", empty), /"\/proc".*has no size/);
  const denied = () => Promise.reject(new Error("permission denied"));
  await assert.rejects(diskSampler("/root/x", denied), /"\/root\/x": permission denied/);
});

Deno.test("a file system that hangs is asked once, and reported until it answers", async () => {
  using clock = fakeClock();
  const asked = [];
  const sample = diskSampler("/mnt", () => new Promise((resolve) => asked.push(resolve)));
  const first = sample();
  assert.equal(await sample(), undefined);
  clock.tick(5000);
  await assert.rejects(sample, /"\/mnt".*not answered for 5 s/);
  assert.equal(asked.length, 1);
  asked[0](BLOCKS);
  assert.equal(await first, 75);
  sample();
  assert.equal(asked.length, 2);
});

Deno.test("the meter has a notice while its path is missing, and then a reading", async () => {
  using dir = tempDir();
  await using service = await testService({ plugins: [levelMeter] });
  const notice = async () => (await service.call("GET", PATH)).body.notice;
  const path = `${dir.path}/later`;
  await service.enable("level-meter", { source: "disk", path, intervalMs: 100 });
  assert.match(await until(notice), /later": there is no such file or folder. .*"path"/);
  Deno.mkdirSync(path);
  await until(async () => !await notice());
  const { value, unit } = (await service.call("GET", `${PATH}/reading`)).body;
  assert.ok(typeof value === "number" && value >= 0 && value <= 100 && unit === "%", `${value}`);
});
