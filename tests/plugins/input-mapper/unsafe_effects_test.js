import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import mapper from "../../../plugins/input-mapper/mod.ts";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { BASE, mapperService } from "./mapper.js";

const command = (...argv) => ({ type: "command", argv, values: true });
const UNSAFE = command("sh", "-cu", "echo {text}");
const EMIT = { type: "emit", event: "user.after" };
const paths = ({ status, body }) => [status, ...body.errors?.map(({ path }) => path) ?? []];

/** A service that starts with `config` in its store, where no check of a save has seen it. */
async function startWithStored(dir, config) {
  const options = { plugins: [mapper], dataDir: dir.path, allowCommands: true };
  {
    await using first = await testService(options);
    await first.call("PATCH", `${BASE}/config`, { holdMs: 250 });
  }
  const store = new DatabaseSync(`${dir.path}/blinkbus.db`);
  store.prepare("UPDATE plugins SET config = ? WHERE id = 'input-mapper'")
    .run(JSON.stringify(config));
  store.close();
  return await testService(options);
}

Deno.test("a save, an import and a test refuse a value that would be code", async () => {
  await using s = await mapperService({}, { allowCommands: true });
  for (const effect of [UNSAFE, { ...command("bash", "-c", "-x", "{device}"), type: "launch" }]) {
    const action = { do: [EMIT, effect] };
    const config = { actions: { bad: action } };
    const refused = [422, "actions.bad.do[1].values"];
    assert.deepEqual(paths(await s.patch(config)), refused);
    assert.deepEqual(paths(await s.call("POST", `${BASE}/import`, config)), refused);
    assert.deepEqual(
      paths(await s.call("POST", `${BASE}/test`, { name: "bad", action })),
      [422, "action.do[1].values"],
    );
  }
  assert.deepEqual([s.plugin().config.actions, s.emitted("user.after")], [{}, []]);
  const literal = { actions: { plain: { do: [{ ...UNSAFE, values: false }] } } };
  assert.equal((await s.patch(literal)).status, 200);
});

Deno.test("a stored effect that is refused is off, with a warning, and the rest works", async () => {
  for (const sequential of [false, true]) {
    using dir = tempDir();
    const marker = `${dir.path}/marker`;
    const effects = [command("sh", "-c", `touch ${marker}; echo {device}`), EMIT];
    await using s = await startWithStored(dir, { actions: { old: { do: effects, sequential } } });
    const status = async () => (await s.call("GET", `${BASE}/status`)).body;
    const [warning] = (await status()).warnings;
    assert.equal(warning.action, "old");
    assert.match(warning.message, /^Effect 1 is off\. .*BLINKBUS_DEVICE/);
    assert.equal(s.log.filter((line) => line.includes(warning.message)).length, 1);

    await s.call("POST", "/api/actions/old");
    assert.equal(s.emitted("user.after").length, 1);
    assert.equal((await status()).results[0].ok, false);
    assert.throws(() => Deno.statSync(marker), Deno.errors.NotFound);
  }
});

Deno.test("a stored effect that is refused blocks no other change, but cannot be copied", async () => {
  using dir = tempDir();
  await using s = await startWithStored(dir, { actions: { old: { do: [UNSAFE] } } });
  const patch = async (config) => paths(await s.call("PATCH", `${BASE}/config`, config));
  const edited = { do: [EMIT, { ...UNSAFE, timeoutMs: 500 }] };
  for (
    const change of [
      { paused: true },
      { paused: false, bindings: [{ input: "a", action: "old" }] },
      { actions: { other: { do: [EMIT] } } },
      { actions: { old: edited } },
      { actions: { old: null, renamed: edited } },
    ]
  ) assert.deepEqual(await patch(change), [200]);

  assert.deepEqual(await patch({ actions: { other: edited } }), [
    422,
    "actions.other.do[1].values",
  ]);
  assert.deepEqual(
    await patch({ actions: { renamed: { do: [command("sh", "-cu", "ls {text}")] } } }),
    [422, "actions.renamed.do[0].values"],
  );
  await patch({ bindings: [], actions: { renamed: { do: [command("echo", "{text}")] } } });
  assert.deepEqual((await s.call("GET", `${BASE}/status`)).body.warnings, []);
});

Deno.test("with no scan, {text} is sent as it is, and the result says so", async () => {
  await using s = await mapperService();
  const action = { do: [{ ...EMIT, payload: "{text}", values: true }] };
  const { body } = await s.call("POST", `${BASE}/test`, { name: "a", action });
  assert.deepEqual([body.ok, s.emitted("user.after")], [true, ["{text}"]]);
  assert.match(body.message, /No scan fired it, so \{text\} was left as it is/);
});
