import assert from "node:assert/strict";
import { after } from "../../../core/util/timers.ts";
import { LatencyEstimator } from "../../../plugins/mqtt-bridge/incoming/latency.ts";
import { SenderState } from "../../../plugins/mqtt-bridge/incoming/sender_state.ts";
import {
  HEARTBEAT_TIMEOUT_MS,
  SenderMonitor,
} from "../../../plugins/mqtt-bridge/incoming/sender_monitor.ts";
import { fakeClock } from "../../support/wait.js";

Deno.test("events from before the subscription and duplicates do not count as missed", () => {
  const sender = new SenderState("run");
  assert.deepEqual(sender.findGaps({ x: 70 }, "x"), []);
  assert.deepEqual(sender.findGaps({ x: 69 }, "x"), []);
  assert.deepEqual(sender.findGaps({ x: 71, y: 5 }), [["x", 1]]);
  assert.deepEqual(sender.findGaps({ z: 3 }, "z"), [["z", 2]]);
});

Deno.test("latency shows a delay, ignores clock drift, and recovers after a clock has paused", () => {
  const latency = new LatencyEstimator();
  const day = 86_400_000;
  assert.equal(latency.measure(5e6, 0), 0);
  assert.equal(Math.round(latency.measure(5e6 + 1000, 16_000) / 1000), 15);
  assert.equal(latency.measure(5e6 + day - 20_000, day), 0);
  const afterPause = [1, 2, 3, 4, 5, 6].map((n) =>
    latency.measure(5e6 + day - 35_000 + n * 1e4, day + n * 1e4)
  );
  assert.deepEqual([afterPause[0] > 14_000, afterPause.at(-1)], [true, 0]);
});

Deno.test("a node's keys are released when it restarts or its heartbeats stop", () => {
  using clock = fakeClock();
  const released = [];
  const senders = new SenderMonitor({ after }, { releaseKeys: (node) => released.push(node) });
  const heartbeat = (run) => senders.handleStamp("a", { run, clock: 0, waitedMs: 0, counts: {} });
  for (const _ of [1, 2]) {
    heartbeat("first");
    clock.tick(HEARTBEAT_TIMEOUT_MS - 1);
  }
  assert.deepEqual(released, []);
  heartbeat("second");
  assert.deepEqual(released, ["a"]);
  clock.tick(HEARTBEAT_TIMEOUT_MS);
  assert.deepEqual(released, ["a", "a"]);
});
