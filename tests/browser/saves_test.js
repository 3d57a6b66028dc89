import assert from "node:assert/strict";
import { Store } from "../../core/store/store.ts";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { tempDir } from "../support/process.js";
import { until } from "../support/wait.js";

const MAPPER = "/api/plugins/input-mapper";
const HOOK = {
  type: "webhook",
  url: "http://127.0.0.1:1/go?key=hush",
  headers: { "x-key": "hush" },
};

browserTest("saves, secrets and warnings", async (t) => {
  using dir = tempDir();
  {
    using store = new Store(`${dir.path}/blinkbus.db`);
    store.state("core:shared-devices").set("old-pad", true);
  }
  await using dashboard = await openDashboard("plugins/led-spinner", { dataDir: dir.path });
  const { page, service, visit } = dashboard;
  const button = (name) => page.getByRole("button", { name, exact: true });
  const exported = async () => (await service.call("GET", `${MAPPER}/export`)).body;

  await t.step("a field that was changed elsewhere is not overwritten unasked", async () => {
    const path = "/api/plugins/led-spinner";
    const interval = async () => (await service.call("GET", path)).body.config.intervalMs;
    await page.getByLabel("Interval").fill("111");
    await service.call("PATCH", `${path}/config`, { intervalMs: 222 });
    await button("Save").click();
    await page.getByRole("alert").getByText(/changed/).waitFor();
    assert.equal(await interval(), 222);
    await until(async () => (await button("Save").click(), await interval() === 111));
  });

  await t.step("a row says why it does nothing, and an edit keeps its secrets", async () => {
    await service.call("PUT", `${MAPPER}/config`, {
      bindings: [
        { input: "F1", action: "deploy", device: "old-pad" },
        { input: "F2", action: "notifier.dismis" },
        { input: "F3", action: "open", app: "firefox" },
      ],
      actions: { deploy: { do: [HOOK] }, open: { do: [{ type: "launch", argv: ["firefox"] }] } },
    });
    await visit("plugins/input-mapper");
    await page.getByRole("radio", { name: "Table" }).check();
    await page.locator('tr[data-action="deploy"]').getByText("is not plugged in").waitFor();
    await page.getByText('Did you mean "notifier.dismiss"').waitFor();
    await checkLooks(page, "mapper-warnings");
    await button("Edit deploy").click();
    await page.getByText("More options").click();
    await page.getByLabel("Action name").fill("ship");
    await page.getByText("Method, headers").click();
    await page.getByLabel("Method").selectOption("PUT");
    await button("Save binding").click();
    await button("Edit ship").waitFor();
    assert.deepEqual((await exported()).actions.ship.do, [{ ...HOOK, method: "PUT" }]);
  });

  await t.step("an action that was changed elsewhere is not overwritten", async () => {
    await button("Edit open").click();
    assert.equal(await page.getByLabel("Application").inputValue(), "firefox");
    await checkLooks(page, "mapper-launch");
    await service.call("PATCH", `${MAPPER}/config`, { actions: { open: { title: "Theirs" } } });
    await button("Save binding").click();
    await page.getByRole("alert").getByText(/changed/).waitFor();
    assert.equal((await exported()).actions.open.title, "Theirs");
  });

  await t.step("an absent device is unshared, and a light is excluded", async () => {
    await visit("devices");
    await button("Stop sharing").waitFor();
    await page.getByRole("checkbox", { name: "num" }).click();
    await until(async () => (await service.call("GET", "/api/lights")).body[0].excluded);
    await checkLooks(page, "devices-absent");
    await button("Stop sharing").click();
    await page.getByText("old-pad").waitFor({ state: "detached" });
  });

  await t.step("the desktop link says how to reach a desktop", async () => {
    await visit("plugins/desktop-link");
    await page.getByText("blinkbus desktop").first().waitFor();
    await checkLooks(page, "desktop-link");
  });
});
