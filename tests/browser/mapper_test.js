import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { hook } from "../plugins/input-mapper/hook.js";
import { BASE, mapperService } from "../plugins/input-mapper/mapper.js";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { TOKEN } from "../support/service.js";
import { until } from "../support/wait.js";

browserTest("input mapper", async (t) => {
  await using server = hook();
  const calls = () => server.calls.map(({ body }) => JSON.parse(body));
  await using dashboard = await openDashboard("plugins/input-mapper");
  const { page, service } = dashboard;
  const button = (name) => page.getByRole("button", { name, exact: true });
  const row = (name) => page.locator(`tr[data-action="${name}"]`);
  const config = async () => (await service.call("GET", BASE)).body.config;
  const tap = (code) =>
    service.call(
      "POST",
      "/api/events",
      ["key.down", "key.up"].map((type) => ({ type, payload: { code } })),
    );
  const table = () => page.getByRole("radio", { name: "Table" }).check();
  const unfold = (text) => page.locator("summary", { hasText: text }).click();
  const capture = async (name) => {
    await button(name).click();
    await button("Press a key…").waitFor();
  };

  await t.step("add a binding, press a key, pick a webhook, and it works", async () => {
    await table();
    await capture("Add binding");
    await page.keyboard.press("Control+j");
    await button("Capture a key").waitFor();
    assert.equal(await page.getByLabel("Input", { exact: true }).inputValue(), "Control+KeyJ");
    await button("Call Home Assistant or an address").click();
    await page.getByLabel("Address").fill("nowhere");
    await button("Save binding").click();
    await page.getByRole("alert").getByText(/^Address: got "nowhere"/).waitFor();
    await page.getByLabel("Address").fill(`http://127.0.0.1:${server.port}/deploy`);
    await unfold("More options");
    await page.getByLabel("Action name").fill("deploy");
    await page.getByText("Method, headers").click();
    await checkLooks(page, "mapper-editor");
    await button("Save binding").click();
    await row("deploy").waitFor();

    await row("deploy").evaluate((row) =>
      new MutationObserver(() => globalThis.wasLit ||= row.dataset.lit === "true")
        .observe(row, { attributes: true })
    );
    await page.getByRole("application").press("Control+j");
    await row("deploy").getByText("answered 200").waitFor();
    await page.waitForFunction(() => globalThis.wasLit);
    assert.deepEqual(calls(), [{ action: "deploy", amount: 1 }]);
  });

  await t.step("an input is rebound from a device or the page, and Backspace clears", async () => {
    await capture("Change Control+KeyJ of deploy");
    await until(async () => {
      await tap("Numpad1");
      return await button("Press a key…").count() === 0;
    });
    await button("Change Numpad1 of deploy").waitFor();
    await capture("Add an input to deploy");
    await button("Press a key…").click({ button: "middle" });
    await capture("Change MouseMiddle of deploy");
    await page.keyboard.press("Escape");
    await capture("Change MouseMiddle of deploy");
    await page.keyboard.press("Backspace");
    await button("Change MouseMiddle of deploy").waitFor({ state: "detached" });
    await until(async () => (await config()).bindings.length === 1);
    assert.deepEqual((await config()).bindings, [{ input: "Numpad1", action: "deploy" }]);
  });

  await t.step("pause and resume", async () => {
    await service.call("POST", `${BASE}/actions/deploy/poll`);
    await button("Pause").click();
    await button("Resume").waitFor();
    await tap("Numpad1");
    assert.equal((await service.call("POST", `${BASE}/actions/deploy/poll`)).body.amount, 0);
    await button("Resume").click();
    await button("Pause").waitFor();
    await tap("Numpad1");
    assert.equal((await service.call("POST", `${BASE}/actions/deploy/poll`)).body.amount, 1);
  });

  await t.step("an import reports its lines, and markup stays text", async () => {
    const text = "KEY_F9@ 1 @media\nKEY_KPPLUS@media 1 echo <b>next</b>\nABS_X 1 suspend\n";
    await unfold("import and export");
    await page.locator("input[type=file]")
      .setInputFiles({ name: "a.conf", mimeType: "text/plain", buffer: Buffer.from(text) });
    await page.getByText("Imported 2, skipped 1.").waitFor();
    await page.getByText("$ sh -c 'echo <b>next</b>'").waitFor();
    await page.getByLabel("Light of the layer media").selectOption("scroll");
    await until(async () => (await config()).layers.media);
    await tap("F9");
    await tap("NumpadAdd");
    await page.locator("[data-layer=media] .badge").waitFor();
    await page.locator('[data-light="virtual/scroll"][data-state=on]').first().waitFor();
    await page.getByText("Commands are off").waitFor();
    // A row that is fading would lag behind the change of colour scheme.
    await page.waitForFunction(() =>
      !document.querySelector("[data-lit=true]") && document.getAnimations().length === 0
    );
    await checkLooks(page, "mapper");
  });

  await t.step(
    "editing refuses a conflict, saves and deletes; export gives the config",
    async () => {
      await button("Edit deploy").click();
      await page.getByLabel("Input", { exact: true }).fill("f9");
      await unfold("Layer, application");
      await page.getByLabel("Layer", { exact: true }).selectOption("default");
      await button("Save binding").click();
      await page.getByRole("alert").getByText("conflicts with").waitFor();
      await page.getByLabel("When").selectOption("hold");
      await page.getByLabel("More to do").selectOption("command");
      await page.getByLabel("Program").fill("make");
      await page.getByLabel("Arguments").pressSequentially("-C\nmy site");
      await button("Save binding").click();
      await row("deploy").getByText("hold · in default").waitFor();
      assert.deepEqual((await config()).actions.deploy.do[0].argv, ["make", "-C", "my site"]);

      const [file] = await Promise.all([page.waitForEvent("download"), button("Export").click()]);
      assert.deepEqual(JSON.parse(await Deno.readTextFile(await file.path())), await config());
      await button("Edit deploy").click();
      await button("Delete").click();
      await row("deploy").waitFor({ state: "detached" });
    },
  );

  await t.step("a key of a physical device is captured, and the device grabbed", async () => {
    await using s = await mapperService();
    const site = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, s.web.fetch);
    await using cleanup = new AsyncDisposableStack();
    cleanup.defer(() => page.goto("about:blank").then(() => site.shutdown()));
    await page.goto(`http://127.0.0.1:${site.addr.port}/?token=${TOKEN}`, { timeout: 90_000 });
    await page.getByRole("status").getByText("Live").waitFor();
    await dashboard.visit("plugins/input-mapper");

    await table();
    await unfold("Exclusive devices");
    await capture("Add binding");
    await until(async () => {
      s.tap("Numpad5", "pad");
      return await button("Press a key…").count() === 0;
    });
    await page.getByLabel("Stop the bound keys of Pad from typing").check();
    await button("Send a shortcut").click();
    await page.getByLabel("Shortcut", { exact: true }).fill("ctrl+c");
    await checkLooks(page, "mapper-grab");
    await button("Save binding").click();
    await page.locator(".badge", { hasText: "grabbed" }).waitFor();
    assert.deepEqual(s.plugin().config.bindings, [{
      input: "Numpad5",
      action: "Numpad5",
      device: "pad",
    }]);
    for (const code of ["Numpad5", "Numpad6"]) s.tap(code, "pad");
    assert.equal(s.sent.join(" "), "+ControlLeft +KeyC -KeyC -ControlLeft +Numpad6 -Numpad6");

    for (const code of ["Backspace", "Escape", "Enter"]) s.pad.key(code, true);
    await button("Grab again").click();
    await until(() => s.core.devices.get("pad").grabbed);
    await page.getByLabel("Grabbing of Pad").selectOption("");
    await until(() => !s.core.devices.get("pad").grabbed);
  });
});
