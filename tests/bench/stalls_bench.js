// The slowest key during each of the largest or most awkward requests that the limits allow.
import { randomBytes } from "node:crypto";
import { alert } from "../plugins/feeds/rig.js";
import { join, startBroker } from "../support/mosquitto.js";
import { client, TOKEN } from "../support/service.js";
import { held, startService } from "./key_rig.js";
import { percentile, report } from "./measure.js";

const LIMIT_MS = 20;
const MAPPER = "/api/plugins/input-mapper";
const TALLIES = "/api/plugins/stats-tally/tallies";
const FEEDS = "/api/plugins/feeds";
const DUMPER = "/api/plugins/base64-dumper";

await using _ = held;
const service = await startService();
const call = client(fetch, `http://127.0.0.1:${service.port}`, TOKEN);
service.warmUp();

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const save = (config) => ["PUT", `${MAPPER}/config`, JSON.stringify(config)];

async function saveMaskedWebhooks(round) {
  const webhook = (n) => ({
    type: "webhook",
    url: `http://127.0.0.1/api/webhook/secret${n}`,
    headers: { token: `secret${n}` },
  });
  const { body } = await call("PUT", `${MAPPER}/config`, {
    bindings: times(5000, (n) => ({ input: "F1", device: `pad${n}`, action: `a${n}` })),
    actions: Object.fromEntries(times(5000, (n) => [`a${n}`, { do: [webhook(n)] }])),
  });
  return save({ ...body.config, holdMs: 200 + round });
}

async function scrapeTallies(round) {
  if (round > 0) return ["GET", "/metrics"];
  for (let n = 0; n < 999; n++) {
    await call("POST", `${TALLIES}/t${n}/values`, times(200, Math.random));
  }
  return ["GET", "/metrics"];
}

const manyFields = () => Object.fromEntries(times(90_000, (n) => [`h${n.toString(36)}`, ""]));

async function deliver(preset, body) {
  // A signal would take over the light by which the keys are timed.
  const hook = { preset, secret: "benchmark", looks: { failed: false } };
  await call("PATCH", `${FEEDS}/config`, { hooks: { in: hook } });
  return ["POST", `${FEEDS}/hooks/in?token=benchmark`, JSON.stringify(body)];
}

function testManyHeaders() {
  const webhook = {
    type: "webhook",
    url: `http://127.0.0.1:${service.port}/`,
    headers: manyFields(),
  };
  return ["POST", `${MAPPER}/test`, JSON.stringify({ name: "a", action: { do: [webhook] } })];
}

let broker;

async function joinBroker() {
  broker ??= held.use(await startBroker());
  await join({ call }, broker, {
    node: "bench",
    homeAssistant: true,
    receive: [{ node: "*", types: ["user.*"] }],
  });
}

async function syncHomeAssistant(round) {
  await joinBroker();
  await call("PUT", `${MAPPER}/config`, {
    actions: Object.fromEntries(times(1000, (n) => [`a${round}-${n}`, {}])),
  });
}

async function sendLargeMessage() {
  await joinBroker();
  const sender = await broker.watch("none");
  await sender.send("blinkbus/other/events/user.alerts", {
    payload: times(5000, (n) => alert(`a${n}`, 1)),
  }, { qos: 0 });
}

/** Times the keys of the next second, for work that goes on without a request. */
function keysOfOneSecond() {
  const end = performance.now() + 1000;
  const keys = [];
  while (performance.now() < end) keys.push(service.time());
  return { keys };
}

const REQUESTS = {
  "8,000 % signs to decode": () => ["POST", `${DUMPER}/decode`, "%".repeat(8000)],
  "4,000 Cyrillic letters to decode": () => ["POST", `${DUMPER}/decode`, "ж".repeat(4000)],
  "a 32 MiB dump": () => ["POST", `${DUMPER}/dump`, randomBytes(32 << 20).toString("base64")],
  "an import of 1 MiB of blank lines":
    () => ["POST", `${MAPPER}/import`, `${"\n".repeat(1 << 20)}[main]\na = b\n`],
  "an import of nested overload(":
    () => ["POST", `${MAPPER}/import`, `[main]\na = ${"overload(a, ".repeat(80_000)}`],
  "a save of 1,000 bindings": (round) =>
    save({
      bindings: times(1000, (n) => (
        { input: `ctrl+F${n % 20 + 1}`, layer: `l${n / 20 | 0}`, action: `a${n}-${round}` }
      )),
    }),
  "a save of one key in 10,000 applications": (round) =>
    save({
      bindings: times(10_000, (n) => ({ input: "F1", app: `app${n}`, action: `a${n}-${round}` })),
    }),
  "a save of 5,000 masked webhooks": saveMaskedWebhooks,
  "16 MiB of nested JSON": () => ["POST", `${TALLIES}/big/values`, `{"values":${"[".repeat(16e6)}`],
  "a 16 MiB upload": () => ["POST", `${TALLIES}/big/values`, times(8e5, Math.random).join("\n")],
  "a scrape of 1,000 tallies": scrapeTallies,
  "a delivery of 4,000 new alerts": (round) =>
    deliver("alertmanager", { alerts: times(4000, (n) => alert(`a${round}-${n}`, 1)) }),
  "a delivery of 90,000 fields": () =>
    deliver("alertmanager", { alerts: [{ status: "firing", labels: manyFields() }] }),
  "a mapper test with 90,000 headers": testManyHeaders,
  "a mapper simulation with 90,000 config keys":
    () => ["POST", `${MAPPER}/simulate`, JSON.stringify({ config: manyFields(), input: "a" })],
  "a batch of 1,000 events": () => [
    "POST",
    "/api/events",
    JSON.stringify(
      times(1000, (n) => ({ type: "user.alert", payload: times(4, () => alert(`a${n}`, 1)) })),
    ),
  ],
  "a Home Assistant sync of 1,000 actions": syncHomeAssistant,
  "an MQTT message of nearly 1 MiB": sendLargeMessage,
};

// An argument selects the cases whose names match it.
const selected = new RegExp(Deno.args[0] ?? "");
for (const [work, request] of Object.entries(REQUESTS)) {
  if (!selected.test(work)) continue;
  const waits = [];
  for (let round = 0; round < 5; round++) {
    const next = await request(round);
    const { keys } = next ? await service.during(...next) : keysOfOneSecond();
    waits.push(Math.max(...keys) / 1000);
  }
  const ours = percentile(waits, 0.5);
  report(`slowest key behind ${work}`, {
    unit: "ms",
    ours,
    peer: "limit",
    theirs: LIMIT_MS,
    atMost: 1,
  });
  console.log(`    in the worst of five rounds: ${Math.max(...waits).toFixed(0)} ms`);
}
