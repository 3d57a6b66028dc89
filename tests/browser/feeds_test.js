import assert from "node:assert/strict";
import { alert, BASE } from "../plugins/feeds/rig.js";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { until } from "../support/wait.js";

const MARKUP = "<img src=x onerror=alert(1)>";

browserTest("a hook is made in the panel, and the dashboard says what is broken", async () => {
  await using dashboard = await openDashboard("plugins/feeds");
  const { page, visit, service: { call } } = dashboard;
  const button = (name) => page.getByRole("button", { name, exact: true });
  const signals = async () => (await call("GET", "/api/plugins/notifier/signals")).body;

  await button("Add feed").click();
  await page.getByText("Copy it now").waitFor();
  const address = await page.getByLabel("Address to paste into Alertmanager").inputValue();
  const deliver = async (url, ...alerts) =>
    await (await fetch(url, { method: "POST", body: JSON.stringify({ alerts }) })).json();
  const broken = {
    ...alert("DiskFull", 1),
    annotations: { summary: MARKUP },
    generatorURL: "http://prometheus.example/",
  };
  await deliver(`${address}x`, broken);
  await deliver(address, broken);
  await page.getByText("its secret is wrong").waitFor();
  await page.getByText(`Failed: DiskFull: ${MARKUP}`).waitFor();

  await page.getByLabel("From").selectOption("folder");
  await page.getByLabel("Folder", { exact: true }).fill("/no/such/folder");
  await button("Add feed").click();
  await page.getByText("Cannot read").first().waitFor();

  const failed = page.getByRole("group", { name: "failed" });
  await failed.getByLabel("Pattern").fill("hartbeat");
  await button("Save looks").click();
  await page.getByRole("alert").getByText('Did you mean "heartbeat"?').waitFor();
  await failed.getByLabel("Pattern").fill("heartbeat");
  await button("Save looks").click();
  await until(async () =>
    (await signals()).map(({ pattern }) => pattern).join() === "heartbeat,heartbeat"
  );
  assert.deepEqual((await call("GET", BASE)).body.config.looks, {
    failed: { pattern: "heartbeat" },
  });
  await checkLooks(page, "feeds");

  await visit("");
  const link = page.getByRole("link", { name: `DiskFull: ${MARKUP}` });
  await button("Dismiss").first().waitFor();
  assert.equal(await link.getAttribute("href"), "http://prometheus.example/");
  await checkLooks(page, "overview-reasons");
  await deliver(address, alert("DiskFull", 1, 2));
  await page.getByText("DiskFull").waitFor({ state: "detached" });
  await button("Dismiss").click();
  await until(async () => (await signals()).length === 0);
});
