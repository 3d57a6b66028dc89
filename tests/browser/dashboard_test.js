import assert from "node:assert/strict";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { spawnService, tempDir } from "../support/process.js";
import { until } from "../support/wait.js";

browserTest("dashboard", async (t) => {
  using dataDir = tempDir();
  await using dashboard = await openDashboard("", { dataDir: dataDir.path });
  const { page, service, browser, visit } = dashboard;
  const led = (name, state) =>
    page.locator(`[data-light="virtual/${name}"][data-state=${state}]`).first().waitFor();
  const plugin = async (id) => (await service.call("GET", `/api/plugins/${id}`)).body;

  await t.step(
    "the first screen holds the keyboard and the switches, the main ones first",
    async () => {
      const plugins = (await service.call("GET", "/api/plugins")).body;
      const switches = await page.getByRole("switch")
        .evaluateAll((all) => all.map((one) => one.ariaLabel));
      assert.deepEqual(switches.slice(0, 5), [
        "LED spinner",
        "Keystroke flasher",
        "Input mapper",
        "Stats tally",
        "Base64 dumper",
      ]);
      assert.equal(switches.length, plugins.filter(({ group }) => group !== "extras").length);
      assert.equal(await page.locator(".key").count(), 104);
      assert.equal(await page.evaluate(() => document.documentElement.scrollHeight), 800);
      await checkLooks(page, "overview");
    },
  );

  await t.step("every plugin is one click from every page, under its whole name", async () => {
    const titles = (await service.call("GET", "/api/plugins")).body.map(({ title }) => title);
    for (const path of ["tokens", "plugins/gestures", ""]) {
      await visit(path);
      const links = await page.getByRole("navigation", { name: "Plugins" }).getByRole("link")
        .evaluateAll((all) => all.filter((a) => a.scrollWidth <= a.clientWidth).map((a) => a.text));
      assert.deepEqual(links.sort(), titles.sort());
    }
  });

  await t.step("a switch, worked by keyboard, spins the lights", async () => {
    await page.getByRole("switch", { name: "LED spinner" }).press("Space");
    await led("caps", "on");
    await page.getByRole("switch", { name: "LED spinner" }).click();
    await page.locator('[data-plugin="led-spinner"][data-state=stopped]').waitFor();
    await led("caps", "off");
  });

  await t.step("clicking and typing flash Scroll Lock", async () => {
    await service.call("POST", "/api/plugins/keystroke-flasher/enable");
    await page.getByRole("switch", { name: "Keystroke flasher", checked: true }).waitFor();
    await page.locator("[data-code=KeyA]").click();
    await led("scroll", "on");
    await page.keyboard.press("b");
    await led("scroll", "off");
  });

  await t.step("settings show an error at its field, save, and follow the service", async () => {
    await page.getByRole("link", { name: "LED spinner" }).click();
    await page.getByLabel("Interval (ms)").fill("1");
    await page.getByRole("button", { name: "Save" }).click();
    await page.locator(".field", { hasText: "Interval" }).getByText("got 1").waitFor();
    await checkLooks(page, "settings");

    await page.getByLabel("Interval (ms)").fill("250");
    await page.getByRole("radio", { name: "bounce" }).check();
    await page.getByRole("button", { name: "Move up" }).last().click();
    await page.getByRole("button", { name: "Save" }).click();
    await page.getByText("Saved.").waitFor();
    assert.deepEqual((await plugin("led-spinner")).config, {
      intervalMs: 250,
      pattern: "bounce",
      lights: ["num", "scroll", "caps"],
    });
    await service.call("PATCH", "/api/plugins/led-spinner/config", { pattern: "binary" });
    await page.getByRole("radio", { name: "binary", checked: true }).waitFor();
  });

  await t.step("the event log filters, pauses, and shows markup as text", async () => {
    const post = (payload) => service.call("POST", "/api/events", { type: "user.note", payload });
    await visit("events");
    await post("<img src=x>");
    await page.getByText("A program sent user.note: <img src=x>").click();
    await page.getByText('"payload": "<img src=x>"').waitFor();
    await page.getByText("B was pressed on Virtual keyboard.").waitFor();
    const lights = page.getByText("Caps Lock on Virtual keyboard is on, for LED spinner.");
    assert.equal(await lights.count(), 0);
    await page.getByLabel("Lights, motion and releases too").check();
    await lights.first().waitFor();
    await checkLooks(page, "events");
    await page.getByLabel("Filter events").fill("user.*");
    await page.getByRole("button", { name: "Pause" }).click();
    await post("while paused");
    await page.waitForTimeout(300);
    assert.equal(await page.locator(".log details").count(), 1);
    await page.getByRole("button", { name: "Resume" }).click();
    await page.getByText("user.note: while paused").waitFor();
  });

  await t.step("an action has a tooltip, runs, and can be disabled", async () => {
    await visit("actions");
    const button = page.getByRole("button", { name: "Toggle Keystroke flasher" });
    await button.hover();
    await page.getByRole("tooltip", { name: /Turns Keystroke flasher on/ }).waitFor();
    await button.click();
    await until(async () => !(await plugin("keystroke-flasher")).enabled);
    await page.getByRole("checkbox", { name: "Allow Toggle Keystroke flasher" }).click();
    await until(() => button.isDisabled());
    await page.mouse.move(0, 0);
    await checkLooks(page, "actions");
  });

  await t.step("a token is made, shown once, and revoked", async () => {
    await visit("tokens");
    await page.getByLabel("Name").fill("ci");
    await page.getByRole("button", { name: "Make token" }).click();
    const authorization = `Bearer ${await page.locator(".notice code").textContent()}`;
    const status = async () =>
      (await service.call("GET", "/api/plugins", undefined, { authorization })).status;
    assert.equal(await status(), 403);
    await checkLooks(page, "tokens");
    await page.getByRole("button", { name: "Revoke ci" }).click();
    await until(async () => await status() === 401);
  });

  await t.step("devices and the API reference are listed", async () => {
    await visit("devices");
    await page.getByRole("heading", { name: "Virtual keyboard" }).waitFor();
    await checkLooks(page, "devices");
    await visit("api");
    await page.getByText("Emit an event, or a batch").click();
    await page.getByText("accepted: integer").waitFor();
    await checkLooks(page, "reference");
  });

  await t.step("twenty tabs are live at once", async () => {
    const context = await browser.newContext();
    const tabs = [];
    while (tabs.length < 20) {
      tabs.push(await context.newPage());
      await tabs.at(-1).goto(service.link);
      await tabs.at(-1).getByRole("status").getByText("Live").waitFor();
    }
    await tabs[0].getByRole("switch", { name: "System LEDs" }).click();
    for (const tab of tabs) {
      await tab.getByRole("switch", { name: "System LEDs", checked: true }).waitFor();
    }
    await context.close();
  });

  await t.step("behind a proxy that passes no WebSocket on, it is live too", async () => {
    const tab = await browser.newPage();
    await tab.addInitScript(() => {
      globalThis.WebSocket = class extends WebSocket {
        constructor(url) {
          super(url.replace("/api/ws", "/api/health"));
        }
      };
    });
    await tab.goto(service.link);
    await tab.getByRole("switch", { name: "System LEDs", checked: true }).click();
    await tab.getByRole("switch", { name: "System LEDs", checked: false }).waitFor();
    await tab.close();
  });

  await t.step("a stranger is asked for the token, and told where it is", async () => {
    const stranger = await browser.newPage();
    await stranger.goto(service.url);
    await stranger.getByText("BLINKBUS_TOKEN").waitFor();
    await stranger.getByLabel("Token").fill("wrong");
    await stranger.keyboard.press("Enter");
    await stranger.getByRole("alert").waitFor();
    await checkLooks(stranger, "sign-in");
    await stranger.getByLabel("Token").fill("test-token");
    await stranger.keyboard.press("Enter");
    await stranger.getByRole("application").waitFor();
    await stranger.close();
  });

  await t.step("a lost connection is shown, and recovers", async () => {
    await visit("");
    await service.stop();
    await page.getByRole("alert").getByText("connection to the service is lost").waitFor();
    await checkLooks(page, "offline");
    await using again = await spawnService({
      dataDir: dataDir.path,
      port: new URL(service.url).port,
    });
    await again.call("POST", "/api/plugins/led-spinner/enable");
    await page.getByRole("switch", { name: "LED spinner", checked: true }).waitFor();
    assert.equal(await page.getByRole("alert").count(), 0);
  });
});
