import assert from "node:assert/strict";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { tempDir } from "../support/process.js";

browserTest("the overview and the first steps", async (t) => {
  using dataDir = tempDir();
  await using dashboard = await openDashboard("", { dataDir: dataDir.path });
  const { page, service, visit } = dashboard;
  const card = (title) =>
    page.locator(".card", { has: page.getByRole("heading", { name: title }) });
  const lit = (name) =>
    page.locator(`[data-light="virtual/${name}"][data-state=on]`).first().waitFor();
  /** Runs a command that the page shows, as a user would paste it. */
  const paste = (command) =>
    new Deno.Command("sh", { args: ["-c", command], env: { BLINKBUS_TOKEN: "test-token" } })
      .output();

  await t.step("a keyboard that does not work has its cause and the command to copy", async () => {
    const pad = {
      id: "pad",
      name: "Pad",
      kinds: ["keyboard"],
      error: "This user may not read it.",
    };
    const finding = (path) => ({
      steps: [{ text: "Open it:", commands: [`sudo chown ann ${path}`] }],
    });
    await page.route("**/api/devices", (route) => route.fulfill({ json: [pad] }));
    await page.route(
      "**/api/doctor",
      (route) => route.fulfill({ json: [finding("/a"), finding("/b")] }),
    );
    await page.reload();
    await card("Your keyboard").getByText("not working").waitFor();
    await card("Your keyboard").getByText(pad.error).waitFor();
    await page.getByText("Open it:").waitFor();
    assert.deepEqual(await page.locator(".command code").allTextContents(), [
      "sudo chown ann /a",
      "sudo chown ann /b",
    ]);
    await checkLooks(page, "overview-denied");
    await page.unrouteAll();
    await page.reload();
  });

  await t.step("a light follows a build, by the command that the page gives", async () => {
    await page.getByRole("link", { name: "Put a build on a light" }).click();
    await page.getByRole("button", { name: "Running" }).click();
    await lit("caps");
    await page.getByText("Waiting for a build").waitFor();
    const command = await page.locator(".command code").textContent();
    await page.getByRole("button", { name: "Copy" }).click();
    await page.getByRole("button", { name: "Copied" }).waitFor();
    const { code, stderr } = await paste(command.replace("make test", "sh -c 'exit 3'"));
    assert.deepEqual([code, new TextDecoder().decode(stderr)], [3, ""]);
    await page.getByRole("status").getByText("The lights were told: sh exited with 3").waitFor();
    await checkLooks(page, "build-light");
  });

  await t.step("so does a build elsewhere, and the overview says why the light is on", async () => {
    await page.getByRole("radio", { name: "Another machine" }).check();
    await page.getByRole("button", { name: "Make the commands" }).click();
    await paste(await page.locator(".command code", { hasText: "failed" }).textContent());
    await checkLooks(page, "build-light-elsewhere");
    await visit("");
    await card("On the lights").getByText("Build failed").waitFor();
    assert.equal(await page.getByRole("link", { name: "Put a build on a light" }).count(), 0);
  });

  await t.step("an effect that a signal covers says so, until that is dismissed", async () => {
    await service.call("POST", "/api/plugins/led-spinner/enable");
    const hidden = page.getByText("Hidden by Notifier on Num Lock, Caps Lock, Scroll Lock.");
    await hidden.waitFor();
    await card("On the lights").getByRole("link", { name: "LED spinner" }).click();
    await page.locator(".notice", { has: hidden }).or(hidden.and(page.locator(".notice")))
      .waitFor();
    await visit("");
    await card("On the lights").getByText("Build failed").waitFor();
    for (
      const { id } of (await service.call("GET", "/api/plugins/notifier/signals")).body.slice(1)
    ) {
      await service.call("DELETE", `/api/plugins/notifier/signals/${id}`);
    }
    await card("On the lights").getByRole("listitem").filter({ hasText: "Build failed" }).getByRole(
      "button",
      { name: "Dismiss" },
    ).click();
    await hidden.waitFor({ state: "detached" });
  });

  await t.step("the last keys say what they did, and how it went", async () => {
    await service.call("POST", "/api/plugins/input-mapper/enable");
    await service.call("PUT", "/api/plugins/input-mapper/config", {
      bindings: [{ input: "Numpad1", action: "ping" }, { input: "Numpad2", action: "lamp" }],
      actions: {
        ping: { title: "Ring the bell", do: [{ type: "signal", pattern: "blink", label: "Door" }] },
        lamp: { title: "Desk lamp", do: [{ type: "webhook", url: `${service.url}/api/plugins` }] },
      },
    });
    for (const code of ["Numpad1", "Numpad2", "KeyQ"]) {
      await page.locator(`[data-code=${code}]`).click();
    }
    const keys = card("Your last keys");
    await keys.getByText("Numpad 1 on Virtual keyboard: Ring the bell").waitFor();
    await keys.getByRole("listitem").filter({ hasText: "Desk lamp" }).getByText("401").waitFor();
    await keys.getByRole("listitem").filter({ hasText: "Q on" }).getByText("no action").waitFor();
    assert.equal(await page.getByRole("region", { name: "First steps" }).count(), 0);
    await checkLooks(page, "overview-in-use");
    await service.call("PATCH", "/api/plugins/input-mapper/config", { paused: true });
    await keys.getByText("Input mapper is paused.").waitFor();
  });

  await t.step("the log has a page", async () => {
    await page.getByRole("link", { name: "Log", exact: true }).click();
    await page.getByRole("radio", { name: "Warnings" }).check();
    await page.locator(".log p", { hasText: "401" }).waitFor();
    await checkLooks(page, "log");
  });

  await t.step(
    "a form shows the fields that apply, and its lights and events are picked",
    async () => {
      await visit("plugins/level-meter");
      const shown = () => page.locator("form .fields > .field:visible").count();
      await page.getByLabel("Interval (ms)").waitFor();
      assert.equal(await shown(), 5);
      await page.getByLabel("Source").selectOption("event");
      await page.getByLabel("Event").selectOption("Other…");
      await page.getByLabel("Other event").fill("user.depth");
      await page.getByLabel("Lights 1").selectOption("Colour light on Virtual keyboard");
      await page.getByText("How the needle swings").click();
      await page.getByLabel("Damping").fill("9");
      await page.getByText("How the needle swings").click();
      await page.getByRole("button", { name: "Save" }).click();
      await page.getByText("got 9").waitFor();
      await checkLooks(page, "form");
      await page.getByLabel("Damping").fill("1");
      await page.getByRole("button", { name: "Save" }).click();
      await page.getByText("Saved.").waitFor();
      const { event, lights } = (await service.call("GET", "/api/plugins/level-meter")).body.config;
      assert.deepEqual([event, lights], ["user.depth", ["virtual/rgb", "caps", "scroll"]]);
    },
  );

  await t.step("a stale save offers to reload", async () => {
    await page.getByLabel("Max").fill("70");
    await service.call("PATCH", "/api/plugins/level-meter/config", { max: 50 });
    await page.getByRole("button", { name: "Save" }).click();
    await page.getByRole("button", { name: "Reload" }).click();
    assert.equal(await page.getByLabel("Max").inputValue(), "50");
  });
});
