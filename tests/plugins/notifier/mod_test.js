import assert from "node:assert/strict";
import { MAX_SIGNALS } from "../../../plugins/notifier/signal_stack.ts";
import notifier from "../../../plugins/notifier/mod.ts";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

const SIGNALS = "/api/plugins/notifier/signals";

function notifierTest(name, test) {
  Deno.test(name, async () => {
    using clock = fakeClock();
    await using service = await testService({ plugins: [notifier] });
    await test({
      ...service,
      clock,
      async show(pattern, more) {
        const { status, body } = await service.call("POST", SIGNALS, { pattern, ...more });
        assert.equal(status, 201, body.detail);
        return body.id;
      },
      list: async () => (await service.call("GET", SIGNALS)).body,
      row: () =>
        ["num", "caps", "scroll"].map((name) => +service.light(`virtual/${name}`).on).join(""),
      color: () => service.light("virtual/rgb").color,
      post: (type, payload) => service.core.bus.emit(type, payload),
    });
  });
}

notifierTest(
  "a signal shows on the lock and RGB lights, and then the lock state returns",
  async (t) => {
    t.key("CapsLock", true);
    const id = await t.show("spin", { color: "#ff8800" });
    assert.deepEqual([t.row(), t.color()], ["100", "#ff8800"]);
    t.clock.tick(300);
    assert.deepEqual([t.row(), t.light("virtual/rgb").level], ["001", 0.15]);
    assert.equal((await t.call("DELETE", `${SIGNALS}/${id}`)).status, 204);
    assert.deepEqual([t.row(), t.color(), t.clock.countTimers()], ["010", "#000000", 0]);
    assert.equal((await t.call("DELETE", `${SIGNALS}/${id}`)).status, 404);
  },
);

notifierTest("a covered signal needs no timer, and resumes at the right frame", async (t) => {
  await t.show("spin", { lights: ["virtual/num", "caps", "scroll"] });
  await t.show("on", { priority: 60, key: "top" });
  await t.show("off", { priority: 40 });
  assert.equal(t.clock.countTimers(), 0);
  assert.deepEqual((await t.list()).map(({ pattern, covered }) => [pattern, covered]), [
    ["on", false],
    ["spin", true],
    ["off", true],
  ]);
  t.clock.tick(160);
  t.events.length = 0;
  await t.call("DELETE", `${SIGNALS}/top`);
  assert.equal(t.row(), "010");
  assert.equal(t.emitted("light.changed").length, 3, "num, scroll and rgb go dark, once each");
});

notifierTest(
  "a signal ends by its time or its repeats, whatever the wall clock does",
  async (t) => {
    await t.show("on", { lights: ["num"], ttlMs: 1500 });
    await t.show("count:2", { lights: ["caps"], repeats: 1 });
    t.clock.setSystemTime(0);
    t.clock.tick(1499);
    assert.deepEqual((await t.list()).map(({ remainingMs }) => remainingMs), [751, 1]);
    t.clock.tick(751);
    assert.deepEqual([await t.list(), t.row(), t.core.lights.claimCount], [[], "000", 0]);
    assert.deepEqual(t.emitted("signal.removed").map(({ reason }) => reason), [
      "expired",
      "expired",
    ]);
  },
);

notifierTest("a late timer does not shift the frames after it", async (t) => {
  await t.show("blink", { lights: ["num"] });
  t.clock.jump(3_600_730);
  assert.equal(t.row(), "000");
  t.clock.tick(269);
  assert.equal(t.row(), "000");
  t.clock.tick(1);
  assert.equal(t.row(), "100");
});

notifierTest("renewing a signal neither restarts nor flickers", async (t) => {
  const lease = () => t.show("spin", { key: "run", ttlMs: 200 });
  const id = await lease();
  t.clock.tick(160);
  t.events.length = 0;
  assert.equal(await lease(), id);
  assert.deepEqual([t.events, t.row()], [[], "010"]);
  t.clock.tick(199);
  assert.equal(t.row(), "001");
  t.clock.tick(1);
  assert.deepEqual(await t.list(), []);
});

notifierTest("a key replaces the earlier signal without a gap", async (t) => {
  await t.show("progress:0.4", { key: "__proto__", ttlMs: 10 });
  t.events.length = 0;
  const id = await t.show("progress:0.7", { key: "__proto__" });
  t.clock.tick(100);
  assert.deepEqual(t.emitted("light.changed").map(({ id }) => id), ["virtual/caps", "virtual/rgb"]);
  assert.deepEqual((await t.list()).map((signal) => signal.id), [id]);
});

