import assert from "node:assert/strict";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { testService, TOKEN } from "../support/service.js";
import { until } from "../support/wait.js";

const MARKUP = "<img src=x onerror=alert(1)>";

browserTest("the dashboard with a physical keyboard", async (t) => {
  await using dashboard = await openDashboard();
  await using service = await testService();
  const { page, visit } = dashboard;
  const { core, web } = service;
  const site = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, web.fetch);
  await using cleanup = new AsyncDisposableStack();
  cleanup.defer(() => page.goto("about:blank").then(() => site.shutdown()));
  await page.goto(`http://127.0.0.1:${site.addr.port}/?token=${TOKEN}#/devices`, {
    timeout: 90_000,
  });
  await page.getByRole("heading", { name: "Virtual keyboard" }).waitFor();

  core.actions.add("test", { name: "odd", title: MARKUP, description: MARKUP, run() {} });
  const pad = core.devices.add("test", { id: "pad", name: MARKUP, kinds: ["keyboard"] });
  const light = pad.addLight("num", { write() {} });

  await t.step("it appears with its lights, and can be shared", async () => {
    await page.getByRole("heading", { name: MARKUP }).waitFor();
    light.setBase(true);
    await page.getByRole("img", { name: "pad/num is on" }).waitFor();
    await page.getByRole("switch", { name: `Share ${MARKUP}` }).click();
    await page.getByRole("switch", { name: `Share ${MARKUP}`, checked: true }).waitFor();
    assert.equal(core.devices.get("pad").shared, true);
    await checkLooks(page, "physical-device");
  });

  await t.step("a light is blinked, and one that was not seen is marked", async () => {
    pad.addLight("caps", { write() {} });
    const lid = {
      id: "lid",
      name: "Lid",
      kinds: ["switch"],
      inputs: ["Switch:lid-open"],
      need() {},
    };
    core.devices.add("test", lid);
    await page.getByText("not in use").waitFor();
    await page.getByRole("button", { name: "Blink caps" }).click();
    await page.getByRole("img", { name: /pad.caps is on/ }).waitFor();
    await page.getByLabel("num exists").click();
    await until(() => service.light("pad/num").missing && !service.light("pad/caps").owner);
    await checkLooks(page, "lights-exist");
  });

  await t.step("it is marked as a scanner, and a scan is bound", async () => {
    const config = () => core.host.get("input-mapper").status.config;
    await visit("plugins/input-mapper");
    await page.getByRole("radio", { name: "Table" }).check();
    await page.locator("summary", { hasText: "scanners" }).click();
    await page.getByLabel("Mark a device as a scanner").selectOption("pad");
    await page.getByLabel("Layout that it types in").fill("de");
    await page.keyboard.press("Tab");
    await until(() => config().scanners.pad?.layout === "de");
    await page.getByRole("button", { name: "Add binding" }).click();
    await until(() => {
      for (const code of ["KeyY", "Digit7", "Enter"]) {
        [true, false].forEach((down) => pad.key(code, down));
      }
      return page.getByRole("button", { name: "Capture a key" }).isVisible();
    });
    await page.getByLabel("More to do").selectOption("emit");
    await page.getByLabel("Event", { exact: true }).fill("user.card");
    await checkLooks(page, "mapper-scanner");
    await page.getByRole("button", { name: "Save binding" }).click();
    await until(() => config().bindings.length > 0);
    assert.deepEqual(config().bindings, [{ input: "Scan:z7", action: "Scan", device: "pad" }]);
    await page.getByRole("button", { name: "Not a scanner" }).click();
    await page.getByText("is not marked as a scanner").waitFor();
    service.events.length = 0;
    await visit("devices");
  });

  await t.step("markup in a device's or an action's name stays text", async () => {
    assert.equal(await page.locator("main img").count(), 0);
    await visit("actions");
    await page.getByRole("button", { name: MARKUP }).waitFor();
    assert.equal(await page.locator("main img").count(), 0);
  });

  await t.step("a keystroke that the service has read is not posted again", async () => {
    await visit("");
    await page.getByRole("application").focus();
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 60_000);
    pad.key("KeyQ", true);
    await page.locator("[data-code=KeyQ][data-pressed=true]").waitFor();
    await page.keyboard.press("q");
    await page.clock.runFor(500);
    await page.keyboard.press("w");
    await page.clock.runFor(500);
    await until(() => service.emitted("key.up").length > 0);
    assert.deepEqual(service.emitted("key.down"), [
      { code: "KeyQ", device: "pad" },
      { code: "KeyW", device: "virtual" },
    ]);
  });
});
