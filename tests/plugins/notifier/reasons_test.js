import assert from "node:assert/strict";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

const SIGNALS = "/api/plugins/notifier/signals";
const list = async (s) => (await s.call("GET", SIGNALS)).body;

Deno.test("a durable signal outlasts a restart, with its id, its place and the time that is left", async () => {
  using clock = fakeClock();
  using dir = tempDir();
  const durable = (label, more) => ({ pattern: "on", label, durable: true, ...more });
  let before;
  {
    await using s = await testService({ dataDir: dir.path });
    for (
      const signal of [
        durable("replaced", { key: "k" }),
        durable("first", { link: "https://ci.example/1", ttlMs: 9000 }),
        durable("second", { key: "k" }),
        durable("brief", { ttlMs: 500 }),
        durable("cancelled", { key: "gone" }),
        { pattern: "on", label: "plain" },
      ]
    ) await s.call("POST", SIGNALS, signal);
    await s.call("DELETE", `${SIGNALS}/gone`);
    before = (await list(s)).slice(2);
    assert.equal(
      (await s.call("POST", SIGNALS, durable("x", { link: "javascript:alert(1)" }))).status,
      422,
    );
  }
  await clock.tickAsync(1000);
  await using s = await testService({ dataDir: dir.path });
  assert.deepEqual(await list(s), [{ ...before[0], covered: false }, {
    ...before[1],
    remainingMs: 8000,
  }]);
  assert.equal(s.core.store.state("notifier").keys().length, 2);
});

Deno.test("one monitor's recovery leaves another's alarm", async () => {
  await using s = await testService();
  const signal = {
    pattern: "on",
    key: "mon-{id}",
    label: "{name} is down",
    link: "https://up.example/{name}",
  };
  await s.enable("notifier", {
    rules: [
      { on: "user.mon", where: { up: false }, signal },
      { on: "user.mon", where: { up: true }, cancel: "mon-{id}" },
    ],
  });
  for (const [id, up] of [[1, false], [2, false], [1, true]]) {
    s.core.bus.emit("user.mon", { id, up, name: "a/{id}" });
  }
  const facts = async () => (await list(s)).map(({ key, label, link }) => [key, label, link]);
  assert.deepEqual(await facts(), [["mon-2", "a/{id} is down", "https://up.example/a%2F%7Bid%7D"]]);

  s.core.bus.emit("user.mon", { id: 3, up: false });
  assert.equal((await facts())[0][1], "{name} is down");
  assert.match(s.core.host.get("notifier").status.notice, /Rule 1 left braces.*"name"/);
});
