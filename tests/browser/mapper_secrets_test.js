import assert from "node:assert/strict";
import { BASE } from "../plugins/input-mapper/mapper.js";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { spawnService, tempDir } from "../support/process.js";
import { until } from "../support/wait.js";
import { assertHidden } from "./hidden.js";

const SECRETS = /webhook\/(lamp|radio)|hush/;

browserTest("two keys whose webhooks differ only in their secrets", async (t) => {
  const calls = [];
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    calls.push(`${new URL(request.url).pathname} ${request.headers.get("x-token")}`);
    return new Response();
  });
  const address = (id) => `http://127.0.0.1:${server.addr.port}/api/webhook/${id}`;
  using dir = tempDir();
  await using dashboard = await openDashboard("plugins/input-mapper", { dataDir: dir.path });
  await using restarted = new AsyncDisposableStack();
  const { page, browser, service } = dashboard;
  const button = (name) => page.getByRole("button", { name, exact: true });
  const field = (label) => page.getByLabel(label, { exact: true });
  const unfold = (text) => page.locator("summary", { hasText: text }).click();
  const exported = async () => (await service.call("GET", `${BASE}/export`)).body;
  const edit = async (name) => {
    await button(`Edit ${name}`).click();
    await unfold("Method, headers");
  };
  const close = async (name) => {
    await button(name).click();
    await page.locator(".mapper-editor").waitFor({ state: "detached" });
  };
  const callOf = async (trigger) => {
    calls.length = 0;
    await trigger();
    return await until(() => calls[0]);
  };
  const press = (code) =>
    callOf(() => {
      const events = ["key.down", "key.up"].map((type) => ({ type, payload: { code } }));
      return service.call("POST", "/api/events", events);
    });
  const assertCalls = async (first, second) =>
    assert.deepEqual(
      [await press("F1"), await press("F2")],
      [`/api/webhook/${first}`, `/api/webhook/${second}`],
    );

  await t.step("what is typed into a new field stays readable", async () => {
    for (const [key, id] of [["F1", "lamp"], ["F2", "radio"]]) {
      await button(`${key}: not bound`).click();
      await button("Call Home Assistant or an address").click();
      await field("Address").pressSequentially(address(id));
      await unfold("Method, headers");
      await field("Headers, one a line").pressSequentially(`x-token:hush-${key}`);
      await field("Label").focus();
      assert.equal(await field("Address").inputValue(), address(id));
      assert.equal(await field("Headers, one a line").inputValue(), `x-token: hush-${key}`);
      await close("Save binding");
    }
    await assertHidden(page, SECRETS);
    await page.getByRole("radio", { name: "Table" }).check();
    await assertCalls("lamp hush-F1", "radio hush-F2");
  });

  await t.step("an edit changes only its field, and Test calls the unsaved draft", async () => {
    for (const [name, id] of [["F2", "radio"], ["F1", "lamp"]]) {
      const expected = await exported();
      expected.actions[name].do[0].timeoutMs = 4000;
      await edit(name);
      await field("Timeout (ms)").fill("soon");
      for (const refused of ["Test", "Save binding"]) {
        await button(refused).click();
        await page.getByRole("alert").getByText("Timeout (ms): ").waitFor();
        await assertHidden(page, SECRETS);
      }
      await field("Timeout (ms)").fill("4000");
      assert.equal(await callOf(() => button("Test").click()), `/api/webhook/${id} hush-${name}`);
      await close("Save binding");
      assert.equal(JSON.stringify(await exported()), JSON.stringify(expected));
    }
    await assertCalls("lamp hush-F1", "radio hush-F2");
  });

  await t.step("each is renamed", async () => {
    for (const [name, next] of [["F1", "one"], ["F2", "two"]]) {
      await edit(name);
      await unfold("More options");
      await field("Action name").fill(next);
      await close("Save binding");
    }
    assert.deepEqual(Object.keys((await exported()).actions), ["one", "two"]);
    await assertCalls("lamp hush-F1", "radio hush-F2");
  });

  await t.step("one is deleted, and undo brings it back", async () => {
    await edit("one");
    await close("Delete");
    assert.deepEqual(Object.keys((await exported()).actions), ["two"]);
    assert.equal(await press("F2"), "/api/webhook/radio hush-F2");
    await button("Undo").click();
    await button("Edit one").waitFor();
    await assertCalls("lamp hush-F1", "radio hush-F2");
  });

  await t.step("a secret is hidden until it is revealed, and can then be edited", async () => {
    await edit("two");
    assert.equal(await field("Address").inputValue(), address("********"));
    assert.equal(await field("Address").isEditable(), false);
    await assertHidden(page, SECRETS);
    await checkLooks(page, "mapper-secrets-hidden");
    await button("Show Address").click();
    await button("Show Headers").click();
    assert.equal(await field("Address").inputValue(), address("radio"));
    await field("Address").press("End");
    await field("Address").pressSequentially("-2");
    await field("Headers, one a line").press("End");
    await field("Headers, one a line").pressSequentially("-2");
    await checkLooks(page, "mapper-secrets-shown");
    await button("Hide Address").click();
    await button("Hide Headers").click();
    await assertHidden(page, SECRETS);
    await close("Save binding");
    await assertCalls("lamp hush-F1", "radio-2 hush-F2-2");
  });

  await t.step("removing a revealed effect does not reveal the next", async () => {
    const effects = ["lamp", "radio"].map((id) => ({ type: "webhook", url: address(id) }));
    await service.call("PATCH", `${BASE}/config`, { actions: { both: { do: effects } } });
    await button("Edit both").click();
    await button("Show Address").first().click();
    await button("Remove this effect").first().click();
    await assertHidden(page, SECRETS);
    await close("Save binding");
    assert.deepEqual((await exported()).actions.both.do, [effects[1]]);
  });

  await t.step("a secret that was changed elsewhere is not overwritten", async () => {
    await edit("one");
    const [effect] = (await exported()).actions.one.do;
    const theirs = { do: [{ ...effect, url: address("lamp-2") }] };
    await service.call("PATCH", `${BASE}/config`, { actions: { one: theirs, seen: {} } });
    await button("Edit seen").waitFor();
    await field("Timeout (ms)").fill("5000");
    await button("Save binding").click();
    await page.getByRole("alert").getByText("changed elsewhere").waitFor();
    await close("Cancel");
    await assertCalls("lamp-2 hush-F1", "radio-2 hush-F2-2");
  });

  await t.step("a copy that lags behind the service overwrites nothing", async () => {
    const { promise: released, resolve: release } = Promise.withResolvers();
    await page.route(`**${BASE}/config`, async (route) => {
      if (route.request().method() === "GET") await released;
      await route.continue();
    });
    const asked = page.waitForRequest(`**${BASE}/config`);
    await service.call("PATCH", `${BASE}/config`, { actions: { late: {} } });
    await asked;
    const before = await exported();
    await button("Pause").click();
    await page.getByRole("alert").getByText("have changed").waitFor();
    assert.deepEqual(await exported(), before);
    release();
    await button("Edit late").waitFor();
  });

  await t.step("after a restart, the open page still edits", async () => {
    await service.stop();
    await page.getByText("Offline").waitFor();
    const port = new URL(service.url).port;
    restarted.use(await spawnService({ dataDir: dir.path, port }));
    await service.call("PATCH", `${BASE}/config`, { actions: { restarted: {} } });
    await button("Edit restarted").waitFor();
    await edit("two");
    await field("Timeout (ms)").fill("6000");
    await close("Save binding");
    await assertCalls("lamp-2 hush-F1", "radio-2 hush-F2-2");
  });

  await t.step("a read token's page works, and receives no secret", async () => {
    const { body } = await service.call("POST", "/api/tokens", { name: "wall", scope: "read" });
    const reader = await browser.newPage();
    const received = [];
    reader.on("websocket", (socket) => {
      socket.on("framereceived", ({ payload }) => received.push(payload));
    });
    await reader.route("**/api/**", async (route) => {
      const response = await route.fetch();
      received.push(await response.text());
      await route.fulfill({ response });
    });
    await reader.goto(`${service.url}/?token=${body.token}#/plugins/input-mapper`);
    await reader.getByRole("radio", { name: "Table" }).check();
    await service.call("PATCH", `${BASE}/config`, { actions: { fresh: {} } });
    await reader.getByRole("button", { name: "Edit fresh" }).waitFor();
    await reader.getByRole("button", { name: "Edit one" }).click();
    assert.equal(await reader.getByLabel("Address").inputValue(), address("********"));
    assert.equal(await reader.getByRole("button", { name: "Show Address" }).count(), 0);
    await reader.unrouteAll({ behavior: "wait" });
    assert.match(received.join(), /webhook\/\*{8}/);
    assert.doesNotMatch(received.join(), SECRETS);
  });
});