notifierTest("signals outlast a change of config, but not turning off", async (t) => {
  await t.show("off");
  await t.show("spin", { ttlMs: 1000 });
  t.clock.tick(160);
  const before = await t.list();
  await t.enable("notifier", { rules: [{ on: "user.x", cancel: "x" }] });
  assert.deepEqual([await t.list(), t.row()], [before, "010"]);
  await t.call("POST", "/api/plugins/notifier/disable");
  assert.deepEqual([t.clock.countTimers(), t.core.lights.claimCount], [0, 0]);
  await t.enable("notifier");
  assert.deepEqual(await t.list(), []);
});

notifierTest("a bad signal is refused by field, and replaces nothing", async (t) => {
  await t.show("on", { key: "k" });
  for (
    const [body, detail] of [
      [{ pattern: "blnk" }, /^pattern: .*Did you mean "blink"/],
      [{ pattern: "progress:40" }, /from 0 to 1/],
      [{ pattern: "count:1.5" }, /whole number/],
      [{ pattern: "morse:a&b" }, /has no "&"/],
      [{ pattern: "strip:red" }, /colours/],
      [{ pattern: [{ ms: 1, lights: true }] }, /^pattern\[0\]\.ms/],
      [{ pattern: [{ ms: 100 }] }, /frames\[0\]\.lights/],
      [{ pattern: "on", lights: ["scrol"] }, /^lights\[0\]/],
      [{ pattern: "on", ttlMs: 2 ** 31 }, /^ttlMs/],
      [{ pattern: "on", ttl: 5 }, /Did you mean "ttlMs"/],
    ]
  ) {
    const answer = await t.call("POST", SIGNALS, { key: "k", ...body });
    assert.equal(answer.status, 422);
    assert.match(answer.body.detail, detail);
  }
  assert.equal(t.row(), "111");
});

notifierTest(
  "past the limit only replacements are accepted, and one action ends all",
  async (t) => {
    for (let key = 0; key < MAX_SIGNALS; key++) await t.show("blink", { key: String(key) });
    assert.equal(t.clock.countTimers(), 1);
    assert.equal((await t.call("POST", SIGNALS, { pattern: "on" })).status, 429);
    await t.show("on", { key: "7" });
    await t.call("POST", "/api/actions/notifier.dismiss");
    assert.deepEqual([await t.list(), t.clock.countTimers()], [[], 0]);
  },
);

notifierTest("rules show and cancel signals for the events that match", async (t) => {
  const signal = { pattern: "on", color: "#ff0000", key: "build" };
  await t.enable("notifier", {
    rules: [
      { on: "user.build", where: { "result.ok": false }, signal },
      { on: "user.*", where: { "result.ok": true }, cancel: "build" },
    ],
  });
  t.post("user.build", null);
  assert.equal(t.color(), "#000000");
  t.post("user.build", { result: { ok: false } });
  assert.equal(t.color(), "#ff0000");
  t.post("user.build", { result: { ok: true } });
  assert.equal(t.color(), "#000000");
});

notifierTest("a rule's pattern takes fields of the event, and says when it cannot", async (t) => {
  await t.enable("notifier", {
    rules: [{ on: "user.job", signal: { pattern: "progress:{done}" } }],
  });
  const notice = () => t.core.host.get("notifier").status.notice;
  t.post("user.job", { done: 0.3 });
  t.post("user.job", { done: 30 });
  assert.match(notice(), /^Rule 1 .*"progress:30"/);
  t.post("user.job", {});
  assert.match(notice(), /no text or number at "done"/);
  assert.equal(t.row(), "100");
  t.post("user.job", { done: 1 });
  assert.deepEqual([t.row(), notice(), (await t.list()).length], ["111", undefined, 1]);
});

notifierTest("a rule sees no private key", async (t) => {
  await t.enable("notifier", { rules: [{ on: "key.down", signal: { pattern: "morse:{code}" } }] });
  t.key("KeyS", true, "private-keyboard");
  assert.deepEqual(await t.list(), []);
  t.key("KeyV", true);
  assert.equal((await t.list())[0].pattern, "morse:KeyV");
});

notifierTest("a rule on every event does not react to its own signal", async (t) => {
  await t.enable("notifier", { rules: [{ on: "*", signal: { pattern: "spin", repeats: 1 } }] });
  t.post("user.x", 1);
  t.clock.tick(5000);
  assert.deepEqual([t.emitted("signal.added").length, await t.list(), t.log], [1, [], []]);
});
