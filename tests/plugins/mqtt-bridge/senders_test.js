import assert from "node:assert/strict";
import { after } from "../../../core/util/timers.ts";
import { Sender } from "../../../plugins/mqtt-bridge/sender.ts";
import { Senders, SILENCE_MS } from "../../../plugins/mqtt-bridge/senders.ts";
import { fakeClock } from "../../support/wait.js";

Deno.test("what was sent before we listened is not missed, and a repeat is no gap", () => {
  const sender = new Sender("run");
  assert.deepEqual(sender.gaps({ x: 70 }, "x"), []);
  assert.deepEqual(sender.gaps({ x: 69 }, "x"), []);
  assert.deepEqual(sender.gaps({ x: 71, y: 5 }), [["x", 1]]);
  assert.deepEqual(sender.gaps({ z: 3 }, "z"), [["z", 2]]);
});

Deno.test("a delay is seen, but drift is none, and a clock that stood is forgiven", () => {
  const sender = new Sender("run");
  const day = 86_400_000;
  assert.equal(sender.delay(5e6, 0), 0);
  assert.equal(Math.round(sender.delay(5e6 + 1000, 16_000) / 1000), 15);
  assert.equal(sender.delay(5e6 + day - 20_000, day), 0);
  const stood = [1, 2, 3, 4, 5, 6].map((n) =>
    sender.delay(5e6 + day - 35_000 + n * 1e4, day + n * 1e4)
  );
  assert.deepEqual([stood[0] > 14_000, stood.at(-1)], [true, 0]);
});

Deno.test("a node's keys come up when it restarts or falls silent", () => {
  using clock = fakeClock();
  const released = [];
  const senders = new Senders({ after }, { release: (node) => released.push(node) });
  const report = (run) => senders.hear("a", { run, clock: 0, waitedMs: 0, counts: {} });
  for (const _ of [1, 2]) {
    report("first");
    clock.tick(SILENCE_MS - 1);
  }
  assert.deepEqual(released, []);
  report("second");
  assert.deepEqual(released, ["a"]);
  clock.tick(SILENCE_MS);
  assert.deepEqual(released, ["a", "a"]);
});
