import assert from "node:assert/strict";
import { PLUGINS } from "../../plugins/mod.ts";
import { externalService } from "../support/external.js";
import { bridgeStatus, brokerTest, join, startBroker } from "../support/mosquitto.js";
import { servedDocument } from "../support/openapi.js";
import { testService, TOKEN } from "../support/service.js";
import { openSocket } from "../support/sockets.js";
import { until } from "../support/wait.js";

const PUBLISH = "POST /api/plugins/mqtt-bridge/publish";
const READ = "POST /api/plugins/mqtt-bridge/read";
const SOCKET = "GET /api/ws";

/** Calls operations, each of which must succeed as the document says. `left` are those not called. */
async function startWalk(service) {
  const api = await servedDocument(service);
  const left = new Set(api.operations.keys());

  /** `parts` fill the path's `{parts}`. Gives the answer's JSON, or else the `Response`. */
  async function visit(name, { body, query, ...parts } = {}) {
    const [method, template] = name.split(" ");
    const path = template.replace(/\{(\w+)\}/g, (_, part) => parts[part]);
    const send = (body) =>
      service.web.fetch(
        new Request(`http://127.0.0.1${path}?${new URLSearchParams(query)}`, {
          method,
          body: typeof body === "object" ? JSON.stringify(body) : body,
          headers: { authorization: `Bearer ${TOKEN}` },
        }),
      );
    const { requestBody } = api.operations.get(name);
    if (typeof body === "object") {
      api.assertBody(name, body);
      const empty = requestBody.required && await send();
      assert.ok(!empty?.ok, `${name} does without the body that it requires`);
    }
    const response = await send(body);
    if (!response.ok) assert.fail(`${name} needs a call that succeeds: ${await response.text()}`);
    left.delete(name);
    return await api.assertAnswer(name, response) ?? response;
  }
  return { ...api, left, visit };
}

async function visitCore({ visit }, service) {
  const id = "level-meter";
  await visit("POST /api/plugins/{id}/disable", { id });
  await visit("PUT /api/plugins/{id}/config", { id, body: { source: "memory" } });
  await visit("PATCH /api/plugins/{id}/config", { id, body: { max: 50 } });
  await visit("POST /api/plugins/{id}/enable", { id });
  await visit("GET /api/plugins/{id}", { id });
  await visit("GET /api/plugins/{id}/config", { id });
  const { permissions } = service.status("guest").external;
  await visit("POST /api/plugins/{id}/approve", { id: "guest", body: { permissions } });

  await visit("POST /api/events", { body: { type: "user.a", payload: 1 } });
  await visit("PATCH /api/devices/{id}", { id: "pad", body: { shared: true } });
  const light = { device: "virtual", name: "num" };
  await visit("PATCH /api/lights/{device}/{name}", { ...light, body: { excluded: false } });
  await visit("POST /api/lights/{device}/{name}/blink", light);
  await visit("POST /api/actions/{name}", { name: "jump" });
  await visit("PATCH /api/actions/{name}", { name: "jump", body: { enabled: true } });
  await visit("POST /api/tokens", { body: { name: "a", scope: "read" } });
  await visit("GET /api/tokens");
  await visit("DELETE /api/tokens/{name}", { name: "a" });
}

/** For each plugin, the calls that need a body, a name or an order. */
const VISITS = {
  async "desktop-link"(visit) {
    const body = { app: "editor", layout: "us" };
    const orders = (await visit("POST links", { body })).body.getReader();
    const { link } = JSON.parse(new TextDecoder().decode((await orders.read()).value));
    await visit("PUT links/{link}", { link, body });
    await visit("POST links/{link}/results", { link, body: { job: 1, ok: true, message: "" } });
    await visit("GET status");
    await orders.cancel();
  },
  async "input-mapper"(visit) {
    await visit("POST actions/{name}/poll", { name: "jump" });
    await visit("POST poll", { body: { actions: ["jump"] } });
    await visit("POST capture", { body: { timeoutMs: 10 } });
    await visit("POST obstacles", { body: { needs: ["keys", "launch"] } });
    await visit("POST test", { body: { name: "try", action: { do: [{ type: "wait", ms: 1 }] } } });
    await visit("POST simulate", { body: { input: "+KeyA 10 -KeyA" } });
    await visit("POST import", { body: JSON.stringify(await visit("GET export")) });
  },
  async "stats-tally"(visit) {
    const [name, timed] = ["plain", { values: [1, 2], timestamps: [0, 1] }];
    await visit("POST tallies/{name}/values", { name, body: { values: [1, 2, 4] } });
    await visit("POST tallies/{name}/values", { name: "timed", body: timed });
    await visit("POST preview", { body: timed });
    await visit("POST tallies/{name}/end", { name: "timed", body: { timestamp: 2 } });
    await visit("POST tallies/{name}/merge", { name: "sum", body: { from: name } });
    await visit("GET tallies/{name}", { name });
    await visit("GET tallies/{name}/chart", { name });
    for (const format of ["text", "csv"]) await visit("GET report", { query: { format } });
    await visit("POST tallies/{name}/reset", { name });
    await visit("GET tallies/{name}/chart", { name });
    await visit("DELETE tallies/{name}", { name });
  },
  async "base64-dumper"(visit) {
    for (const name of ["POST decode", "POST dump"]) {
      await (await visit(name, { body: "QUJD" })).bytes();
    }
  },
  async notifier(visit) {
    const { id } = await visit("POST signals", { body: { pattern: "blink" } });
    await visit("POST check", { body: { pattern: "blink" } });
    await visit("GET signals");
    await visit("DELETE signals/{id}", { id });
  },
  async feeds(visit) {
    await visit("POST hooks/{name}", { name: "in", query: { token: "s" }, body: "text" });
    await visit("DELETE troubles/{name}", { name: "in" });
  },
  async "light-track"(visit) {
    await visit("GET tracks/{name}/ahead", { name: "top", query: { distance: 500 } });
  },
};

