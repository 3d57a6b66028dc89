import assert from "node:assert/strict";
import * as z from "zod";
import {
  FIRST_RETRY_MS,
  MAX_RETRY_MS,
  START_TIMEOUT_MS,
} from "../../../core/host/hosted_plugin.ts";
import { Problem } from "../../../core/util/problem.ts";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

const PATH = "/api/plugins/p";

function serviceWith(start) {
  const config = z.strictObject({ n: z.int().default(0) });
  const plugin = { id: "p", title: "P", description: "", enabledByDefault: true, config, start };
  return testService({ plugins: [plugin] });
}

Deno.test("a plugin takes a config in place, and one that it refuses changes nothing", async () => {
  const seen = [];
  let context;
  await using s = await serviceWith((ctx) => {
    seen.push("start");
    context = ctx;
    ctx.onConfig((previous) => {
      if (ctx.config.n < 0) throw new Error("too low");
      seen.push([previous.n, ctx.config.n]);
    });
  });
  await s.call("PATCH", `${PATH}/config`, { n: 1 });
  const { status, body } = await s.call("PATCH", `${PATH}/config`, { n: -1 });
  assert.deepEqual([status, seen], [422, ["start", [0, 1]]]);
  assert.match(body.detail, /too low/);
  assert.deepEqual([context.config, s.core.store.settings("p").config], [{ n: 1 }, { n: 1 }]);
});

Deno.test("of two saves from one reading, the second gets a 412", async () => {
  await using s = await serviceWith(() => {});
  const etag = (await s.call("GET", PATH)).headers.get("etag");
  const save = (n, tag) => s.call("PUT", `${PATH}/config`, { n }, { "if-match": tag });
  const answers = await Promise.all([save(1, etag), save(2, etag)]);
  assert.deepEqual(answers.map(({ status }) => status), [200, 412]);
  await s.call("POST", `${PATH}/disable`);
  assert.equal((await save(3, `W/${answers[0].headers.get("etag")}`)).body.config.n, 3);
  assert.equal((await save(4, "*")).status, 200);
});

Deno.test("a plugin that cannot start is tried again, until it starts or is turned off", async () => {
  using clock = fakeClock();
  let failures = 3;
  await using s = await serviceWith(() => failures-- > 0 && assert.fail("the port is busy"));
  const state = () => s.core.host.get("p").status.state;
  await clock.tickAsync(3 * FIRST_RETRY_MS);
  assert.deepEqual([state(), s.log], ["failed", ["p: failed: the port is busy"]]);
  await clock.tickAsync(4 * FIRST_RETRY_MS);
  assert.equal(s.emitted("plugin.changed").at(-1).state, "running");

  failures = 1;
  for (const verb of ["disable", "enable", "disable"]) await s.call("POST", `${PATH}/${verb}`);
  await clock.tickAsync(60_000);
  assert.equal(state(), "stopped");
});

Deno.test("however long a plugin has failed, it is tried again within the longest wait", async () => {
  using clock = fakeClock();
  let busy = true;
  await using s = await serviceWith(() => busy && assert.fail("the port is busy"));
  await clock.tickAsync(600_000);
  busy = false;
  await clock.tickAsync(MAX_RETRY_MS);
  assert.equal(s.core.host.get("p").status.state, "running");
});

Deno.test("the store never holds a config that the plugin goes on to refuse", async () => {
  for (const takesInPlace of [true, false]) {
    const stored = [];
    const refuse = (ctx) => {
      if (ctx.config.n >= 0) return;
      stored.push(s.core.store.settings("p").config);
      throw new Error("too low");
    };
    await using s = await serviceWith((ctx) => {
      refuse(ctx);
      if (takesInPlace) ctx.onConfig(() => refuse(ctx));
    });
    assert.equal((await s.call("PATCH", `${PATH}/config`, { n: -1 })).status, 422);
    assert.deepEqual([...stored, s.core.store.settings("p").config], [undefined, undefined]);
  }
});

Deno.test("a plugin goes back to the old config if the new one cannot be stored", async () => {
  for (const takesInPlace of [true, false]) {
    let context;
    await using s = await serviceWith((ctx) => {
      context = ctx;
      if (takesInPlace) ctx.onConfig(() => {});
    });
    s.core.store.saveSettings = () => {
      throw new Problem(507, "The disk is full.");
    };
    assert.equal((await s.call("PATCH", `${PATH}/config`, { n: 1 })).status, 507);
    const { state, config } = s.core.host.get("p").status;
    assert.deepEqual([state, config, context.config], ["running", { n: 0 }, { n: 0 }]);
  }
});

Deno.test("when one listener refuses a config, those before it get the old one back", async () => {
  const seen = [];
  await using s = await serviceWith((ctx) => {
    ctx.onConfig(() => seen.push(ctx.config.n));
    ctx.onConfig(() => assert.equal(ctx.config.n, 0));
  });
  assert.equal((await s.call("PATCH", `${PATH}/config`, { n: 1 })).status, 422);
  assert.deepEqual(seen, [1, 0]);
});

Deno.test("a config that is being checked is not in use yet", async () => {
  const seen = [];
  await using s = await serviceWith((ctx) => {
    ctx.onConfig(() => seen.push(`apply ${ctx.config.n}`), (next) => {
      seen.push(`check ${next.n} while ${ctx.config.n}`);
      assert.ok(next.n >= 0);
    });
  });
  for (const n of [-1, 1]) await s.call("PATCH", `${PATH}/config`, { n });
  assert.deepEqual(seen, ["check -1 while 0", "check 1 while 0", "apply 1"]);
});

Deno.test("a plugin that hangs on a new config restarts with the old one", async () => {
  using clock = fakeClock();
  let context;
  const hung = Promise.withResolvers();
  await using s = await serviceWith((ctx) => {
    context = ctx;
    ctx.onConfig(() => new Promise(() => hung.resolve()));
  });
  const saved = s.call("PATCH", `${PATH}/config`, { n: 1 });
  await hung.promise;
  await clock.tickAsync(START_TIMEOUT_MS);
  assert.deepEqual([(await saved).status, context.config], [422, { n: 0 }]);
});
