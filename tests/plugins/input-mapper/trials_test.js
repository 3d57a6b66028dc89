import assert from "node:assert/strict";
import mapper from "../../../plugins/input-mapper/mod.ts";
import { testService } from "../../support/service.js";
import { hook } from "./hook.js";
import { BASE, mapperService } from "./mapper.js";

const test = (s, ...effects) =>
  s.call("POST", `${BASE}/test`, { name: "a", action: { do: effects } });

Deno.test("a test runs the effects, and leaves no action, key or layer behind", async () => {
  await using s = await mapperService();
  const layer = { type: "layer", layer: "nav", mode: "toggle" };
  const { body } = await test(s, { type: "keys", keys: "ctrl+c" }, layer);
  assert.deepEqual([body.ok, body.message], [true, "Sent ctrl+c."]);
  assert.equal(s.sent.join(" "), "+ControlLeft +KeyC -KeyC -ControlLeft");
  assert.deepEqual((await s.status()).layers, ["default"]);
  assert.deepEqual(s.plugin().config.actions, {});
});

Deno.test("a test runs no command that is not allowed, and sends no mask for a secret", async () => {
  await using server = hook();
  await using s = await mapperService();
  const { body } = await test(s, { type: "command", argv: ["true"] });
  assert.equal(body.ok, false);
  assert.match(body.message, /--allow-commands/);
  const masked = await test(s, { type: "webhook", url: server.url, headers: { key: "********" } });
  assert.deepEqual([masked.status, server.calls], [422, []]);
});

Deno.test("obstacles name the cause and the command, and are listed only for unmet needs", async () => {
  const ask = async (s) =>
    (await s.call("POST", `${BASE}/obstacles`, { needs: ["keys", "command", "launch"] })).body;
  await using bare = await testService({ plugins: [mapper] });
  const [keys, ...programs] = await ask(bare);
  assert.match(keys.message, /Cannot send keys/);
  assert.deepEqual(
    programs.map(({ command }) => command),
    ["blinkbus start --allow-commands", "blinkbus desktop --allow-commands"],
  );
  await using able = await mapperService({}, { allowCommands: true });
  assert.deepEqual(await ask(able), []);
});
