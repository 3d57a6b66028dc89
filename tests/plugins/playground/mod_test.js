import assert from "node:assert/strict";
import mapper from "../../../plugins/input-mapper/mod.ts";
import playground from "../../../plugins/playground/mod.ts";
import { testService } from "../../support/service.js";

const STARTERS = "/api/plugins/playground/starter-bindings";

Deno.test("starter bindings are added and removed on request, and the user's own are kept", async () => {
  await using service = await testService({ plugins: [mapper, playground] });
  const bindings = async () =>
    (await service.call("GET", "/api/plugins/input-mapper")).body.config.bindings;
  const inputs = (bindings) => bindings.map(({ input }) => input);
  const own = [{ input: "esc", action: "mute" }, { input: "KeyA", action: "playground.left" }];
  await service.enable("input-mapper", { bindings: own });
  await service.enable("playground");
  assert.deepEqual(await bindings(), own);

  const { added, taken } = (await service.call("POST", STARTERS)).body;
  assert.deepEqual([inputs(added), inputs(taken)], [["ArrowRight", "Space", "Pause"], ["Escape"]]);
  assert.deepEqual((await service.call("POST", STARTERS)).body.added, []);
  assert.deepEqual(await bindings(), [...own, ...added]);

  assert.equal((await service.call("DELETE", STARTERS)).status, 204);
  assert.deepEqual(await bindings(), own);
});
