import assert from "node:assert/strict";
import { loadPlugin } from "../../../core/external/load.ts";
import { Sandbox } from "../../../core/external/sandbox.ts";
import { detailsOf } from "../../../core/util/problem.ts";
import { pluginText } from "../../support/external.js";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

/** Runs a sandboxed plugin that must fail to start, and returns the code that `start` rejects with. */
async function codeOfFailedStart(text) {
  await using service = await testService({ plugins: [] });
  const file = { id: "a", path: "/plugins/a.ts", source: pluginText("a", text) };
  const { signal } = new AbortController();
  const { plugin, external } = await loadPlugin(service.core, file, { paths: [] }, signal);
  let code;
  const start = (ctx) =>
    plugin.start(ctx).catch((error) => {
      code = detailsOf(error).code;
      throw error;
    });
  await service.core.host.replace({ ...plugin, start }, external);
  await service.core.host.get("a").approve(external.status().permissions);
  await service.core.host.get("a").setEnabled(true);
  return code;
}

Deno.test("a start that fails on a busy address has the code address-in-use", async () => {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  const allow = [`net 127.0.0.1:${port}`];
  const starts = [
    `Deno.listen({ hostname: "127.0.0.1", port: ${port} });`,
    `const { createServer } = await import("node:net");
      await new Promise((resolve) => createServer().listen(${port}, "127.0.0.1", resolve));`,
  ];
  for (const start of starts) {
    assert.equal(await codeOfFailedStart({ allow, start }), "address-in-use", start);
  }
  assert.equal(await codeOfFailedStart({ start: `throw new Error("Oops.");` }), "failed");
});

Deno.test("only a load or a start that times out has the code plugin-start-timeout", async () => {
  using clock = fakeClock();
  const expected = {
    load: "plugin-start-timeout",
    start: "plugin-start-timeout",
    act: "plugin-timeout",
  };
  for (const [ask, code] of Object.entries(expected)) {
    await using sandbox = new Sandbox([], () => {});
    const failure = sandbox.ask({ ask }).catch(detailsOf);
    clock.tick(10_000);
    assert.equal((await failure).code, code);
  }
});
