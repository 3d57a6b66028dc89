import { randomBytes } from "node:crypto";
import { client, TOKEN } from "../support/service.js";
import { held, portOf, relay, script, spawn, startService } from "./key_rig.js";
import { percentile, report } from "./measure.js";

const KEYBOARD = "keyboard";
const ROUNDS = 30;
const KEYS_A_ROUND = 50;

await using _ = held;
const cat = relay("cat", "sh", ["-c", 'exec cat <"$0" >"$1"']);
const bare = relay("bare", Deno.execPath(), script("bare"));
const ours = await startService();
const { during } = ours;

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
