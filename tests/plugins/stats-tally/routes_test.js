import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawnService, tempDir } from "../../support/process.js";
import { BASE, near, tallyService } from "./support.js";

const counting = (count) => Array.from({ length: count }, (_, index) => index);

async function refused(answer, status, detail) {
  const { body } = await answer;
  assert.equal(body.status, status, body.detail);
  assert.match(body.detail, detail);
}

Deno.test("a tally is created, read, merged, reset and deleted", async () => {
  await using service = await tallyService();
  assert.equal((await service.post("a", { values: [1, 2] })).body.accepted, 2);
  await service.post("b", "[3, 4]");
  await service.act("a", "merge", { from: "b" });
  const a = await service.read("a", "?quantiles=0.5,1&cumulative=1&side=left");
  assert.deepEqual(
    [a.kind, a.n, a.sampleMean, a.exact, a.quantiles, a.cumulativeProbabilities],
    ["plain", 4, 2.5, true, { 0.5: 2.5, 1: 4 }, { 1: 0.25 }],
  );
  assert.equal(a.confidenceInterval[1], 2.5);
  assert.deepEqual(await service.read("b", "/chart"), {
    histogram: { start: 3, width: 0.1, bins: [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1] },
    trend: { span: 1, points: [3, 4] },
  });
  const { body } = await service.act("a", "reset");
  assert.deepEqual([body.n, body.sum, body.min, body.confidenceInterval], [0, 0, null, null]);
  assert.equal((await service.remove("a")).status, 204);
  await refused(service.remove("a"), 404, /no tally "a"/);
});

Deno.test("a refused batch changes nothing, and creates nothing", async () => {
  await using service = await tallyService();
  await service.post("t", { values: [1, 2], timestamps: [10, 20] });
  const before = (await service.call("GET", `${BASE}/tallies`)).body.map(({ name }) => name);
  const stored = service.state.get("tally/t");
  const late = { values: counting(5000), timestamps: counting(5000).with(4096, 0) };
  for (
    const [name, body, status, detail] of [
      ["t", { values: [1] }, 422, /is timestamp-weighted and takes \{values, timestamps\}/],
      ["t", { values: [1, 1], timestamps: [19, 30] }, 422, /timestamps\[0\]: got 19.*backwards/],
      ["u", late, 422, /timestamps\[4096\]: got 0, expected 4095 or later/],
      ["u", { values: [1, null] }, 422, /values\[1\]: got null/],
      ["u", '{"values": [1e999]}', 422, /values\[0\]/],
      ["u", { values: [1], weights: [] }, 422, /one per value/],
      ["u", { values: [1], weights: [1], timestamps: [1] }, 422, /not both/],
      ["u", { value: [1] }, 422, /Did you mean "values"/],
      ["u", '{"values": [1,', 400, /not valid JSON/],
      ["u", " ", 400, /empty/],
      ["u", "1\n2\nx", 422, /Line 3.*\?lenient=true/],
      ["u", new Uint8Array((16 << 20) + 1), 413, /limit/],
      ["bus.key-hold", "1", 422, /Choose another name/],
      ["a\nb", "1", 422, /control characters/],
    ]
  ) await refused(service.post(name, body), status, detail);
  assert.deepEqual(
    (await service.call("GET", `${BASE}/tallies`)).body.map(({ name }) => name),
    before,
  );
  assert.deepEqual(service.state.get("tally/t"), stored);
  assert.equal((await service.read("t")).lastValue, 2);
});

Deno.test("values after the end are reported as ignored", async () => {
  await using service = await tallyService();
  await service.post("t", { values: [3], timestamps: [0] });
  await service.act("t", "end", { timestamp: 2 });
  const { body } = await service.post("t", { values: [9, 9], timestamps: [5, 6] });
  assert.deepEqual([body.accepted, body.weightedSum, body.active], [0, 6, false]);
  assert.match(body.notes[0], /ignored/);
});

Deno.test("CSV is read in any encoding", async () => {
  await using service = await tallyService();
  const text = `${"é".repeat(200_000)}\r\ndía;año\r\n1;1.000,5\r\n2;2,5\r\n`;
  const files = [
    `\ufeff${text}`,
    Buffer.from(text, "latin1"),
    Buffer.from(`\ufeff${text}`, "utf16le"),
  ];
  for (const [index, file] of files.entries()) {
    assert.equal((await service.post(`t${index}`, file, "?column=año")).body.sum, 1003);
  }
});

