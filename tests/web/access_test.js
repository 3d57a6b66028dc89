import assert from "node:assert/strict";
import { client, testService, TOKEN } from "../support/service.js";

async function routesOf({ call }) {
  const { paths } = (await call("GET", "/api/openapi.json")).body;
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { security }]) => ({
      method: method.toUpperCase(),
      path: path.replace(/\{\w+\}/g, "x"),
      scope: security[0]?.token[0],
    }))
  );
}

const callerWith = ({ web }, token) => client(web.fetch, "http://127.0.0.1", token);

Deno.test("every route but health refuses a missing or wrong token, and says where it is", async () => {
  await using service = await testService();
  const open = [];
  for (const { method, path } of await routesOf(service)) {
    for (const token of [undefined, `${TOKEN}x`, TOKEN.slice(0, -1)]) {
      const { status, body } = await callerWith(service, token)(method, path);
      const hint = path.includes("/feeds/hooks/")
        ? /its secret is wrong/
        : /The token is in the test/;
      if (status === 401) assert.match(body.detail, hint);
      else open.push(path);
    }
  }
  assert.deepEqual([...new Set(open)], ["/api/health"]);
});

Deno.test("every route refuses a token that is too weak", async () => {
  await using service = await testService();
  const routes = (await routesOf(service)).filter(({ scope }) => scope);
  for (const scope of ["read", "signal"]) {
    const { token } = (await service.call("POST", "/api/tokens", { name: scope, scope })).body;
    for (const { method, path } of routes.filter((route) => route.scope !== scope)) {
      assert.equal((await callerWith(service, token)(method, path)).status, 403, method + path);
    }
    assert.doesNotMatch(
      JSON.stringify(service.core.store.state("core:tokens").get(scope)),
      RegExp(token),
    );
  }
  const allowed = (scope) => routes.filter((route) => route.scope === scope);
  assert.deepEqual([...new Set(allowed("read").map(({ method }) => method))], ["GET"]);
  assert.deepEqual(allowed("signal").map(({ method, path }) => `${method} ${path}`).sort(), [
    "DELETE /api/plugins/notifier/signals/x",
    "POST /api/plugins/notifier/signals",
  ]);
});

for (const [mode, options] of [["with a token", {}], ["under --no-auth", { token: undefined }]]) {
  Deno.test(`every route refuses a foreign Host or Origin ${mode}`, async () => {
    await using service = await testService(options);
    const pages = ["/", "/app.js"].map((path) => ({ method: "GET", path }));
    for (const { method, path } of [...await routesOf(service), ...pages]) {
      for (
        const headers of [
          { host: "evil.example" },
          { host: "localhost.evil.example" },
          { origin: "http://evil.example" },
          { origin: "http://127.0.0.1:9999" },
          { origin: "null" },
        ]
      ) {
        const { status } = await service.call(method, path, undefined, headers);
        assert.equal(status, 403, `${method} ${path} ${JSON.stringify(headers)}`);
      }
    }
  });
}

Deno.test("the link is traded for a strict cookie that opens the API", async () => {
  await using service = await testService({ plugins: [] });
  const browser = callerWith(service);
  const { status, headers } = await browser("GET", `/?token=${TOKEN}`);
  assert.deepEqual([status, headers.get("location")], [303, "/"]);
  assert.match(headers.get("set-cookie"), /HttpOnly; SameSite=Strict/);
  const cookie = headers.get("set-cookie").split(";")[0];
  const origin = "http://127.0.0.1";
  assert.equal((await browser("GET", "/api/lights", undefined, { cookie, origin })).status, 200);
  const wrong = await browser("GET", "/?token=wrong");
  assert.deepEqual([wrong.status, wrong.headers.get("set-cookie")], [401, null]);
  assert.match(wrong.headers.get("content-security-policy"), /default-src 'none'/);
});
