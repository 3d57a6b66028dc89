import assert from "node:assert/strict";
import { BASE } from "../plugins/input-mapper/mapper.js";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";

browserTest("the dashboard speaks in the user's words", async (t) => {
  await using dashboard = await openDashboard("plugins/input-mapper");
  const { page, service, visit } = dashboard;
  const button = (name) => page.getByRole("button", { name, exact: true });
  const field = (name) => page.getByLabel(name, { exact: true });
  const text = (text) => page.getByText(text, { exact: true });
  const config = async () => (await service.call("GET", BASE)).body.config;
  const refused = async (name, message) => {
    await button(name).click();
    await page.getByRole("alert").getByText(message).waitFor();
  };
  const save = async () => {
    await button("Save binding").click();
    await button("Choose by pressing").waitFor();
  };

  await t.step("the key editor's errors name its labels", async () => {
    await button("Numpad 1: not bound").click();
    await refused("Save binding", /^Text: fill this in\./);
    await field("Text").fill("Grüße");
    await refused("Save binding", /^Text: .*cannot be typed/);
    await button("Open a program").click();
    await refused("Test", /^Program: /);
    await button("Send a shortcut").click();
    await refused("Save binding", /^Shortcut: /);
    await button("Cancel").click();
  });

  await t.step("so do those of the other forms, in the field's own unit", async () => {
    await visit("plugins/feeds");
    await page.getByLabel("From").selectOption("url");
    await field("Address").fill("nowhere");
    await field("Every (seconds)").fill("0.05");
    await refused(
      "Add feed",
      /^Address: got "nowhere".*\sEvery \(seconds\): got 0.05, expected at least 0.1\s*$/,
    );
    await page.getByLabel("From").selectOption("grafana");
    await field("Name").fill("my url");
    await refused("Add feed", /^Name: "my url" is not a valid name/);
    await page.getByRole("group", { name: "failed" }).getByLabel("Pattern").fill("hartbeat");
    await refused("Save looks", /^Pattern: .*heartbeat/);

    await visit("plugins/notifier");
    await refused("Add rule", /^On event: /);
    await field("On event").selectOption("key.down");
    await field("Show").fill("blnk");
    await refused("Add rule", /^Show: .*blink/);
    await field("Seconds").fill("99999999");
    await refused("Show on the lights", /^Seconds: got 99999999, expected at most [\d.]+\s*$/);

    await visit("tokens");
    await page.getByRole("heading", { name: "New token" }).waitFor();
    await field("Name").fill("a/b");
    await refused("Make token", /^Name: got "a\/b"/);

    await visit("plugins/led-spinner");
    await field("Interval (ms)").fill("1");
    await refused("Save", /^got 1, expected at least \d+$/);
  });

  await t.step("a layer is named once, and picked from then on", async () => {
    await visit("plugins/input-mapper");
    await text("Layers").waitFor();
    page.once("dialog", (dialog) => dialog.accept("a/b"));
    await refused("New layer", /^Layer name: "a\/b" is not a valid name/);
    page.once("dialog", (dialog) => dialog.accept("Video editing"));
    await button("New layer").click();
    await page.getByRole("radio", { name: "Video-editing", checked: true }).waitFor();
    await page.getByRole("radio", { name: "default" }).check();

    await button("Numpad 2: not bound").click();
    await field("More to do").selectOption("layer");
    await field("Layer name").selectOption("Video-editing");
    await save();
    await button("Numpad 3: not bound").click();
    await field("More to do").selectOption("layer");
    await field("Layer name").selectOption("Other…");
    await field("Other layer").fill("cuts");
    await text("More options").click();
    await text("Layer, application and hold").click();
    await field("Layer").selectOption("Video-editing");
    await checkLooks(page, "layer-pickers");
    await save();
    const { actions, bindings } = await config();
    assert.deepEqual(
      bindings.map(({ action, layer }) => [layer, actions[action].do[0].layer]),
      [[undefined, "Video-editing"], ["Video-editing", "cuts"]],
    );
  });

  await t.step("a capture says how to bind the left button, and that works", async () => {
    await page.getByRole("radio", { name: "Table" }).check();
    await button("Add binding").click();
    const hint = page.getByRole("status").getByText("type MouseLeft");
    await hint.waitFor();
    await checkLooks(page, "capture-hint");
    await field("Input").fill("MouseLeft");
    await hint.waitFor({ state: "detached" });
    await button("Show a signal").click();
    await button("Save binding").click();
    await button("Change MouseLeft of MouseLeft").waitFor();
  });

  await t.step("an action that is named after its key is shown by what it does", async () => {
    const show = (pattern) => [{ type: "signal", pattern }];
    await visit("");
    await service.call("PUT", `${BASE}/config`, {
      bindings: [{ input: "Numpad7", action: "Numpad7" }, { input: "ctrl+j", action: "ctrl-j-2" }],
      actions: {
        "Numpad7": { do: show("heartbeat") },
        "ctrl-j-2": { do: show("spin") },
        "F1": { do: [{ type: "run", action: "F1" }] },
        "F2": { title: "Lamp", do: show("on") },
        "deploy": { do: show("on") },
      },
    });
    await page.locator("[data-code=Numpad7]").click();
    await page.getByText("Numpad 7 on Virtual keyboard: Show heartbeat").waitFor();
    await page.getByRole("list", { name: "Reasons" }).getByText("Show heartbeat").waitFor();
    await visit("actions");
    for (const name of ["Show heartbeat", "Show spin", "Run F1", "Lamp", "deploy"]) {
      await button(name).waitFor();
    }
    await button("Show spin").click();
    await visit("events");
    await text("The action “Show spin” ran.").waitFor();

    await visit("plugins/input-mapper");
    await button("Numpad 9: not bound").click();
    await field("More to do").selectOption("run");
    await field("Action").selectOption({ label: "Show heartbeat (Numpad7)" });
  });
});