Deno.test("uploads that overlap lose nothing, and let other work through", async () => {
  await using service = await tallyService();
  const order = [];
  await Promise.all([
    service.post("t", counting(100_000).join("\n")).then(() => order.push("large")),
    service.post("t", { values: counting(100_000) }).then(() => order.push("large")),
    service.post("t", "7").then(() => order.push("small")),
  ]);
  assert.equal(order[0], "small");
  assert.equal((await service.read("t")).sum, 99_999 * 100_000 + 7);
});

Deno.test("an upload is refused if the plugin stops before it ends", async () => {
  await using service = await tallyService();
  const asked = Promise.withResolvers();
  const body = new ReadableStream({ pull: asked.resolve }, { highWaterMark: 0 });
  const answer = service.post("t", body);
  const sender = await asked.promise;
  await service.enable("stats-tally", { pauseMs: 1000 });
  sender.enqueue(Buffer.from("1"));
  sender.close();
  await refused(answer, 409, /kept none/);
  assert.equal(service.state.get("tally/t"), undefined);
});

Deno.test("the number of tallies is limited", async () => {
  await using service = await tallyService();
  for (const index of counting(1000)) await service.post(`t${index}`, "[]");
  await refused(service.post("more", "1"), 422, /limit is 1000 tallies/);
  assert.equal((await service.post("t0", "1")).status, 200);
});

Deno.test("a name stays text in the metrics and the reports", async () => {
  await using service = await tallyService();
  for (const name of ['=a"b\\c/d%', "__proto__"]) await service.post(name, "1\n3");
  await service.post("w", { values: [2, 6], weights: [1, 3] });
  const lines = (await service.call("GET", "/metrics")).body.split("\n");
  for (
    const line of [
      String.raw`blinkbus_tally{name="=a\"b\\c/d%",quantile="0.5"} 2`,
      'blinkbus_tally_count{name="__proto__"} 2',
      'blinkbus_tally_mean{name="w"} 5',
      'blinkbus_tally_mean{name="bus.key-hold"} NaN',
      'blinkbus_plugin_state{plugin="stats-tally",state="running"} 1',
    ]
  ) assert.ok(lines.includes(line), line);
  assert.equal(
    (await service.call("GET", "/metrics", undefined, { authorization: "" })).status,
    401,
  );
  const report = async (format) =>
    (await service.call("GET", `${BASE}/report?format=${format}`)).body;
  assert.ok((await report("csv")).includes(`\r\n"'=a""b\\c/d%","plain",,2,2,`));
  assert.match(await report("text"), /\| __proto__ +\| 2 \| +2 \|/);
});

Deno.test("posted values survive kill -9", async () => {
  using dataDir = tempDir();
  const path = `${BASE}/tallies/t`;
  await using first = await spawnService({ dataDir: dataDir.path });
  await first.call("POST", `${path}/values`, { values: counting(20_000).map((n) => n - 5000) });
  const before = (await first.call("GET", path)).body;
  await first.stop("SIGKILL");
  await using second = await spawnService({ dataDir: dataDir.path });
  assert.deepEqual((await second.call("GET", path)).body, before);
});

Deno.test("version 1 of the stored form is read, and a later one is left alone", async () => {
  await using service = await tallyService();
  const moments = { n: 20_000, min: -1, max: 100, sum: 1e6, mean: 50, m2: 2e6, m3: 0, m4: null };
  const sketch = { negative: [[0, 1]], zero: 1, positive: [[198, 19_997], [233, 1]] };
  const stored = (kind, state) => ({ version: 1, kind, state, recent: [] });
  service.state.set("tally/big", stored("plain", { ...moments, distribution: sketch }));
  service.state.set(
    "tally/timed",
    stored("timestamp-weighted", {
      ...{ active: true, lastTimestamp: 4, lastValue: 7, weight: 4, squaredWeight: 10 },
      ...{ n: 2, min: 2, max: 6, sum: 20, mean: 5, m2: 12 },
      distribution: { values: [2, 6], weights: [1, 3] },
    }),
  );
  await service.call("POST", `${BASE}/disable`);
  service.state.set("counts/events", { "user.old": 3 });
  await service.call("POST", `${BASE}/enable`);
  const big = await service.read("big");
  near(big.quantiles[0.5], 50, 0.5);
  assert.deepEqual([big.populationStDev, big.sampleKurtosis], [10, null]);
  assert.equal((await service.act("timed", "end", { timestamp: 5 })).body.weightedSum, 27);
  assert.equal((await service.counts()).events["user.old"], 3);

  await service.call("POST", `${BASE}/disable`);
  service.state.set("tally/big", { version: 2 });
  await service.call("POST", `${BASE}/enable`);
  assert.match((await service.call("GET", BASE)).body.error, /"big" was stored by a newer/);
  assert.deepEqual(service.state.get("tally/big"), { version: 2 });
});
