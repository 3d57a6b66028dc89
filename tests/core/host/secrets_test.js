import assert from "node:assert/strict";
import * as z from "zod";
import { MASK } from "../../../core/util/mask.ts";
import { testService } from "../../support/service.js";

const secret = z.string().meta({ secret: true });
const server = z.strictObject({ host: z.string(), key: secret }).meta({ id: "server" });
const config = z.strictObject({
  nested: z.strictObject({ key: secret }).optional(),
  nullable: secret.nullable().default(null),
  either: z.union([z.number(), server]).optional(),
  servers: z.array(server).default([]),
  byName: z.record(z.string(), secret).default({}),
  url: z.string().meta({ secret: "url" }).optional(),
});
const FULL = {
  nested: { key: "hush1" },
  nullable: "hush2",
  either: { host: "e", key: "hush3" },
  servers: [{ host: "a", key: "hush4" }, { host: "b", key: "hush5" }],
  byName: { x: "hush6" },
  url: "https://me:hush7@example.org/api/webhook/hush8/T0hush9aaaaaaaaaaaaaa?token=hush10#hush11",
};

async function secretService(initial) {
  const plugin = { id: "p", title: "P", description: "", config, start() {} };
  const s = await testService({ plugins: [plugin] });
  const put = (body) => s.call("PUT", "/api/plugins/p/config", body);
  const shown = (await put(initial)).body.config;
  return { ...s, put, shown, stored: () => s.core.store.settings("p").config };
}

Deno.test("no secret is shown at any depth, and a masked config keeps them all", async () => {
  await using s = await secretService(FULL);
  const refusal = await s.put({ ...FULL, either: { key: "hush3" }, servers: { key: "hush4" } });
  const listed = await s.call("GET", "/api/plugins");
  assert.doesNotMatch(
    JSON.stringify([s.shown, s.events, s.log, listed.body, refusal.body]),
    /hush/,
  );
  assert.equal(refusal.status, 422);
  assert.match(s.shown.url, /^https:\/\/\*+@example.org\/api\/webhook\//);
  await s.put(s.shown);
  assert.deepEqual(s.stored(), FULL);
});

Deno.test("a secret follows its item when a list is reordered or cut", async () => {
  await using s = await secretService(FULL);
  await s.put({ servers: s.shown.servers.toReversed() });
  assert.deepEqual(s.stored().servers, FULL.servers.toReversed());
  await s.put({ servers: [s.shown.servers[0]] });
  assert.deepEqual(s.stored().servers, [FULL.servers[0]]);
});

Deno.test("a mask that stands for nothing is refused, and not stored", async () => {
  await using s = await secretService({});
  const { status, body } = await s.put({ nested: { key: MASK } });
  assert.deepEqual([status, body.errors[0].path, s.stored().nested], [
    422,
    "nested.key",
    undefined,
  ]);
});

Deno.test("a mask that could stand for two secrets is refused", async () => {
  await using s = await secretService({
    servers: ["hush1", "hush2"].map((key) => ({ host: "a", key })),
  });
  assert.equal((await s.put({ servers: [s.shown.servers[0]] })).status, 422);
});

Deno.test("a secret that no longer fits the schema stays hidden", async () => {
  const misfits = [{ servers: [{ host: "a", old: "hush" }] }, { byName: [{ k: "hush" }] }, {
    nested: "hush",
  }];
  for (const misfit of misfits) {
    await using s = await testService({ plugins: [] });
    s.core.store.saveSettings("p", { enabled: true, config: misfit });
    await s.core.host.add({ id: "p", title: "P", description: "", config, start() {} });
    const status = await s.core.host.get("p").setEnabled(true);
    assert.equal(status.state, "failed");
    assert.doesNotMatch(JSON.stringify([status, s.log]), /hush/);
  }
});

Deno.test("a mask that has been edited is refused", async () => {
  await using s = await secretService(FULL);
  for (const key of [`${MASK}new`, `new${MASK}`, `${MASK}*`, MASK.slice(1), "***new*****"]) {
    const { status, body } = await s.put({ ...s.shown, nested: { key } });
    assert.deepEqual([status, body.errors[0].path], [422, "nested.key"]);
  }
  assert.equal((await s.put({ ...s.shown, url: `${s.shown.url}x` })).status, 422);
  assert.deepEqual(s.stored(), FULL);
});
