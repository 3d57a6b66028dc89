import assert from "node:assert/strict";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { until } from "../support/wait.js";

const SIGNALS = "/api/plugins/notifier/signals";

browserTest(
  "the notifier's panel previews, shows, lists and cancels, and edits rules",
  async () => {
    await using dashboard = await openDashboard("plugins/notifier");
    const { page, service: { call } } = dashboard;
    const button = (name) => page.getByRole("button", { name, exact: true });
    const field = (name) => page.getByLabel(name, { exact: true });
    const signals = async () => (await call("GET", SIGNALS)).body;

    await field("Pattern").fill("blnk");
    await page.getByRole("alert").getByText('Did you mean "blink"?').waitFor();
    await button("progress").click();
    await page.getByRole("img", { name: "preview/num is on" }).waitFor();
    await page.getByRole("img", { name: "preview/caps is off" }).waitFor();
    assert.deepEqual(await signals(), []);

    await field("Seconds").fill("");
    await field("Lights").selectOption("Scroll Lock");
    await button("Show on the lights").click();
    await page.getByText("priority 50 · until cancelled").waitFor();

    await field("On event").selectOption("Other…");
    await field("Other event").fill("user.mail");
    await field("On lights").selectOption("Scroll Lock");
    await field("Where").fill("box=<b>in</b>, read=false");
    await field("Show").fill("count:{unread}");
    await field("For seconds").fill("600");
    await button("Add rule").click();
    await page.getByText('user.mail box="<b>in</b>" read=false').waitFor();
    await page.getByText("shows count:{unread} on scroll").waitFor();
    const payload = { box: "<b>in</b>", read: false, unread: 2 };
    await call("POST", "/api/events", { type: "user.mail", payload });
    await page.getByText("count:2", { exact: true }).waitFor();
    await page.getByText("beneath", { exact: true }).waitFor();
    await checkLooks(page, "notifier");

    await page.getByRole("button", { name: "Cancel rule:" }).click();
    await until(async () => (await signals()).length === 1);
    await button("Remove rule 1").click();
    await until(async () =>
      (await call("GET", "/api/plugins/notifier")).body.config.rules.length === 0
    );
  },
);
