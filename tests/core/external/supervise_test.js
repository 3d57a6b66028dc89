import assert from "node:assert/strict";
import * as z from "zod";
import { createFloodLimit } from "../../../core/external/flood_limit.ts";
import { supervise } from "../../../core/external/supervise.ts";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

Deno.test("restarts back off, reset after a healthy minute, and end at a stop", async () => {
  using clock = fakeClock();
  const crashes = [];
  const open = () => {
    const { promise: ended, resolve } = Promise.withResolvers();
    crashes.push(resolve);
    return Promise.resolve({ ended, start() {}, stop: () => Promise.resolve(resolve("Stopped.")) });
  };
  const plugin = { id: "a", config: z.object({}), start: (ctx) => supervise(ctx, [], open) };
  await using service = await testService({ plugins: [plugin] });
  const hosted = service.core.host.get("a");
  const restartsAfter = async (delayMs) => {
    const count = crashes.length;
    crashes.at(-1)("Oops.");
    await clock.tickAsync(delayMs - 1);
    assert.equal(crashes.length, count);
    await clock.tickAsync(1);
    assert.equal(crashes.length, count + 1);
  };

  await hosted.setEnabled(true);
  for (const delayMs of [500, 1000]) await restartsAfter(delayMs);
  await clock.tickAsync(60_000);
  for (const delayMs of [500, 1000, 2000]) await restartsAfter(delayMs);
  crashes.at(-1)("Oops.");
  await clock.tickAsync(0);
  assert.equal(hosted.status.error, "Gave up after 3 restarts. Oops.");

  await hosted.setEnabled(true);
  crashes.at(-1)("Oops.");
  await clock.tickAsync(1);
  await hosted.setEnabled(false);
  assert.equal(clock.countTimers(), 0);
});

Deno.test("a steady sender and one burst are allowed, and a flood is not", () => {
  using clock = fakeClock();
  const spend = createFloodLimit();
  const send = (count) => Array.from({ length: count }, () => spend("emit", 50));
  for (let second = 0; second < 30; second++) {
    send(900);
    clock.tick(1000);
  }
  send(4500);
  assert.throws(() => send(500), /flooded/);
  assert.throws(() => createFloodLimit()("emit", 6 << 20), /flooded/);
});
