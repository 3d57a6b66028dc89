import assert from "node:assert/strict";
import { until } from "../../support/wait.js";
import { alert, feedService, hookOf } from "./rig.js";

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const fields = (count) => Object.fromEntries(times(count, (n) => [`f${n}`, "a:{"]));

Deno.test("a delivery with too many fields or alerts is refused with the limit", async () => {
  await using service = await feedService(hookOf("alertmanager"));
  const form = { "content-type": "application/x-www-form-urlencoded" };
  for (
    const [body, headers, limit] of [
      [{ alerts: [], more: fields(10_001) }, {}, /over 10000 fields/],
      ["a=1&".repeat(1001), form, /over 1000 fields/],
      [{ alerts: times(10_001, () => ({ status: "firing" })) }, {}, /10000/],
    ]
  ) {
    const answer = await service.deliver(body, headers);
    assert.equal(answer.status, 422);
    assert.match(answer.body.detail, limit);
  }
  const atLimit = { alerts: [], more: [fields(10_000), fields(10_000)] };
  assert.equal((await service.deliver(atLimit)).status, 200);
});

Deno.test("a delivery that arrives during an alert storm is handled after it", async () => {
  await using service = await feedService(hookOf("alertmanager"));
  let recovery;
  using _ = service.core.bus.on("user.in", () => {
    recovery ??= service.deliver({ alerts: [alert("a999", 1, 2)] });
  });
  const storm = await service.deliver({ alerts: times(1000, (n) => alert(`a${n}`, 1)) });
  assert.match(storm.body.did, /And 997 more/);
  assert.equal((await recovery).body.did, "Healthy: a999: resolved.");
  assert.equal((await service.status()).troubles.length, 999);
});

Deno.test("a poll reads a field of an answer that is large enough for a worker", async () => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => Response.json({ ...fields(100_000), state: "up" }),
  );
  const url = `http://127.0.0.1:${server.addr.port}/`;
  await using service = await feedService({ polls: { big: { url, field: "state" } } });
  assert.equal(await until(async () => (await service.status()).value), "up");
});
