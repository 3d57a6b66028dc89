import { browserTest, checkLooks, openDashboard } from "../support/browser.js";
import { until } from "../support/wait.js";

const PLUGIN = "/api/plugins/sysfs-leds";
const LEDS = [["test::activity", 1, "mmc0"], ["test::kbd_backlight", 3, "none"]];
const CHANNELS = ["red", "green", "blue"].map((color) => `test:${color}:status`);
const TRIO = { name: "test:rgb:status", color: true, channels: CHANNELS };

browserTest("the panel of the system LEDs picks them", async () => {
  await using dashboard = await openDashboard();
  const { page, visit, service: { call } } = dashboard;
  const picked = async () => (await call("GET", PLUGIN)).body.config.leds.join();
  // The list is made up, so that the test touches no LED of the machine that runs it.
  const json = LEDS.map(([name, maxBrightness, trigger]) => ({ name, maxBrightness, trigger }));
  for (const led of [TRIO, ...CHANNELS.map((name) => ({ name }))]) {
    json.push({ maxBrightness: 255, trigger: "none", ...led });
  }
  await page.route(`**${PLUGIN}/leds`, (route) => route.fulfill({ json }));
  await call("POST", `${PLUGIN}/enable`);
  await visit("plugins/sysfs-leds");

  await page.getByText("On or off · follows mmc0").waitFor();
  await checkLooks(page, "sysfs-leds");
  await page.getByRole("switch", { name: "Use test::activity" }).click();
  await until(async () => await picked() === "test::activity");
  await page.getByRole("switch", { name: "Use test::activity", checked: true }).click();
  await until(async () => await picked() === "");

  await page.getByText("Colour · 255 levels").waitFor();
  await page.getByText("Each colour alone").click();
  await page.getByRole("switch", { name: "Use test:green:status" }).click();
  await page.getByRole("switch", { name: "Use test:green:status", checked: true }).waitFor();
  await checkLooks(page, "sysfs-leds-trio");
  await page.getByRole("switch", { name: "Use test:rgb:status" }).click();
  await until(async () => await picked() === "test:rgb:status");
});
