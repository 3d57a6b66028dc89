import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { encodeReport, EV_KEY } from "../../plugins/evdev/device/records.ts";
import { tempDir } from "../support/process.js";
import { client, TOKEN } from "../support/service.js";
import { percentile, report } from "./measure.js";

/** About an hour's typing, after which V8 has compiled the path of a key. */
const WARM_UP_KEYS = 15_000;
const KEYBOARD = "keyboard";
const ROUNDS = 30;
const KEYS_A_ROUND = 50;
const [PRESS, RELEASE] = [1, 0].map((value) => encodeReport([EV_KEY, 30, value]));
const never = new Int32Array(new SharedArrayBuffer(4));
const rest = () => Atomics.wait(never, 0, 0, 0.5);

await using held = new AsyncDisposableStack();
const folder = held.use(tempDir()).path;

function spawn(program, args) {
  const child = new Deno.Command(program, { args, stdout: "piped", detached: true }).spawn();
  held.defer(() => (Deno.kill(-child.pid, "SIGKILL"), child.status));
  return child;
}

/** Starts a relay between two new FIFOs. `time` gives the microseconds from a press to its answer. */
function relay(name, program, args, { echoes = true } = {}) {
  const paths = ["in", "out"].map((end) => `${folder}/${name}.${end}`);
  new Deno.Command("mkfifo", { args: paths }).outputSync();
  const [keys, lights] = paths.map((path) => Deno.openSync(path, { read: true, write: true }));
  const child = spawn(program, [...args, ...paths, Deno.makeTempDirSync({ dir: folder })]);
  const answer = new Uint8Array(PRESS.length);
  function time(pause) {
    const start = performance.now();
    keys.writeSync(PRESS);
    lights.readSync(answer);
    const elapsed = performance.now() - start;
    pause();
    keys.writeSync(RELEASE);
    if (echoes) lights.readSync(answer);
    pause();
    return elapsed * 1000;
  }
  function warmUp() {
    for (let count = 0; count < WARM_UP_KEYS; count++) time(() => {});
  }
  return { child, warmUp, time: () => time(rest) };
}

const script = (name) => ["run", "-A", `${import.meta.dirname}/relays/${name}.js`];
const cat = relay("cat", "sh", ["-c", 'exec cat <"$0" >"$1"']);
const bare = relay("bare", Deno.execPath(), script("bare"));
const ours = relay("ours", Deno.execPath(), script("service"), { echoes: false });
const portOf = async ({ child }) =>
  parseInt(new TextDecoder().decode((await child.stdout.getReader().read()).value));
const port = await portOf(ours);

/** A percentile of each relay. They take turns, so that a change in load falls on all of them. */
function percentiles(fraction, rounds, ...relays) {
  const samples = relays.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, { time }] of relays.entries()) {
      samples[index].push(...Array.from({ length: KEYS_A_ROUND }, time));
    }
  }
  return samples.map((times) => percentile(times, fraction));
}
const medians = (...relays) => percentiles(0.5, ROUNDS, ...relays);
const compare = (work, peer, [ours, theirs], atMost) =>
  report(work, { unit: "µs", ours, peer, theirs, atMost });

compare("key to light, first keys, p50", "bare Deno relay", medians(ours, bare));
for (const { warmUp } of [ours, bare]) warmUp();
const [oursUs, bareUs, catUs] = medians(ours, bare, cat);
compare("key to light, p50", "bare Deno relay", [oursUs, bareUs], 1.5);
compare("key to light, p50", "cat", [oursUs, catUs]);

/** Makes a request while keys come, or with `quiet` while none do. Gives its time and theirs. */
async function during(method, path, body, { quiet = false } = {}) {
  const done = `${folder}/done`;
  if (body) Deno.writeTextFileSync(`${folder}/body`, body);
  // The client yields the processor to the keys, as one on another machine would.
  const curl = `nice -n 19 curl -sS -o /dev/null -w '%{http_code} %{time_total}' -X ${method} ` +
    `-H 'Authorization: Bearer ${TOKEN}' ${body ? `-T ${folder}/body` : ""} ` +
    `'http://127.0.0.1:${port}${path}'; : >${done}`;
  const child = new Deno.Command("sh", { args: ["-c", curl], stdout: "piped" }).spawn();
  const keys = [];
  while (!quiet && !existsSync(done)) keys.push(ours.time());
  const [status, seconds] = new TextDecoder().decode((await child.output()).stdout).split(" ");
  Deno.removeSync(done);
  if (!/^(200|202|400|422)$/.test(status)) throw new Error(`${path} answered ${status}`);
  return { ms: seconds * 1000, keys };
}

/** The median of five rounds of `measure`. */
async function typical(measure) {
  const figures = [];
  for (let round = 0; round < 5; round++) figures.push(await measure(round));
  return percentile(figures, 0.5);
}

