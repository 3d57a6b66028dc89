import assert from "node:assert/strict";
import { Store } from "../../core/store/store.ts";
import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { pluginText } from "../support/external.js";
import { assertHidden } from "./hidden.js";

const VAULT = pluginText("vault", {
  top: `const secret = z.string().meta({ secret: true });
    const address = z.string().meta({ secret: "url" });`,
  fields: `config: z.strictObject({
    account: z.strictObject({ user: z.string(), key: secret.optional() }).default({ user: "" }),
    servers: z.array(z.strictObject({ note: z.string(), url: address, token: secret })).default([]),
    codes: z.array(secret).default([]),
    phrase: secret.default("usual"),
    pin: z.int().optional().meta({ secret: true }),
    headers: z.record(z.string(), secret).default({}),
    pair: z.strictObject({ left: z.string() }).optional().meta({ secret: true }),
  }),`,
});

browserTest("secrets in settings", async (t) => {
  await using dashboard = await openDashboard("plugins/mqtt-bridge");
  const { page, service, visit } = dashboard;
  const button = (name, within = page) => within.getByRole("button", { name, exact: true });
  const field = (label, within = page) => within.getByLabel(label, { exact: true });
  const configure = (id, patch) => service.call("PATCH", `/api/plugins/${id}/config`, patch);
  const stored = (id) => {
    using store = new Store(`${service.dataDir}/blinkbus.db`);
    return store.settings(id).config;
  };
  const save = async () => {
    await button("Save").click();
    await page.getByText("Saved.").waitFor();
  };

  await t.step("a password starts empty, and is replaced, kept and removed", async () => {
    const password = field("Password");
    const says = (text) => password.and(page.getByPlaceholder(text)).waitFor();
    await configure("mqtt-bridge", { password: "hush-old" });
    await says("Stored");
    assert.equal(await password.inputValue(), "");
    await password.pressSequentially("hush-new");
    await save();
    assert.equal(stored("mqtt-bridge").password, "hush-new");
    await assertHidden(page, /hush/);

    await password.pressSequentially("x");
    await password.press("Backspace");
    await field("Username").fill("ada");
    await save();
    assert.equal(stored("mqtt-bridge").password, "hush-new");

    await button("Remove Password").click();
    await button("Keep Password").click();
    await save();
    assert.equal(stored("mqtt-bridge").password, "hush-new");

    await button("Remove Password").click();
    await says("Removed when you save");
    await save();
    assert.equal(stored("mqtt-bridge").password, "");
    await says("Not set");
    await password.fill("hush-last");
    await save();
  });

  await t.step("an address is edited after it is revealed, and is hidden again", async () => {
    await using broker = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      () => new Response(null, { status: 404 }),
    );
    const url = `ws://127.0.0.1:${broker.addr.port}/mqtt?token=hush`;
    await field("URL").pressSequentially(url);
    assert.equal(await field("URL").inputValue(), url);
    await save();
    await page.getByRole("switch", { name: "MQTT bridge" }).click();
    await page.locator("code", { hasText: "token=********" }).waitFor();
    await assertHidden(page, /hush/);
    await checkLooks(page, "settings-secrets-mqtt");
    await button("Show URL").click();
    await field("URL").press("End");
    await field("URL").pressSequentially("-2");
    await save();
    assert.equal(stored("mqtt-bridge").url, `${url}-2`);
    await assertHidden(page, /hush/);
    await service.call("POST", "/api/plugins/mqtt-bridge/disable");
  });

  await t.step("look-alike items of an external plugin keep their own secrets", async () => {
    Deno.writeTextFileSync(`${service.dataDir}/plugins/vault.ts`, VAULT);
    await visit("plugins/vault");
    await field("User").waitFor();
    const [a, b, c] = ["a", "b", "c"].map((id) => (
      { note: "", url: `http://host.example/?key=hush-${id}`, token: `hush-${id}` }
    ));
    const config = {
      account: { user: "ada", key: "hush-key" },
      servers: [a, b, c],
      codes: ["hush-1", "hush-2"],
      phrase: "hush-phrase",
      pin: 987654,
      headers: { "x-key": "hush-header" },
      pair: { left: "hush-left" },
    };
    await configure("vault", config);
    const server = (place) => page.getByRole("group", { name: `Servers ${place}` });
    const row = (place) => page.locator(".item", { has: server(place) });
    await server(3).waitFor();
    await assertHidden(page, /hush|987654/);
    await checkLooks(page, "settings-secrets-external");

    await field("Token", server(3)).fill("hush-d");
    await button("Move up", row(3)).click();
    assert.equal(await field("Token", server(2)).inputValue(), "hush-d");
    assert.equal(await field("Token", server(3)).inputValue(), "");
    await button("Show Url", server(1)).click();
    await button("Remove", row(1)).click();
    await assertHidden(page, /key=hush/);
    await field("Note", server(2)).fill("spare");
    await button("Move up", page.getByRole("group", { name: "Codes" })).last().click();
    await field("User").fill("bob");
    await save();
    config.servers = [{ ...c, token: "hush-d" }, { ...b, note: "spare" }];
    config.codes.reverse();
    config.account.user = "bob";
    assert.deepEqual(stored("vault"), config);

    await button("Remove Key").click();
    await button("Remove Phrase").click();
    await field("Pin").fill("123456");
    await button("Show Headers").click();
    assert.match(await field("Headers").inputValue(), /hush-header/);
    await field("Headers").fill('{"x-key": "hush-other"}');
    await button("Show Pair").click();
    await field("Left").pressSequentially("new-");
    await save();
    assert.deepEqual(stored("vault"), {
      ...config,
      account: { user: "bob" },
      phrase: "",
      pin: 123456,
      headers: { "x-key": "hush-other" },
      pair: { left: "new-hush-left" },
    });
    await assertHidden(page, /hush|123456/);
  });

  await t.step("look-alike feeds keep their own secrets", async () => {
    await using server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      () => new Response(),
    );
    const poll = (id) => ({
      url: `http://127.0.0.1:${server.addr.port}/?key=hush-${id}`,
      headers: { "x-key": `hush-${id}` },
    });
    await configure("feeds", {
      hooks: { one: { secret: "hush-1" }, two: { secret: "hush-2" } },
      polls: { first: poll("a"), second: poll("b") },
    });
    const { hooks, polls } = stored("feeds");
    await visit("plugins/feeds");
    page.on("dialog", (dialog) => dialog.accept());
    await button("Remove first").click();
    await button("Remove first").waitFor({ state: "detached" });
    await assertHidden(page, /hush/);
    await button("New secret").first().click();
    await page.getByText("Copy it now").waitFor();
    const after = stored("feeds");
    assert.match(after.hooks.one.secret, /^[\da-f]{32}$/);
    assert.deepEqual([after.hooks.two, after.polls], [hooks.two, { second: polls.second }]);

    await configure("feeds", { hooks: { one: { secret: "hush-3" } } });
    await page.getByText("Copy it now").waitFor({ state: "detached" });
    await assertHidden(page, /hush/);
    await service.call("POST", "/api/plugins/feeds/disable");
  });
});
