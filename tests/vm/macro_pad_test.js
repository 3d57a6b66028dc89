import assert from "node:assert/strict";
import { codeOfLinuxKey } from "../../core/input/key_codes.ts";
import { EV_KEY } from "../../plugins/evdev/device/records.ts";
import { dashboardScript } from "../../web/assets.ts";
import { hook } from "../plugins/input-mapper/hook.js";
import { openDashboard } from "../support/browser.js";
import { TOKEN } from "../support/service.js";
import { addAda, AS_ADA } from "./harness/desktops.js";
import { bootVm, eventually, HOST_ADDRESS, patiently, vmTest } from "./harness/mod.js";
import { readRecords, twinOf } from "./harness/programs.js";
import { PATIENCE_MS } from "./harness/qemu.js";

vmTest("a newcomer makes a macro pad of a second USB keyboard", async () => {
  await using server = hook();
  await using vm = await bootVm({
    devices: { main: "usb-kbd", pad: "usb-kbd" },
    hostPorts: [server.port],
    slowClock: true,
  });
  const starting = vm.startService();
  await using dashboard = await openDashboard();
  const service = await starting;
  const { page } = dashboard;
  page.setDefaultTimeout(PATIENCE_MS);
  const button = (name) => page.getByRole("button", { name, exact: true });
  // Bundling takes an emulated guest minutes.
  const body = await dashboardScript();
  await page.route("**/app.js", (route) => route.fulfill({ body, contentType: "text/javascript" }));
  await page.goto(`${vm.url}/?token=${TOKEN}`);

  await page.getByRole("link", { name: "Make a macro pad" }).click();
  await page.getByRole("heading", { name: "Press a key on your pad" }).waitFor();
  await patiently(async () => {
    await vm.press("kp_7");
    return await page.getByRole("heading", { name: "Numpad 7" }).isVisible();
  });
  const id = await page.getByLabel("Keys of", { exact: true }).inputValue();
  await button("Call Home Assistant or an address").click();
  await page.getByLabel("Address").fill(`http://${HOST_ADDRESS}:${server.port}/api/webhook/lamp`);
  await page.getByLabel("Label").fill("Desk lamp");
  await button("Test").click();
  await page.getByText("answered 200").waitFor();
  await button("Save binding").click();
  await button("Numpad 7: Desk lamp").waitFor();

  await button("Numpad 8: not bound").click();
  await button("Type a text").click();
  await page.getByLabel("Text", { exact: true }).fill("ok");
  await button("Save binding").click();
  await button('Numpad 8: Type "ok"').waitFor();

  await patiently(async () => (await service.device(id)).grabbed);
  const grabbed = (await service.api("GET", "devices")).filter(({ grabbed }) => grabbed);
  assert.equal(grabbed.length, 1);
  await using desktop = await readRecords(vm, await twinOf(vm, grabbed[0].details.path));
  await vm.press("kp_7", "kp_8");
  await eventually(() => server.calls.length, 2);
  await vm.press("kp_9");
  await eventually(
    async () =>
      (await desktop.records(EV_KEY)).filter(([, , value]) => value === 1)
        .map(([, number]) => codeOfLinuxKey(number)),
    ["KeyO", "KeyK", "Numpad9"],
  );

  // A user who may not read the keyboards is given the command that lets them.
  await service.stop();
  await addAda(vm);
  await vm.startService({ prefix: AS_ADA, dataDir: "/tmp/ada" });
  await page.goto(`${vm.url}/?token=${TOKEN}`);
  await page.getByText("not working").waitFor();
  const cures = page.locator(".command code", { hasText: "sudo chown ada" });
  await cures.first().waitFor();
  for (const cure of await cures.allTextContents()) await vm.sh(cure.replace("sudo ", ""));
  await page.getByText("working", { exact: true }).waitFor();
});