Deno.test("every route succeeds, with the status, type and JSON that the document gives", async () => {
  const plugins = PLUGINS.filter(({ id }) => id !== "evdev");
  await using service = await externalService({ plugins });
  await service.save("guest", { allow: ["listen user.*"] });
  service.core.devices.add("test", { id: "pad", name: "Pad", kinds: ["keyboard"] });
  for (const { id, routes } of plugins) if (routes) await service.enable(id);
  await service.enable("input-mapper", { bindings: [{ input: "KeyA", action: "jump" }] });
  await service.enable("feeds", { hooks: { in: { secret: "s" } } });
  const walk = await startWalk(service);

  await visitCore(walk, service);
  for (const [id, visits] of Object.entries(VISITS)) {
    await visits((name, call) => walk.visit(name.replace(" ", ` /api/plugins/${id}/`), call));
  }
  // These have tests of their own below. Any other route must succeed when it is sent nothing.
  for (const name of walk.left.difference(new Set([PUBLISH, READ, SOCKET]))) {
    const answer = await walk.visit(name);
    if (answer instanceof Response) await answer.body?.cancel();
  }
});

brokerTest("publishing answers as the document says", async () => {
  await using broker = await startBroker();
  await using service = await testService();
  await join(service, broker, { node: "a" });
  await until(async () => (await bridgeStatus(service)).connection === "connected");
  const { visit } = await startWalk(service);
  await visit(PUBLISH, { body: { topic: "a", payload: 1 } });
  await visit(READ, { body: { topic: "a" } });
  await visit("GET /api/plugins/mqtt-bridge/status");
});

Deno.test("opening a WebSocket answers as the document says", async () => {
  await using service = await testService({ plugins: [] });
  let answer;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request, info) => {
      const response = await service.web.fetch(request, info);
      answer = { status: response.status };
      return response;
    },
  );
  (await openSocket(`http://127.0.0.1:${server.addr.port}`)).socket.close();
  await (await servedDocument(service)).assertAnswer(SOCKET, answer);
});

Deno.test("a body is required unless its route does without, and the server is named", async () => {
  await using service = await testService();
  const { document, operations } = await servedDocument(service);
  const required = (name) => operations.get(name).requestBody.required;
  assert.deepEqual(
    ["/api/tokens", "/api/events", "/api/plugins/input-mapper/import", "/api/actions/{name}"]
      .map((path) => required(`POST ${path}`)),
    [true, true, true, false],
  );
  assert.deepEqual(document.servers, [{ url: "/" }]);
});

Deno.test("an external route that declares no answer or params is documented truly", async () => {
  await using service = await externalService();
  await service.install("demo", {
    top: `const echo = defineRoute({ method: "GET", path: "echo/{word}", summary: "Echo" });`,
    fields: "routes: [echo],",
    start: `ctx.serve(echo, ({ params }) => params.word === "none" ? undefined : params);`,
  });
  const { visit, operations } = await startWalk(service);
  const name = "GET /api/plugins/demo/echo/{word}";
  assert.equal((await visit(name, { word: "hello" })).status, 200);
  assert.equal((await visit(name, { word: "none" })).status, 204);
  assert.deepEqual(operations.get(name).parameters, [
    { name: "word", in: "path", required: true, schema: { type: "string" } },
  ]);
});
