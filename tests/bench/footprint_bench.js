import { unpackDeb } from "../support/package.js";
import { percentile, report } from "./measure.js";
import { startServer } from "./servers.js";

/** V8 shrinks its heap once, about 30 s after the work stops. */
const SETTLE_MS = 45_000;
const IDLE_MS = 20_000;
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

const megabytes = (field) => ({ pid }) =>
  Number(RegExp(`${field}:\\s+(\\d+)`).exec(Deno.readTextFileSync(`/proc/${pid}/status`))[1]) /
  1024;
const cpuMs = ({ pid }) =>
  [...Deno.readDirSync(`/proc/${pid}/task`)]
    .map(({ name }) => parseInt(Deno.readTextFileSync(`/proc/${pid}/task/${name}/schedstat`)) / 1e6)
    .reduce((sum, ms) => sum + ms);

using unpacked = await unpackDeb();
const SERVERS = {
  "Node-RED": ["Node-RED"],
  "source": ["blinkbus"],
  "package": ["the Debian package", [unpacked.program, "start"]],
  "package with --realtime": ["the Debian package", [unpacked.program, "start", "--realtime"]],
};

function compare(work, unit, [theirs, ...ours], targets = []) {
  for (const [index, name] of Object.keys(SERVERS).slice(1).entries()) {
    const atMost = targets[index];
    report(`${work}, ${name}`, { unit, ours: ours[index], peer: "Node-RED", theirs, atMost });
  }
}

const starts = Object.keys(SERVERS).map(() => []);
for (let round = 0; round < 6; round++) {
  for (const [index, how] of Object.values(SERVERS).entries()) {
    await using server = await startServer(...how);
    if (round > 0) starts[index].push(server.startMs);
  }
}
compare("start to first answer", "ms", starts.map((ms) => percentile(ms, 0.5)), [0.4, 0.4, 0.4]);

await using held = new AsyncDisposableStack();
const servers = [];
for (const how of Object.values(SERVERS)) servers.push(held.use(await startServer(...how)));
await sleep(SETTLE_MS);
const before = servers.map(cpuMs);
await sleep(IDLE_MS);
const load = servers.map((server, index) =>
  Math.max(0, cpuMs(server) - before[index]) / IDLE_MS * 100
);
compare("idle memory", "MB", servers.map(megabytes("VmRSS")), [undefined, 0.75, 0.75]);
compare("of which not mapped from files", "MB", servers.map(megabytes("RssAnon")));
compare("idle CPU", "%", load);
console.log(`  idle CPU under 0.1%: ${Math.max(...load.slice(1)) < 0.1 ? "met" : "MISSED"}`);
