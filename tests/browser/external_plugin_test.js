import assert from "node:assert/strict";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { tutorial } from "../support/external.js";

browserTest("an external plugin on the dashboard", async (t) => {
  await using dashboard = await openDashboard();
  const { page, service } = dashboard;
  const source = tutorial("ts")[0].replace('"Build light"', '"<b>Build</b> light"');
  const save = (text) => Deno.writeTextFileSync(`${service.dataDir}/plugins/build-light.ts`, text);
  const led = (name, state) =>
    page.locator(`[data-light="virtual/${name}"][data-state=${state}]`).first().waitFor();
  const approve = page.getByRole("button", { name: "Approve and turn on" });

  await t.step("a dropped file appears, and its switch leads to what it asks for", async () => {
    save(source);
    await page.getByRole("switch", { name: "<b>Build</b> light" }).click();
    await page.getByRole("listitem").getByText("Hear the events user.build").waitFor();
    assert.equal((await service.call("GET", "/api/plugins/build-light")).body.enabled, false);
  });

  await t.step("approved, it runs and follows its form", async () => {
    await approve.click();
    await page.locator(".heading[data-state=running]").waitFor();
    await service.call("POST", "/api/events", { type: "user.build", payload: "failed" });
    await led("scroll", "on");

    await page.getByLabel("Light", { exact: true }).selectOption("Other…");
    await page.getByLabel("Other light").fill("nope");
    await page.getByRole("button", { name: "Save" }).click();
    await page.locator(".field").getByText('got "nope"').waitFor();
    await page.getByLabel("Light", { exact: true }).selectOption("Num Lock");
    await page.getByRole("button", { name: "Save" }).click();
    await led("num", "on");
  });

  await t.step("a broken edit shows its error", async () => {
    save(source.replace("show();", "show(;"));
    await page.getByRole("alert").getByText("build-light.ts:15: SyntaxError").waitFor();
    await led("num", "off");
    await checkLooks(page, "external-broken");
  });

  await t.step("an edit that asks for more waits for approval", async () => {
    save(`// @allow listen key.down\n// @allow emit key.*\n${source}`);
    await page.getByText("cannot run until you approve").waitFor();
    assert.deepEqual(
      await page.locator(".permissions .badge").allTextContents(),
      ["new", "new", "approved"],
    );
    await checkLooks(page, "external-approval");
    await approve.click();
    await led("num", "on");
  });
});