const dump = ["POST", "/api/plugins/base64-dumper/dump", randomBytes(32 << 20).toString("base64")];
const busy = [];
report("a 32 MiB dump under constant typing", {
  unit: "ms",
  ours: await typical(async () => {
    const { ms, keys } = await during(...dump);
    busy.push(...keys);
    return ms;
  }),
  peer: "idle",
  theirs: await typical(async () => (await during(...dump, { quiet: true })).ms),
  atMost: 2,
});
const idle = Array.from({ length: Math.min(busy.length, 6000) }, ours.time);
const tails = [busy, idle].map((times) => percentile(times, 0.99));
compare("key to light during a 32 MiB dump, p99", "idle", tails, 3);
compare("key to light during a 32 MiB dump, p99", "limit", [tails[0], 2000], 1);

const tallies = "/api/plugins/stats-tally/tallies";
const call = client(fetch, `http://127.0.0.1:${port}`, TOKEN);
const numbers = (length) => Array.from({ length }, Math.random);
for (let n = 0; n < 999; n++) await call("POST", `${tallies}/t${n}/values`, numbers(200));
const bindings = (round) =>
  Array.from({ length: 1000 }, (_, n) => (
    { input: `ctrl+F${n % 20 + 1}`, layer: `l${n / 20 | 0}`, action: `a${n}-${round}` }
  ));
for (
  const [work, request] of Object.entries({
    "16 MiB of nested JSON":
      () => ["POST", `${tallies}/big/values`, `{"values":${"[".repeat(16e6)}`],
    "a 16 MiB upload": () => ["POST", `${tallies}/big/values`, numbers(8e5).join("\n")],
    "a save of 1,000 bindings": (round) => [
      "PUT",
      "/api/plugins/input-mapper/config",
      JSON.stringify({ bindings: bindings(round) }),
    ],
    "a scrape of 1,000 tallies": () => ["GET", "/metrics"],
    "a 32 MiB dump": () => dump,
    "8,000 % signs to decode":
      () => ["POST", "/api/plugins/base64-dumper/decode", "%".repeat(8000)],
    "1,000 data.base64 events": () => [
      "POST",
      "/api/events",
      JSON.stringify(
        Array(1000).fill({ type: "data.base64", payload: { base64: "%".repeat(100) } }),
      ),
    ],
    "4 KiB of CSV with open quotes":
      () => ["POST", `${tallies}/big/values`, `"${'","1\n'.repeat(800)}`],
  })
) {
  const waits = [];
  for (let round = 0; round < 5; round++) {
    waits.push(Math.max(...(await during(...request(round))).keys) / 1000);
  }
  const ours = percentile(waits, 0.5);
  report(`slowest key behind ${work}`, { unit: "ms", ours, peer: "limit", theirs: 20, atMost: 1 });
  console.log(`    in the worst of five rounds: ${Math.max(...waits).toFixed(0)} ms`);
}
await call("PUT", "/api/plugins/input-mapper/config", {});

const mappers = [];
for (const bindings of [[], [{ input: "a", action: "b" }]]) {
  const mapper = relay(`mapper${bindings.length}`, Deno.execPath(), [
    ...script("service"),
    "--grab",
  ]);
  const configure = client(fetch, `http://127.0.0.1:${await portOf(mapper)}`, TOKEN);
  await configure("PUT", "/api/plugins/input-mapper/config", {
    bindings,
    actions: { b: { do: [{ type: "keys", keys: "b" }] } },
    grab: { [KEYBOARD]: {} },
  });
  await new Promise((resolve) => setTimeout(resolve, 1500));
  mapper.warmUp();
  mappers.push(mapper);
}
const [passedUs, remappedUs, relayUs] = percentiles(0.5, 3 * ROUNDS, ...mappers, bare);
compare("a passed key, record in to record out, p50", "bare Deno relay", [passedUs, relayUs], 1.5);
compare("a remapped key, the same", "bare Deno relay", [remappedUs, relayUs], 1.5);

// The typist has the highest priority, as a keyboard's interrupt does. Children start without it.
if (
  new Deno.Command("chrt", { args: ["-R", "-f", "-p", "3", String(Deno.pid)] }).outputSync().success
) {
  const urgentCat = relay("rt-cat", "chrt", ["-f", "2", "sh", "-c", 'exec cat <"$0" >"$1"']);
  const urgent = relay("rt", Deno.execPath(), [...script("service"), "--realtime"], {
    echoes: false,
  });
  await portOf(urgent);
  urgent.warmUp();
  for (let count = 0; count < 4; count++) spawn("sh", ["-c", "while :; do :; done"]);
  const [urgentUs, plainUs, urgentCatUs] = percentiles(0.99, 100, urgent, ours, urgentCat);
  compare("key to light beside 4 busy loops, p99", "real-time cat", [urgentUs, urgentCatUs], 5);
  compare("the same without --realtime", "real-time cat", [plainUs, urgentCatUs]);
} else console.log("  beside 4 busy loops: skipped, as a real-time priority needs root");
