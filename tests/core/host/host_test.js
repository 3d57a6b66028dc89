import assert from "node:assert/strict";
import * as z from "zod";
import { START_TIMEOUT_MS } from "../../../core/host/hosted_plugin.ts";
import { definePlugin, defineRoute } from "../../../mod.ts";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

const config = z.strictObject({
  n: z.int().default(1),
  password: z.string().min(4).optional().meta({ secret: true }),
});
const plugin = (id, start, more) =>
  definePlugin({ id, title: id, description: "", config, start, ...more });

const greedy = plugin("greedy", async (ctx) => {
  ctx.on("key.down", () => {});
  ctx.every(100, () => {});
  await null;
  ctx.after(100, () => {});
  ctx.lights.claim({ ttlMs: 500 }).set("caps", true);
  ctx.actions.add({ name: "grab", run() {} });
  ctx.devices.add({ id: "pad", name: "Pad", kinds: [] }).addLight("num", { write() {} });
});

const holdings = ({ core }, clock) => ({
  listeners: core.bus.listenerCount(),
  timers: clock.countTimers(),
  claims: core.lights.claimCount,
  lights: core.lights.list(),
  actions: core.actions.list().length,
  devices: core.devices.list().length,
});

Deno.test("whatever a plugin takes is released when it stops", async () => {
  using clock = fakeClock();
  await using service = await testService({ plugins: [greedy] });
  const before = holdings(service, clock);
  await service.enable("greedy");
  assert.deepEqual([holdings(service, clock).timers, service.light("pad/num").on], [3, false]);
  await service.call("POST", "/api/plugins/greedy/disable");
  assert.deepEqual(holdings(service, clock), before);
});

Deno.test("a start that throws or hangs fails that plugin alone, and leaks nothing", async () => {
  using clock = fakeClock();
  const { promise: late, resolve } = Promise.withResolvers();
  await using service = await testService({
    plugins: [
      plugin("throws", (ctx) => (ctx.lights.claim(), assert.fail("no luck"))),
      plugin("hangs", (ctx) => late.then(() => greedy.start(ctx)).catch(() => {})),
      plugin("fine", () => {}),
    ],
  });
  const before = holdings(service, clock);
  const starts = Promise.all(["throws", "hangs", "fine"].map((id) => service.enable(id)));
  await clock.tickAsync(START_TIMEOUT_MS);
  assert.deepEqual((await starts).map(({ state, error }) => [state, error]), [
    ["failed", "no luck"],
    ["failed", "it did not start within 10 s"],
    ["running", undefined],
  ]);
  resolve();
  await clock.tickAsync(1);
  const retries = 2;
  assert.deepEqual(holdings(service, clock), { ...before, timers: before.timers + retries });
});

Deno.test("a config that cannot start leaves the old one running", async () => {
  const route = defineRoute({ method: "GET", path: "n", summary: "" });
  await using service = await testService({
    plugins: [plugin("picky", (ctx) => {
      assert.notEqual(ctx.config.n, 13, "unlucky");
      ctx.serve(route, () => ctx.config.n);
    }, { routes: [route] })],
  });
  assert.equal((await service.call("GET", "/api/plugins/picky/n")).status, 409);
  await service.enable("picky", { n: 2 });
  const { status, body } = await service.call("PATCH", "/api/plugins/picky/config", { n: 13 });
  assert.deepEqual([status, /unlucky/.test(body.detail)], [422, true]);
  assert.equal((await service.call("GET", "/api/plugins/picky/n")).body, 2);
  assert.equal(service.core.store.settings("picky").config.n, 2);
});

Deno.test("plugins start in order and stop in reverse", async () => {
  const order = [];
  const plugins = ["a", "b"].map((id) =>
    plugin(id, (ctx) => {
      order.push(id);
      ctx.onStop(() => order.push(`-${id}`));
    }, { enabledByDefault: true })
  );
  await (await testService({ plugins }))[Symbol.asyncDispose]();
  assert.deepEqual(order, ["a", "b", "-b", "-a"]);
});

Deno.test("a stored config that no longer validates fails its plugin alone, and is kept", async () => {
  using dataDir = tempDir();
  const open = (more) =>
    testService({
      dataDir: dataDir.path,
      plugins: [plugin("a", () => {}, more), plugin("b", () => {})],
    });
  {
    await using first = await open();
    await first.enable("a", { n: 50 });
    await first.enable("b", { n: 7 });
  }
  await using service = await open({ config: z.strictObject({ n: z.int().max(9).default(1) }) });
  const [a, b] = service.core.host.list();
  assert.deepEqual([a.state, a.config, b.state, b.config], ["failed", { n: 50 }, "running", {
    n: 7,
  }]);
  assert.match(a.error, /n: got 50, expected number to be <=9/);
  assert.deepEqual(service.core.store.settings("a").config, { n: 50 });
  const mended = await service.call("PATCH", "/api/plugins/a/config", { n: null });
  assert.deepEqual([mended.body.state, mended.body.config], ["running", { n: 1 }]);
});

Deno.test("a secret is never echoed, and its mask sent back keeps it", async () => {
  let seen;
  await using service = await testService({
    plugins: [plugin("a", (ctx) => void (seen = ctx.config))],
  });
  const { config } = await service.enable("a", { password: "hunter2" });
  await service.call("PUT", "/api/plugins/a/config", { ...config, n: 3 });
  assert.deepEqual(seen, { n: 3, password: "hunter2" });
  const refusal = await service.call("PATCH", "/api/plugins/a/config", { password: "hun" });
  assert.equal(refusal.status, 422);
  assert.doesNotMatch(JSON.stringify([config, refusal.body, service.events]), /hun/);
});
