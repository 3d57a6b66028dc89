import assert from "node:assert/strict";
import { externalService } from "../../support/external.js";
import { until } from "../../support/wait.js";

const PLUGIN = {
  allow: ["listen user.*"],
  top: `import * as zod from "zod";
    const route = (method, path, more) => defineRoute({ method, path, summary: path, ...more });
    const add = route("POST", "sums/{name}", {
      params: z.object({ name: z.string() }),
      query: z.object({ times: z.coerce.number().default(1) }),
      body: z.strictObject({ amount: z.number() }),
    });
    const [lists, headers, page, away, broken] = ["lists", "headers", "page", "away", "broken"]
      .map((path) => route("GET", path));`,
  fields: `routes: [add, lists, headers, page, away, broken],
    events: [defineEvent({ name: "demo.tick", description: "A tick.", schema: z.int() })],
    config: zod.strictObject({
      word: z.string().regex(/^(a+)+$/).default("a"),
      even: z.int().refine((n) => n % 2 === 0, "expected an even number").default(2),
      password: z.string().default("").meta({ secret: true }),
    }),`,
  start: `if (ctx.config.even === 100) throw new Error("Too many.");
    ctx.serve(add, ({ params: { name }, query, body }) => {
      ctx.state.set(name, (ctx.state.get(name) ?? 0) + body.amount * query.times);
      return { sum: ctx.state.get(name), keys: ctx.state.keys() };
    });
    ctx.serve(lists, () => [ctx.lights.list(), ctx.devices.list(), ctx.actions.list()]);
    ctx.serve(headers, ({ request }) => [...request.headers.keys()]);
    ctx.serve(page, () => new Response("<script>1</script>", {
      headers: { "content-type": "text/html", "set-cookie": "a=b" },
    }));
    ctx.serve(away, () => Response.redirect("http://localhost/"));
    ctx.serve(broken, () => null.x);
    ctx.actions.add({ name: "demo.refuse", run(n) { throw new Problem(409, "Not " + n + "."); } });
    ctx.on("user.flash", () => {
      ctx.lights.claim({ ttlMs: 1 }).set("num", true);
      const timer = ctx.every(1, (tick) => (timer[Symbol.dispose](), ctx.emit("demo.tick", tick)));
      console.log("flashed", { n: 1 });
    }, { once: true });
    ctx.on("user.fail", () => ctx.fail("No more."));
    ctx.lights.claim().set("caps", true);
    ctx.emit("demo.config", ctx.config);
    ctx.onStop(() => ctx.state.set("stopped", ctx.signal.aborted));`,
};

Deno.test("a sandboxed plugin's ctx", async (t) => {
  await using service = await externalService();
  await service.install("demo", PLUGIN);
  const call = (method, path, ...rest) =>
    service.call(method, `/api/plugins/demo/${path}`, ...rest);

  await t.step("listeners, timers, claims and the log", async () => {
    service.core.bus.emit("user.flash");
    service.core.bus.emit("user.flash");
    await service.heard("demo.tick");
    const num = () => service.emitted("light.changed").filter(({ id }) => id === "virtual/num");
    await until(() => num().length === 2);
    assert.deepEqual(num().map(({ on }) => on), [true, false]);
    assert.deepEqual(service.log.filter((line) => /flashed/.test(line)), [
      "demo: flashed { n: 1 }",
    ]);
  });

  await t.step("the lists are the service's", async () => {
    const { lights, devices, actions } = service.core;
    const expected = [lights.list(), devices.list(), actions.list()];
    assert.deepEqual((await call("GET", "lists")).body, JSON.parse(JSON.stringify(expected)));
  });

  await t.step("a route validates, and its state is stored before it answers", async () => {
    const { body } = await call("POST", "sums/__proto__?times=3", { amount: 2 });
    assert.deepEqual(body, { sum: 6, keys: ["__proto__"] });
    assert.equal(service.core.store.state("demo").get("__proto__"), 6);
    const refused = await call("POST", "sums/a", { amount: "x" });
    assert.deepEqual([refused.status, refused.body.errors[0].path], [422, "amount"]);
    assert.equal((await call("POST", "sums/a", "{")).status, 400);
    assert.equal((await call("POST", "sums/a", "x".repeat(2 << 20))).status, 413);
  });

  await t.step("its routes and events are in the OpenAPI document", async () => {
    const { body } = await service.call("GET", "/api/openapi.json");
    const { parameters, requestBody } = body.paths["/api/plugins/demo/sums/{name}"].post;
    assert.deepEqual(parameters.map(({ name }) => name), ["name", "times"]);
    assert.deepEqual(requestBody.content["application/json"].schema.required, ["amount"]);
    assert.equal(body["x-events"].find(({ name }) => name === "demo.tick").payload.type, "integer");
  });

  await t.step("a route sees no credential and serves nothing active", async () => {
    const sent = { "cookie": "a=b", "accept": "*/*", "x-forwarded-access-token": "c" };
    assert.deepEqual((await call("GET", "headers", undefined, sent)).body, ["accept"]);
    assert.deepEqual(Object.fromEntries((await call("GET", "page")).headers), {
      "content-security-policy": "default-src 'none'; sandbox",
      "content-type": "text/plain; charset=utf-8",
      "x-content-type-options": "nosniff",
    });
    assert.equal((await call("GET", "away")).status, 502);
    assert.equal((await call("GET", "lists", undefined, { authorization: "" })).status, 401);
  });

  await t.step("an error in a route or an action goes to the caller alone", async () => {
    const { status, body } = await call("GET", "broken");
    assert.equal(status, 502);
    assert.match(body.detail, /^demo\.ts:\d+: Cannot read properties of null/);
    const refused = await service.call("POST", "/api/actions/demo.refuse", { amount: 3 });
    assert.deepEqual([refused.status, refused.body.detail], [409, "Not 3."]);
    assert.equal(service.emitted("demo.config").length, 1);
  });

  await t.step("its own schema checks a config, where it cannot hang the service", async () => {
    const slow = call("PATCH", "config", { word: `${"a".repeat(60)}!` });
    assert.equal((await call("GET", "lists")).status, 200);
    assert.match((await slow).body.detail, /did not respond/);
    const { body } = await call("PATCH", "config", { even: 3 });
    assert.deepEqual(body.errors, [{ path: "even", message: "expected an even number" }]);
  });

  await t.step("a new config restarts it with its state, and keeps its secret", async () => {
    const { body } = await call("PATCH", "config", { password: "hunter2" });
    assert.deepEqual(body.config, { word: "a", even: 2, password: "********" });
    assert.equal(service.emitted("demo.config").at(-1).password, "hunter2");
    const { body: after } = await call("POST", "sums/__proto__", { amount: 1 });
    assert.deepEqual(after, { sum: 7, keys: ["__proto__", "stopped"] });
  });

  await t.step("a config that cannot start leaves the old one running", async () => {
    assert.match((await call("PATCH", "config", { even: 100 })).body.detail, /Too many/);
    assert.deepEqual([service.status("demo").state, service.status("demo").config.even], [
      "running",
      2,
    ]);
  });

  await t.step("fail is final, and frees the lights", async () => {
    service.core.bus.emit("user.fail");
    assert.equal(await until(() => service.status("demo").error), "No more.");
    assert.equal(service.light("virtual/caps").on, false);
    assert.equal((await call("GET", "lists")).status, 409);
  });

  await t.step(
    "a broken file's config is hidden, since its secret fields are unknown",
    async () => {
      assert.deepEqual((await service.save("demo", "// @allow nothing")).config, {});
      assert.equal((await call("PATCH", "config", {})).status, 409);
    },
  );
});
