import assert from "node:assert/strict";
import { testService } from "../support/service.js";

Deno.test("an error has a code, a cause and a fix, and its detail joins the two", async () => {
  await using s = await testService();
  await s.call("POST", "/api/plugins/notifier/disable");
  const { status, body } = await s.call("GET", "/api/plugins/notifier/signals");
  assert.deepEqual([status, body.code, body.commands], [409, "plugin-off", [
    "blinkbus enable notifier",
  ]]);
  assert.equal(body.detail, `${body.cause} ${body.fix}`);
});

Deno.test("an error that was given only a message has a code for its status", async () => {
  await using s = await testService();
  const { body } = await s.call("PATCH", "/api/plugins/notifier/config", { rules: 1 });
  assert.deepEqual([body.code, body.cause], ["invalid-input", body.detail]);
});
