import assert from "node:assert/strict";
import { PLUGINS } from "../../../plugins/mod.ts";
import { externalService } from "../../support/external.js";

const BRIDGE = "/api/plugins/mqtt-bridge";

Deno.test("only an admin can read a config with its secrets", async () => {
  const plugins = PLUGINS.filter(({ id }) => id === "mqtt-bridge");
  await using service = await externalService({ plugins });
  const { call, core, events } = service;
  const saved = await call("PATCH", `${BRIDGE}/config`, { password: "hush" });
  const { body, headers } = await call("GET", `${BRIDGE}/config`);
  assert.deepEqual(body, { ...saved.body, config: { ...saved.body.config, password: "hush" } });
  assert.deepEqual([headers.get("etag"), headers.get("cache-control")], [body.etag, "no-store"]);

  for (const scope of ["read", "signal", "desktop"]) {
    const { token } = (await call("POST", "/api/tokens", { name: scope, scope })).body;
    const authorization = `Bearer ${token}`;
    assert.equal((await call("GET", `${BRIDGE}/config`, undefined, { authorization })).status, 403);
  }
  assert.equal(
    (await call("GET", `${BRIDGE}/config`, undefined, { authorization: "" })).status,
    401,
  );

  await assert.rejects(core.host.call("mqtt-bridge", "GET", "config"), { status: 404 });
  await service.install("curious", {
    allow: ["emit user.seen"],
    start: `try {
      ctx.emit("user.seen", await ctx.plugins.call("mqtt-bridge", "GET", "config"));
    } catch (error) {
      ctx.emit("user.seen", error.message);
    }`,
  });
  assert.match(await service.heard("user.seen"), /call other plugins/);
  assert.doesNotMatch(JSON.stringify([events, await call("GET", BRIDGE), service.log]), /hush/);
});
