import assert from "node:assert/strict";
import { protocolTest } from "./protocol.js";

const GREEN = "1,00FF00,0.1,0";
const add = (t, pname, pattern = GREEN) =>
  t.get(`pattern/add?${new URLSearchParams({ pname, pattern })}`);
const listed = async (t) =>
  new Map((await t.get("patterns")).body.patterns.map(({ name, pattern }) => [name, pattern]));

protocolTest("every built-in pattern is listed, and plays to its end", async (t) => {
  const patterns = await listed(t);
  assert.equal(patterns.size, 29);
  assert.equal(patterns.get("nightfall"), "1,#001980,1,0,#000000,10,0");
  assert.match(patterns.get("emergency"), /^3,#ff7c01,0,2,#732f00,0\.1,0,/);
  assert.deepEqual((await t.get("pattern/")).body, (await t.get("patterns")).body);
  assert.deepEqual((await t.get("pattern/dump")).body.pattern_dump, Object.fromEntries(patterns));
  for (const [name, text] of patterns) {
    assert.equal((await t.get(`pattern/play?pname=${name}`)).body.status, "blink1 pattern play");
    t.clock.jump(60_000);
    assert.deepEqual([t.shown()[0], t.clock.countTimers()], [text.split(",").at(-3), 0], name);
  }
});

protocolTest("a named pattern takes count, and is echoed with two decimals", async (t) => {
  assert.partialDeepStrictEqual((await t.get("pattern/play?pname=blue+flash&count=2")).body, {
    pname: "blue flash",
    count: 2,
    pattern: "9,#0000ff,0.50,0,#000000,0.50,0",
  });
  t.clock.tick(1400);
  assert.equal(t.shown()[0], "#0000ff");
  t.clock.tick(600);
  assert.equal(t.core.lights.claimCount, 0);
});

protocolTest("pname wins over pattern, unless there is no pattern of that name", async (t) => {
  const played = async (name) =>
    (await t.get(`pattern/play?pname=${name}&pattern=${GREEN}`)).body.pattern;
  assert.equal(await played("off"), "1,#000000,0.10,0");
  assert.equal(await played("other"), "1,#00ff00,0.10,0");
});

protocolTest("an added pattern outlasts a restart, until it is deleted", async (t) => {
  for (const name of ["build ok", "__proto__", "<b>é\0"]) {
    assert.equal((await add(t, name)).body.status, "blink1 pattern add");
    await t.get("off");
    await t.core.host.get("blink1-server").setEnabled(false);
    await t.enable("blink1-server");
    assert.equal((await listed(t)).get(name), GREEN);
    const query = new URLSearchParams({ pname: name });
    await t.get(`pattern/play?${query}`);
    t.clock.runAll();
    assert.equal(t.shown()[0], "#00ff00");
    assert.equal((await t.get(`pattern/del?${query}`)).body.status, "blink1 pattern del");
    assert.equal((await listed(t)).has(name), false);
  }
});

protocolTest("a built-in pattern can be replaced, and deleting brings it back", async (t) => {
  const before = await listed(t);
  await add(t, "dawn");
  assert.equal((await listed(t)).get("dawn"), GREEN);
  await t.get("pattern/del?pname=dawn");
  assert.match((await t.get("pattern/del?pname=dawn")).body.status, /error: "dawn" is built in/);
  assert.deepEqual(await listed(t), before);
});

protocolTest("a missing or unknown name is a 200 whose status has the error", async (t) => {
  for (
    const [path, reason] of [
      ["pattern/play?pname=policecra", /error: .*"policecra".*Did you mean "policecar"/],
      ["pattern/add?pname=a", /error: .*"pattern"/],
      [`pattern/add?pattern=${GREEN}`, /error: .*"pname"/],
      ["pattern/del", /error: .*"pname"/],
    ]
  ) {
    const { status, body } = await t.get(path);
    assert.equal(status, 200);
    assert.match(body.status, reason);
  }
  assert.deepEqual([(await listed(t)).size, t.core.lights.claimCount], [29, 0]);
});

protocolTest("added patterns are checked, and limited in size and number", async (t) => {
  assert.match((await add(t, "a", "1,red,1,0")).body.detail, /line 1: got "red"/);
  assert.match((await add(t, "a".repeat(101))).body.detail, /^pname: .*100 characters/);
  assert.match((await add(t, "a", "0".repeat(1000) + GREEN)).body.detail, /1000 characters/);
  for (let index = 0; index < 100; index++) await add(t, `p${index}`);
  const { status, body } = await add(t, "one more");
  assert.equal(status, 422);
  assert.match(body.detail, /100 patterns.*pattern\/del/);
  assert.equal((await add(t, "p7")).status, 200);
  assert.equal((await listed(t)).size, 129);
});

protocolTest("a light that is no longer tickled flashes red until it is", async (t) => {
  await t.get("green");
  assert.partialDeepStrictEqual((await t.get("servertickle/on")).body, { on: "1", millis: 2000 });
  t.clock.tick(1900);
  await t.get("servertickle/on");
  t.clock.tick(1900);
  assert.equal(t.core.lights.claimCount, 0);
  t.clock.tick(20_500);
  assert.deepEqual(t.shown(), ["#ff0000", true]);
  await t.get("servertickle/on");
  assert.equal((await t.get("servertickle/off")).body.on, "0");
  assert.deepEqual([t.core.lights.claimCount, t.clock.countTimers()], [0, 0]);
});

protocolTest("a tickle's timeout plays the pattern that the light played last", async (t) => {
  await t.get("pattern/play?pname=blue+flash&id=0");
  await t.get("servertickle/on?time=1&id=0");
  t.clock.tick(1400);
  assert.deepEqual(t.shown(), ["#0000ff", false]);
});
