import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { BASE } from "../plugins/input-mapper/mapper.js";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { until } from "../support/wait.js";

browserTest("the mapper's texts, holds and imports", async (t) => {
  await using dashboard = await openDashboard("plugins/input-mapper");
  const { page, service } = dashboard;
  const button = (name) => page.getByRole("button", { name, exact: true });
  const field = (name) => page.getByLabel(name, { exact: true });
  const config = async () => (await service.call("GET", BASE)).body.config;
  const upload = (text) =>
    page.locator("input[type=file]")
      .setInputFiles({ name: "a.conf", mimeType: "text/plain", buffer: Buffer.from(text) });

  await t.step("a hold that types a text is made, once its characters can be typed", async () => {
    await page.getByRole("radio", { name: "Table" }).check();
    await button("Add binding").click();
    await button("Press a key…").waitFor();
    await page.keyboard.press("F2");
    await button("Capture a key").waitFor();
    await field("When").selectOption("hold");
    await page.getByText("Layer, application and hold").click();
    await field("It holds").selectOption("time");
    await field("After (ms)").fill("150");
    await button("Type a text").click();
    await field("Text").fill("Grüße");
    await page.getByText("More options").click();
    await field("Repeat while held").check();
    await button("Save binding").click();
    await page.getByRole("alert").getByText('"ü", "ß" cannot be typed').waitFor();
    await checkLooks(page, "mapper-text");
    await field("Text").fill("Hello");
    await button("Save binding").click();
    await page.getByText('Type "Hello"').waitFor();
    const { bindings: [{ rule, holdMs }], actions } = await config();
    assert.deepEqual([rule, holdMs, actions.F2.repeat], ["time", 150, {}]);
  });

  await t.step("the desktop's layout is proposed", async () => {
    const link = await fetch(`${service.url}/api/plugins/desktop-link/links`, {
      method: "POST",
      headers: { authorization: `Bearer ${new URL(service.link).searchParams.get("token")}` },
      body: JSON.stringify({ app: null, layout: "de", allowCommands: false }),
    });
    await button("Use the desktop's layout").waitFor();
    await checkLooks(page, "mapper-layout");
    await button("Use the desktop's layout").click();
    await until(async () => (await config()).layout === "auto");
    await link.body.cancel();
  });

  await t.step("a keyd file is imported, and a tag is given its device", async () => {
    await page.locator("summary", { hasText: "import and export" }).click();
    await upload("[main]\ncapslock = overload(control, esc)\nr = repeat()\n");
    await page.getByText("Imported 1, skipped 1.").waitFor();
    await upload("<remote>KEY_F5 1 play\n");
    await field("Device for the tag remote").selectOption("virtual");
    await checkLooks(page, "mapper-tags");
    await button("Import again").click();
    await page.getByText("Imported 1, skipped 0.").waitFor();
    assert.equal((await config()).bindings.at(-1).device, "virtual");
  });
});
