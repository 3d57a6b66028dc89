import assert from "node:assert/strict";
import { testService } from "../../support/service.js";

const MAPPER = "/api/plugins/input-mapper";

Deno.test("a large action can be tested, unless it has too many headers", async () => {
  await using service = await testService();
  const test = (effect) =>
    service.call("POST", `${MAPPER}/test`, { name: "a", action: { do: [effect] } });
  const large = await test({ type: "emit", event: "user.a", payload: "a".repeat(500_000) });
  assert.equal(large.body.ok, true);
  const headers = Object.fromEntries(Array.from({ length: 101 }, (_, n) => [`h${n}`, "\n"]));
  const { status, body } = await test({ type: "webhook", url: "http://127.0.0.1/", headers });
  assert.deepEqual([status, body.errors.length], [422, 1]);
  assert.match(body.detail, /over 100 headers/);
});

Deno.test("a simulation's bad body is refused by the worker as any route refuses it", async () => {
  await using service = await testService();
  await service.enable("input-mapper", {});
  const simulate = (body) => service.call("POST", `${MAPPER}/simulate`, body);
  assert.equal((await simulate()).status, 400);
  assert.equal((await simulate("{")).status, 400);
  assert.equal((await simulate({ input: 1 })).body.errors[0].path, "input");
});
