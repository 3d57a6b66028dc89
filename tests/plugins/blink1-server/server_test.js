import assert from "node:assert/strict";
import * as fc from "fast-check";
import blink1Server from "../../../plugins/blink1-server/mod.ts";
import { client, testService } from "../../support/service.js";
import { protocolTest } from "./protocol.js";

protocolTest("colours show on an RGB light and a lock light; off releases them", async (t) => {
  const { version: _, ...answer } = (await t.get("blue?bright=127")).body;
  assert.deepEqual(answer, {
    status: "blink1 set color #00007e",
    rgb: "#0000ff",
    millis: 0,
    time: 0,
    count: 0,
    ledn: 0,
    bright: 127,
  });
  assert.deepEqual(t.shown(), ["#00007e", true]);
  assert.equal((await t.get("lastColor")).body.lastColor, "#0000ff");
  for (const rgb of ["%23FF9900", "ff9900", "255,153,0", "0xff,0x99,0", "0xFF9900", "0Xff9900"]) {
    await t.get("green");
    await t.get(`fadeToRGB?rgb=${rgb}`);
    assert.deepEqual(t.shown(), ["#ff9900", true]);
  }
  await t.get("off");
  assert.deepEqual([t.shown(), t.core.lights.claimCount], [["#000000", false], 0]);
});

protocolTest(
  "a fade takes its time where the light can dim, and then needs no timer",
  async (t) => {
    await t.get("red");
    await t.get("fadeToRGB?rgb=0000ff&time=1.0&millis=5");
    t.clock.tick(480);
    assert.deepEqual(t.shown(), ["#800080", true]);
    t.clock.tick(520);
    assert.deepEqual([t.shown(), t.clock.countTimers()], [["#0000ff", true], 0]);
  },
);

protocolTest("blink flashes three times unless told otherwise", async (t) => {
  for (const [query, times] of [["", 3], ["?rgb=ff0000&count=5&millis=100", 5]]) {
    t.events.length = 0;
    await t.get(`blink${query}`);
    t.clock.runAll();
    const flashes = t.emitted("light.changed").filter(({ id, on }) =>
      on && id === "virtual/scroll"
    );
    assert.deepEqual([flashes.length, t.core.lights.claimCount], [times, 0]);
  }
});

protocolTest(
  "a pattern plays its repeats and keeps its last colour, or plays until stopped",
  async (t) => {
    await t.get("pattern/play?pattern=2,%23ff0000,0.2,0,%2000ff00,0.4,0");
    const colors = [150, 400, 200, 400, 5000].map((ms) => (t.clock.tick(ms), t.shown()[0]));
    assert.deepEqual(colors, ["#ff0000", "#00ff00", "#ff0000", "#00ff00", "#00ff00"]);
    await t.get("pattern/stop");
    assert.deepEqual(t.shown(), ["#00ff00", true]);

    await t.get("pattern/play?pattern=0,0000ff,0.5,0,000000,0.5,0");
    t.clock.jump(100_400);
    assert.deepEqual(t.shown(), ["#0000ff", true]);
    await t.get("pattern/stop");
    assert.deepEqual([t.shown(), t.clock.countTimers()], [["#000000", false], 0]);
  },
);

protocolTest("darkening one LED shows the other", async (t) => {
  for (const path of ["red?ledn=1", "blue?ledn=2", "off?ledn=2"]) await t.get(path);
  assert.deepEqual(t.shown(), ["#ff0000", true]);
});

protocolTest("id picks a light by index or serial number, real ones first", async (t) => {
  const details = { serial: "2000abcd" };
  t.core.devices.add("test", { id: "b", name: "b", kinds: ["light"], details })
    .addLight("rgb", { kind: "color", write() {} });
  const { body } = await t.get("id");
  assert.deepEqual(body.blink1_serialnums, ["2000ABCD", "00000001", "00000002"]);
  assert.equal(body.blink1_id, "2000ABCD00000000");
  await t.get("red?id=2000ABCD");
  await t.get("on?id=2");
  assert.deepEqual([t.light("b/rgb").color, ...t.shown()], ["#ff0000", "#000000", true]);
  assert.equal((await t.get("on?id=virtual/caps")).status, 404);
});

protocolTest("blink1_id picks a light too, also as /blink1/id gives it", async (t) => {
  await t.get("on?blink1_id=1&id=0");
  assert.deepEqual(t.shown(), ["#000000", true]);
  await t.get("off");
  await t.get(`red?blink1_id=${(await t.get("id")).body.blink1_id}`);
  assert.deepEqual(t.shown(), ["#ff0000", false]);
  assert.equal((await t.get("on?blink1_id=7")).status, 404);
});

