import assert from "node:assert/strict";
import { tempDir } from "../../support/process.js";
import { until } from "../../support/wait.js";
import { BASE, mapperService } from "./mapper.js";

const bind = (input, action) => ({ input, action });
const HOOK = {
  type: "webhook",
  url: "http://me:hush@127.0.0.1:1/x?key=hush",
  headers: { authorization: "hush" },
};

Deno.test("a save leaves held keys, the grab, a latched layer and a command alone", async () => {
  using dir = tempDir();
  const gate = `${dir.path}/gate`;
  await using s = await mapperService({
    bindings: [bind("a", "copy"), bind("m", "media")],
    actions: {
      copy: { do: [{ type: "keys", keys: "ctrl+c" }] },
      media: { do: [{ type: "layer", layer: "media", mode: "toggle" }] },
      wait: {
        do: [{
          type: "command",
          argv: ["sh", "-c", 'until [ -e "$0" ]; do sleep .05; done', gate],
        }],
      },
    },
    layers: { media: { light: "scroll" } },
    grab: { pad: {} },
  }, { allowCommands: true });
  const waiting = s.call("POST", "/api/actions/wait");
  await until(() => s.fired().includes("wait"));
  s.tap("KeyM");
  for (const code of ["KeyA", "KeyZ"]) s.pad.key(code, true);
  const changes = s.emitted("device.changed").length;

  await s.patch({ bindings: [bind("a", "other")], layers: { media: { light: "num" } } });
  assert.deepEqual(s.sent.splice(0), ["+ControlLeft", "+KeyC", "-ControlLeft", "+KeyZ"]);
  assert.deepEqual((await s.status()).layers, ["media"]);
  assert.deepEqual([s.light("virtual/scroll").on, s.light("virtual/num").on], [false, true]);
  assert.equal(s.emitted("device.changed").length, changes);
  for (const code of ["KeyA", "KeyZ"]) s.pad.key(code, false);
  assert.deepEqual(s.sent, ["-KeyC", "-KeyZ"]);
  s.tap("KeyA");
  assert.equal(s.fired().at(-1), "other");
  Deno.writeTextFileSync(gate, "");
  assert.equal((await waiting).status, 200);

  await s.patch({ actions: { media: null }, grab: { pad: null } });
  assert.deepEqual((await s.status()).layers, ["default"]);
  assert.deepEqual([s.core.actions.get("media"), s.core.devices.get("pad").grabbed], [
    undefined,
    false,
  ]);
});

Deno.test("an import does not erase a save made during its upload", async () => {
  await using s = await mapperService();
  const { readable, writable } = new TransformStream();
  const importing = s.call("POST", `${BASE}/import`, readable);
  const writer = writable.getWriter();
  await writer.write(new TextEncoder().encode("KEY_F1 1 true\n"));
  await s.patch({ bindings: [bind("a", "saved")] });
  await writer.close();
  assert.equal((await importing).body.imported, 1);
  assert.equal(s.plugin().config.bindings.length, 2);
  assert.equal((await s.call("POST", `${BASE}/import`, {}, { "if-match": '"old"' })).status, 412);
});

Deno.test("only an admin's export contains a webhook's secrets", async () => {
  await using s = await mapperService({ actions: { hook: { do: [HOOK] } } });
  const { token } = (await s.call("POST", "/api/tokens", { name: "r", scope: "read" })).body;
  const exported = async (headers) =>
    (await s.call("GET", `${BASE}/export`, undefined, headers)).body;
  const masked = await exported({ authorization: `Bearer ${token}` });
  await s.call("POST", "/api/actions/hook");
  const typo = await s.patch({ actions: { b: { do: [{ ...HOOK, type: "webhok" }] } } });
  assert.doesNotMatch(typo.body.detail, /hush/);
  assert.doesNotMatch(
    JSON.stringify([masked, s.plugin(), s.events, s.log, await s.status()]),
    /hush/,
  );

  await s.call("POST", `${BASE}/import`, { ...masked, actions: { renamed: masked.actions.hook } });
  assert.deepEqual((await exported()).actions, { renamed: { do: [HOOK] } });

  await using elsewhere = await mapperService();
  const { status, body } = await elsewhere.call("POST", `${BASE}/import`, masked);
  assert.deepEqual([status, body.errors[0].path], [422, "actions.hook.do[0].url"]);
});

Deno.test("a save grabs again after the escape chord", async () => {
  await using s = await mapperService({ grab: { pad: {} } });
  for (const code of ["Backspace", "Escape", "Enter"]) s.pad.key(code, true);
  assert.equal(s.core.devices.get("pad").grabbed, false);
  await s.patch({ holdMs: 200 });
  assert.equal(s.core.devices.get("pad").grabbed, true);
});

Deno.test("a large config is checked as a small one is", async () => {
  const bindings = Array.from(
    { length: 1000 },
    (_, n) => ({ input: "a", action: `a${n}`, layer: `l${n}` }),
  );
  await using s = await mapperService({ bindings });
  assert.deepEqual([s.plugin().config.bindings, s.plugin().config.holdMs], [bindings, 300]);
  const { status, body } = await s.patch({ bindings: [...bindings, bind("Contrl", "a")] });
  assert.deepEqual([status, body.errors[0].path], [422, "bindings[1000].input"]);
});

Deno.test("an action saved since the start runs when a stop releases its key", async () => {
  await using s = await mapperService({
    bindings: [bind("a", "talk"), { input: "a", action: "mute", on: "release" }],
    actions: { mute: { do: [{ type: "emit", event: "user.muted" }] } },
  });
  s.key("KeyA", true);
  await s.call("POST", `${BASE}/disable`);
  assert.equal(s.emitted("user.muted").length, 1);
});
