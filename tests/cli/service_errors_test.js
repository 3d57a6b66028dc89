import assert from "node:assert/strict";
import { Problem } from "../../core/util/problem.ts";
import { problemResponse } from "../../web/api/problem_response.ts";
import { blinkbus, spawnService } from "../support/process.js";
import { TOKEN } from "../support/service.js";

const env = { BLINKBUS_TOKEN: TOKEN };

Deno.test("for a plugin that is off, the CLI prints its command and not the route", async () => {
  await using service = await spawnService();
  await service.call("POST", "/api/plugins/notifier/disable");
  const { code, stderr } = await blinkbus(["signal", "on", "--url", service.url], { env });
  assert.match(stderr, /^blinkbus: .*notifier is off\. Run: blinkbus enable notifier\n$/);
  assert.equal(code, 1);
});

Deno.test("commands replace a fix only if that fix names a route", async () => {
  for (
    const [details, expected] of [
      [{ fix: "See GET /api/things.", commands: ["a", "b"] }, "Run:\n    a\n    b"],
      [{ fix: "See GET /api/things.", commands: [] }, "See GET /api/things."],
      [{ fix: "See GET /api/things." }, "See GET /api/things."],
      [{ fix: "Load the module, then replug.", commands: ["a"] }, "Load the module, then replug."],
    ]
  ) {
    await using server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      () => problemResponse(new Problem(409, { code: "test", cause: "It failed.", ...details })),
    );
    const url = `http://127.0.0.1:${server.addr.port}`;
    const { stderr } = await blinkbus(["plugins", "--url", url], { env });
    assert.equal(stderr, `blinkbus: It failed. ${expected}\n`);
  }
});