protocolTest("blinkserver takes its time for a whole blink", async (t) => {
  const { body } = await t.get("blinkserver?rgb=00ff00&count=2&millis=400");
  assert.equal(body.status, "blink1 blinkserver");
  const colors = [150, 200, 200, 200, 200].map((ms) => (t.clock.tick(ms), t.shown()[0]));
  assert.deepEqual(colors, ["#00ff00", "#000000", "#00ff00", "#000000", "#000000"]);
  assert.equal(t.core.lights.claimCount, 0);
});

protocolTest("random shows count colours and keeps the last", async (t) => {
  assert.equal((await t.get("random?count=20&bright=128")).body.status, "blink1 random");
  const colors = Array.from({ length: 20 }, () => {
    t.clock.tick(90);
    const [color] = t.shown();
    t.clock.tick(10);
    return color;
  });
  assert.ok(new Set(colors).size > 10);
  for (const color of colors) assert.match(color, /^#([0-7].){3}$/);
  assert.deepEqual([t.shown()[0], t.clock.countTimers()], [colors.at(-1), 0]);
  assert.match((await t.get("random?count=256")).body.detail, /^count: .*255/);
});

protocolTest("the root says where the commands are", async (t) => {
  const { status, body } = await t.call("localhost")("GET", "/");
  assert.equal(status, 200);
  assert.match(body, /^\/blink1\/pattern\/play$/m);
});

protocolTest("web pages and foreign hosts are refused", async (t) => {
  for (
    const headers of [
      { origin: "https://example.com" },
      { "sec-fetch-site": "cross-site" },
      { "sec-fetch-site": "same-site" },
      { referer: "http://localhost:3000/" },
    ]
  ) assert.equal((await t.get("red", headers)).status, 403);
  assert.equal((await t.call("example.com:8934")("GET", "/blink1/red")).status, 403);
  assert.equal((await t.call("localhost")("GET", "/api/plugins")).status, 404);
  assert.equal(t.core.lights.claimCount, 0);
  assert.equal((await t.get("red", { "sec-fetch-site": "none" })).status, 200);
});

protocolTest("bad arguments are named, and no query breaks it", async (t) => {
  assert.match((await t.get("fadeToRGB?rgb=#ff0000")).body.detail, /^rgb: .*%23/);
  assert.match((await t.get("pattern/play?pattern=1,ff0000,x,0")).body.detail, /line 1: got "x"/);
  assert.match((await t.get("fadetorgb")).body.detail, /Did you mean "\/blink1\/fadeToRGB"/);

  const word = fc.oneof(fc.constantFrom("0", "1", "0.001", "-1", "1e9", "ff00ff", ""), fc.string());
  const value = fc.oneof(word, fc.array(word).map(String), fc.constant("0,ff0000,0,0,000000,0,9"));
  const query = fc.dictionary(
    fc.constantFrom(..."rgb time count id blink1_id ledn pattern pname".split(" ")),
    value,
  );
  const path = fc.constantFrom(
    ...["blink", "fadeToRGB", "pattern/play", "on", "", "random", "blinkserver"],
    ...["pattern/add", "pattern/del", "patterns", "servertickle/on"],
  );
  await fc.assert(
    fc.asyncProperty(path, query, async (path, query) => {
      const { status } = await t.get(`${path}?${new URLSearchParams(query)}`);
      t.clock.tick(50);
      assert.ok([200, 404, 422].includes(status));
      assert.match(t.shown()[0], /^#[0-9a-f]{6}$/);
    }),
    { seed: 8934, numRuns: 1100 },
  );
  assert.deepEqual(t.log, []);
});

Deno.test("it listens on its own port while it is on, and says when that is taken", async () => {
  await using service = await testService({ plugins: [blink1Server] });
  const taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = taken.addr;
  assert.match((await service.enable("blink1-server", { port })).error, /it is in use/);
  taken.close();

  await service.enable("blink1-server");
  await service.enable("blink1-server", { lights: ["num"] });
  const call = client(fetch, `http://127.0.0.1:${port}`);
  assert.equal((await call("GET", "/blink1/on")).status, 200);
  assert.equal(service.light("virtual/num").owner, "blink1-server");
  const head = await fetch(`http://127.0.0.1:${port}/blink1/off`, { method: "HEAD" });
  assert.deepEqual([head.status, service.light("virtual/num").owner], [200, null]);
  await call("GET", "/blink1/on");
  await service.call("POST", "/api/plugins/blink1-server/disable");
  assert.deepEqual([service.light("virtual/num").owner, service.log.length], [null, 1]);
  Deno.listen({ hostname: "127.0.0.1", port }).close();
});
