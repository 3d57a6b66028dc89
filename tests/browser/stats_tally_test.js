import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { until } from "../support/wait.js";

const NAME = "=1+1 <b>bold</b>";

browserTest("stats tally panel", async (t) => {
  await using dashboard = await openDashboard("plugins/stats-tally");
  const { page, service } = dashboard;
  page.on("dialog", (dialog) => dialog.accept());
  const button = (name) => page.getByRole("button", { name, exact: true });
  const preview = page.getByRole("region", { name: "Preview" });
  const count = (name, n) =>
    page.locator("tr", { has: button(name) }).locator("td").first()
      .getByText(n, { exact: true }).waitFor();
  const exported = async (label) => {
    const [download] = await Promise.all([page.waitForEvent("download"), button(label).click()]);
    return await Deno.readTextFile(await download.path());
  };

  await t.step("typing shows in the table and on the heat map", async () => {
    await page.getByText("Type something.").waitFor();
    await page.getByRole("switch", { name: "Count each key" }).click();
    await page.getByRole("application").focus();
    await page.keyboard.type("these letters get hotter");
    await count("bus.key-hold", "24");
    const heat = () =>
      page.locator("[data-code=KeyT]").evaluate((key) => key.style.getPropertyValue("--heat"));
    await until(async () => await heat() === "1");
  });

  await t.step("an upload asks for its column, and is drawn", async () => {
    const rows = Array.from({ length: 400 }, (_, run) => {
      const seconds = 40 + 9 * Math.sin(run / 7) + 25 * (run * 0.618034 % 1) ** 3;
      return `${run};${seconds.toFixed(1).replace(".", ",")}`;
    });
    const buffer = Buffer.from(`Builds\n\nrun;seconds\n${rows.join("\n")}`);
    await page.locator("[type=file]").setInputFiles({ name: "builds.csv", mimeType: "", buffer });
    await page.getByRole("alert").getByText("2 columns hold numbers").waitFor();
    await button("seconds").click();
    await preview.getByText("400 values for a plain tally").waitFor();
    await preview.getByText("Delimiter: semicolon, header on line 3.").waitFor();
    await preview.getByRole("cell", { name: "40,0" }).waitFor();
    assert.equal(
      (await service.call("GET", "/api/plugins/stats-tally/tallies/builds")).status,
      404,
    );
    await checkLooks(page, "stats-tally-preview");
    await button("Add builds.csv").click();
    await page.getByText("Added 400 values to builds.").waitFor();
    await page.getByRole("img", { name: "Recent trend: the last 120 values" }).waitFor();
    await checkLooks(page, "stats-tally");
    await page.getByRole("img", { name: "Histogram" }).hover();
    await page.getByText(/^\d+ to \d+: \d+ values$/).waitFor();
  });

  await t.step("a bad line is named, and can be skipped", async () => {
    await page.getByLabel("Tally", { exact: true }).fill(NAME);
    await page.getByLabel("Numbers or CSV").fill("1\noops\n3");
    await button("Add").click();
    await page.getByRole("alert").getByText('Line 2: "oops"').waitFor();
    await page.getByLabel("Skip rows without a number").check();
    await button("Add").click();
    await count(NAME, "2");
  });

  await t.step("the delimiter, the header and the times can be named", async () => {
    await page.getByLabel("Tally", { exact: true }).fill("timed");
    await page.getByLabel("Numbers or CSV").fill("at,2024\n0,2\n30,6\n40,0");
    await page.getByLabel("Delimiter").selectOption("comma");
    await page.getByLabel("Times").fill("1");
    await page.getByRole("alert").getByText("“Header line: 1”").waitFor();
    await page.getByLabel("Header line").fill("1");
    await preview.getByText("3 values for a timestamp-weighted tally").waitFor();
    await button("Add").click();
    await count("timed", "2");
    await preview.waitFor({ state: "detached" });
  });

  await t.step("exports keep a name as text", async () => {
    assert.ok((await exported("Export CSV")).includes(`"'${NAME}","plain",,2,2,`));
    const tallies = JSON.parse(await exported("Export JSON"));
    assert.equal(tallies.find(({ name }) => name === NAME).sum, 4);
  });

  await t.step("a tally is reset, and deleted", async () => {
    await button("builds").click();
    await page.getByRole("heading", { name: "builds" }).waitFor();
    await button("Reset").click();
    await count("builds", "0");
    await button("Delete").click();
    await button("builds").waitFor({ state: "detached" });
    const { status } = await service.call("GET", "/api/plugins/stats-tally/tallies/builds");
    assert.equal(status, 404);
  });
});
