import assert from "node:assert/strict";
import { blinkbus, spawnService } from "../support/process.js";
import { TOKEN } from "../support/service.js";

Deno.test("if one of several plugins does not exist, none is turned on", async () => {
  await using service = await spawnService();
  const args = ["enable", "led-spinner", "nosuch", "--url", service.url];
  const { stderr } = await blinkbus(args, { env: { BLINKBUS_TOKEN: TOKEN } });
  assert.match(stderr, /nosuch/);
  assert.equal((await service.call("GET", "/api/plugins/led-spinner")).body.enabled, false);
});
