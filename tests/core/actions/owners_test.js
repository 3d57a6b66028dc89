import assert from "node:assert/strict";
import * as z from "zod";
import { PLUGINS } from "../../../plugins/mod.ts";
import { externalService } from "../../support/external.js";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { until } from "../../support/wait.js";

const pick = (...ids) => ids.map((id) => PLUGINS.find((plugin) => plugin.id === id));
const emits = (event) => ({ do: [{ type: "emit", event }] });

Deno.test("a binding to an external plugin's action works when the mapper starts first", async () => {
  await using s = await externalService({ plugins: pick("input-mapper") });
  await s.enable("input-mapper", { bindings: [{ input: "F9", action: "counter.add" }] });
  const start = 'ctx.actions.add({ name: "counter.add", run: () => ctx.emit("counter.added", 1) })';
  await s.install("counter", { start });
  s.key("F9", true);
  assert.equal(await s.heard("counter.added"), 1);
  await s.core.host.get("counter").setEnabled(false);
  assert.equal(s.core.actions.get("counter.add"), undefined);
});

Deno.test("a title for another plugin's action is only a title, in any order of start", async () => {
  using dir = tempDir();
  const actions = { "notifier.dismiss": { title: "Quiet" } };
  for (const ids of [["notifier", "input-mapper"], ["input-mapper", "notifier"]]) {
    await using s = await testService({ plugins: pick(...ids), dataDir: dir.path });
    await s.enable("input-mapper", { actions });
    const { title, owner } = s.core.actions.get("notifier.dismiss");
    assert.deepEqual([title, owner], ["Quiet", "notifier"]);
  }
});

Deno.test("effects for another plugin's action are refused", async () => {
  await using s = await testService();
  const actions = { "notifier.dismiss": emits("user.x") };
  await assert.rejects(s.enable("input-mapper", { actions }), /belongs to notifier/);
  assert.equal(s.core.actions.get("notifier.dismiss").owner, "notifier");
});

Deno.test("an external plugin's id gives it no right to another's action", async () => {
  await using s = await externalService({ plugins: pick("input-mapper") });
  await s.enable("input-mapper", { actions: { "deploy.prod": emits("user.deployed") } });
  const start =
    'ctx.actions.run("deploy.prod").catch((e) => ctx.emit("deploy.refused", e.message))';
  await s.install("deploy", { start });
  assert.match(await s.heard("deploy.refused"), /@allow action deploy.prod/);
  assert.deepEqual(s.emitted("user.deployed"), []);

  await s.core.host.get("deploy").setEnabled(false);
  await s.install("deploy", { allow: ["action deploy.prod"], start });
  await s.heard("user.deployed");
});

Deno.test("nor to another's events", async () => {
  await using s = await externalService();
  s.core.bus.catalog.add({ name: "deploy.done", description: "", schema: z.unknown() }, "other");
  await s.install("deploy", {
    start: `ctx.on("deploy.*", ({ type }) => {
      if (type === "deploy.ping") ctx.emit("deploy.done", {});
      else ctx.log("overheard " + type);
    });
    ctx.actions.add({ name: "deploy.go", run: () => ctx.emit("deploy.ping") });`,
  });
  s.core.bus.emit("deploy.done", {}, { source: "other" });
  await s.core.actions.run("deploy.go", 1, "test").catch(() => {});
  await until(() => /@allow emit deploy.done/.test(s.log.join()));
  assert.equal(s.emitted("deploy.done").length, 1);
  assert.doesNotMatch(s.log.join(), /overheard/);
});
