import assert from "node:assert/strict";
import { hook } from "../plugins/input-mapper/hook.js";
import { BASE, mapperService } from "../plugins/input-mapper/mapper.js";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { TOKEN } from "../support/service.js";
import { until } from "../support/wait.js";

browserTest("the drawing of a device is the mapper's editor", async (t) => {
  await using server = hook();
  await using dashboard = await openDashboard("plugins/input-mapper");
  await using s = await mapperService();
  const { page } = dashboard;
  const site = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, s.web.fetch);
  await using cleanup = new AsyncDisposableStack();
  cleanup.defer(() => page.goto("about:blank").then(() => site.shutdown()));
  const add = (device) => s.core.devices.add("test", { need() {}, ...device });
  add({ id: "main", name: "Laptop keyboard", kinds: ["keyboard"] });

  const button = (name) => page.getByRole("button", { name, exact: true });
  const field = (name) => page.getByLabel(name, { exact: true });
  const heading = (name) => page.getByRole("heading", { name, exact: true });
  const keys = page.getByRole("group", { name: "Keys of the device" }).getByRole("button");
  const names = () => keys.evaluateAll((all) => all.map((key) => key.ariaLabel));
  const exported = async () => (await s.call("GET", `${BASE}/export`)).body;
  const quiet = field("Stop the bound keys of Pad from typing");
  const save = async () => {
    await button("Save binding").click();
    await button("Choose by pressing").waitFor();
  };
  const url = `http://127.0.0.1:${server.port}/go?key=hush`;

  await t.step("with no hardware, the virtual keyboard picks a key and fires it", async () => {
    const virtual = page.getByRole("application").locator("[data-code=Numpad5]");
    await until(() => virtual.click().then(() => heading("Numpad 5").isVisible()));
    await button("Show a signal").click();
    await field("Lights").selectOption("scroll");
    await save();
    await button("Numpad 5: Show blink").waitFor();
    await virtual.click();
    await page.locator('[data-light="virtual/scroll"][data-state=on]').first().waitFor();
  });

  await t.step("the first key picks the pad, and its action is tested and saved", async () => {
    await page.goto(`http://127.0.0.1:${site.addr.port}/?token=${TOKEN}#/plugins/input-mapper`);
    await heading("Press a key on your pad").waitFor();
    await checkLooks(page, "keys-empty");
    const captured = page.waitForResponse(async (answer) =>
      answer.url().endsWith("/capture") && (await answer.json()).input === "Tab"
    );
    const tabbing = setInterval(() => s.tap("Tab", "main"), 50);
    await captured.finally(() => clearInterval(tabbing));
    await until(() => (s.tap("Numpad7", "pad"), heading("Numpad 7").isVisible()));
    assert.equal(await field("Keys of").inputValue(), "pad");
    assert.equal(await keys.count(), 17);
    assert.ok(await quiet.isChecked());
    await page.getByLabel("While held, it reports").waitFor({ state: "attached" });
    assert.ok(!await page.getByLabel("While held, it reports").isVisible());

    await button("Open a program").click();
    await page.locator("code", { hasText: "blinkbus desktop --allow-commands" }).waitFor();
    await checkLooks(page, "keys-obstacle");
    await button("Call Home Assistant or an address").click();
    await field("Address").fill(url);
    await field("Label").fill("Desk lamp");
    await button("Test").click();
    await page.getByText("answered 200").waitFor();
    assert.deepEqual([server.calls.length, (await exported()).bindings], [1, []]);
    await save();
    await button("Numpad 7: Desk lamp").waitFor();
    assert.deepEqual((await exported()).grab, { pad: { unbound: "pass" } });
    s.tap("Numpad7", "pad");
    await until(() => server.calls.length === 2);
  });

  await t.step("a key is chosen with the keyboard, and a test types into a box", async () => {
    await button("Numpad 8: not bound").press("Enter");
    await field("Text").fill("Hi");
    await button("Test").click();
    await page.getByText("Typed the text.").waitFor();
    assert.equal(s.sent.join(" "), "+ShiftLeft +KeyH -KeyH -ShiftLeft +KeyI -KeyI");
    assert.equal(
      await page.evaluate(() => document.activeElement.ariaLabel),
      "What the test types",
    );
    await save();
    assert.equal(
      await page.evaluate(() => document.activeElement.ariaLabel),
      'Numpad 8: Type "Hi"',
    );
  });

  await t.step("undo brings back a deleted secret, and nobody else's change", async () => {
    const before = await exported();
    await button("Numpad 7: Desk lamp").click();
    assert.doesNotMatch(await field("Address").inputValue(), /hush/);
    await button("Test").click();
    await until(() => server.calls.length === 3);
    await button("Delete").click();
    await button("Numpad 7: not bound").waitFor();
    await page.getByRole("link", { name: "Overview" }).click();
    await page.getByRole("link", { name: "Input mapper", exact: true }).click();
    await button("Undo").click();
    await button("Numpad 7: Desk lamp").waitFor();
    assert.deepEqual(await exported(), before);
    assert.equal(before.actions.Numpad7.do[0].url, url);

    await button("Pause").click();
    await until(() => button("Undo").isEnabled());
    await s.patch({ paused: false });
    await until(() => button("Undo").isDisabled());
  });

  await t.step("a click on another key does not lose an edit", async () => {
    await button("Numpad 5: not bound").click();
    await field("Label").fill("Half done");
    await button("Numpad 6: not bound").click();
    assert.equal(await field("Label").inputValue(), "");
    await button("Numpad 5: not bound").click();
    assert.equal(await field("Label").inputValue(), "Half done");
    await button("Cancel").click();
  });

  await t.step("a stale save offers to reload", async () => {
    await button('Numpad 8: Type "Hi"').click();
    await s.patch({ actions: { Numpad8: { title: "Sign off" } } });
    await button("Save binding").click();
    await page.getByRole("alert").getByRole("button", { name: "Reload" }).click();
    await button("Numpad 8: Sign off").waitFor();
  });

  await t.step("a new layer gets its key, and keys of its own", async () => {
    page.once("dialog", (dialog) => dialog.accept("media"));
    await button("New layer").click();
    await button("Choose one").click();
    await button("Numpad 0: not bound").click();
    await save();
    await page.getByRole("radio", { name: "media" }).check();
    await button("Numpad 7: Desk lamp").click();
    await button("Send a shortcut").click();
    await button("Record").click();
    await page.keyboard.press("Control+m");
    await button("Record").waitFor();
    await save();
    await button("Numpad 7: Send Control+M").waitFor();
    await checkLooks(page, "keys-layer");
    s.sent.length = 0;
    for (const code of ["Numpad0", "Numpad7", "Numpad0"]) s.tap(code, "pad");
    assert.equal(s.sent.join(" "), "+ControlLeft +KeyM -KeyM -ControlLeft");
    await page.getByRole("radio", { name: "default" }).check();
    await button("Numpad 7: Desk lamp").waitFor();
  });

  await t.step("any spelling finds its key, and what has no place is shown too", async () => {
    const more = [{ input: "KEY_KP1" }, { input: "kp1+kp2" }, { input: "f13" }]
      .concat({ input: "Numpad7", on: "hold" });
    await s.patch({
      bindings: [...(await exported()).bindings, ...more.map((b) => ({ ...b, action: "copy" }))],
      actions: { copy: { title: "Copy", do: [{ type: "keys", keys: "ctrl+c" }] } },
    });
    await button("Numpad 1: Copy").waitFor();
    assert.deepEqual(
      (await names()).slice(17),
      ["Numpad 1 + Numpad 2: Copy", "F13: Copy", "Numpad 7 · hold: Copy"],
    );
    await field("Drawn as").selectOption("keyboard");
    await button("Q: not bound").click();
    await checkLooks(page, "keys-keyboard");
  });

  await t.step("another device is drawn as its controls, and is not grabbed unasked", async () => {
    await s.patch({ bindings: [] });
    const inputs = ["Linux304", "HatUp", "Axis:x-minus", "Dial:left"];
    add({ id: "joy", name: "Gamepad", kinds: ["gamepad"], inputs });
    await field("Keys of").selectOption("joy");
    await button("Hat Up: not bound").click();
    assert.deepEqual(
      await names(),
      ["Button A", "Hat Up", "Axis x minus", "Dial left"].map((name) => `${name}: not bound`),
    );
    assert.ok(!await field("Stop the bound keys of Gamepad from typing").isChecked());
    await button("Show a signal").click();
    await checkLooks(page, "keys-controls");
  });
});
