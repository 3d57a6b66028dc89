import assert from "node:assert/strict";
import { testService } from "../../support/service.js";

const MAPPER = "/api/plugins/input-mapper";

Deno.test("a test of an action over 32 KiB is refused with the limit", async () => {
  await using service = await testService();
  await service.enable("input-mapper", {});
  const action = { do: [{ type: "emit", event: "user.a", payload: "a".repeat(32 << 10) }] };
  const { status, body } = await service.call("POST", `${MAPPER}/test`, { name: "a", action });
  assert.equal(status, 413);
  assert.match(body.detail, /32768 bytes/);
});

Deno.test("a simulation's bad body is refused by the worker as any route refuses it", async () => {
  await using service = await testService();
  await service.enable("input-mapper", {});
  const simulate = (body) => service.call("POST", `${MAPPER}/simulate`, body);
  assert.equal((await simulate()).status, 400);
  assert.equal((await simulate("{")).status, 400);
  assert.equal((await simulate({ input: 1 })).body.errors[0].path, "input");
});
