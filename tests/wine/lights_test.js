import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { until } from "../support/wait.js";
import { guest, openDesk } from "./desk.js";
import { PROFILE, startWine, wineTest } from "./harness.js";

const SCROLL_TAP = "+91 -91";

wineTest("with no indicator IOCTL, lights are worked by their locks", async (t) => {
  await using wine = await startWine();
  let [desk, service] = await Promise.all([openDesk(wine), wine.service()]);
  const plugin = (id, verb) => service.call("POST", `/api/plugins/${id}/${verb}`);
  const configure = (id, config) => service.call("PATCH", `/api/plugins/${id}/config`, config);
  const lights = async () =>
    (await service.call("GET", "/api/lights")).body.map(({ id }) => id)
      .filter((id) => id.startsWith("keyboard/"));
  async function lightScroll() {
    const signal = { pattern: "on", lights: ["scroll"] };
    await service.call("POST", "/api/plugins/notifier/signals", signal);
    await desk.gets(SCROLL_TAP);
    assert.ok(desk.isScrollLocked());
  }
  async function settles(locked) {
    // What was sent earlier reaches the window before a click does.
    await desk.xdotool("click 1");
    await until(() => desk.keys().includes("click"));
    assert.equal(desk.isScrollLocked(), locked);
    desk.forget();
  }

  await t.step("the spinner toggles Scroll Lock alone, and leaves it as it was", async () => {
    assert.deepEqual(await lights(), ["keyboard/scroll"]);
    await configure("led-spinner", { intervalMs: 30 });
    await plugin("led-spinner", "enable");
    await until(() => desk.keys().length >= 6 && desk.isScrollLocked());
    await plugin("led-spinner", "disable");
    assert.deepEqual(new Set(desk.keys()), new Set(SCROLL_TAP.split(" ")));
    await settles(false);
  });

  await t.step("the flasher lights it at a key, but not under a modifier", async () => {
    await plugin("keystroke-flasher", "enable");
    await desk.xdotool("keydown Control_L sleep 0.6 keyup Control_L");
    await desk.gets(`+11 -11 ${SCROLL_TAP}`);
    await plugin("keystroke-flasher", "disable");
    await desk.gets(SCROLL_TAP);
    await plugin("keystroke-flasher", "enable");
    await desk.xdotool("keydown a");
    await until(() => desk.isScrollLocked()).finally(() => desk.xdotool("keyup a"));
    await until(() => desk.keys().includes("-41"));
    await plugin("keystroke-flasher", "disable");
    await settles(false);
  });

  await t.step("the other locks are toggled once the user opts in", async () => {
    await configure("windows-keyboard", { toggle: "all" });
    assert.deepEqual(await lights(), ["keyboard/num", "keyboard/caps", "keyboard/scroll"]);
    await plugin("led-spinner", "enable");
    await until(() => ["+90", "+14", "+91"].every((key) => desk.keys().includes(key)));
    await plugin("led-spinner", "disable");
    await settles(false);
    await desk.xdotool("key a");
    await desk.reads("a", "-41");
  });

  await t.step("Ctrl+C restores the lock", async () => {
    await lightScroll();
    assert.equal((await service.stop()).code, 0);
    await settles(false);
  });

  await t.step("so does closing the console", async () => {
    service = await wine.service();
    await lightScroll();
    const file = wine.hostPath(`${PROFILE}\\AppData\\Local\\blinkbus\\service.json`);
    const { pid } = JSON.parse(Deno.readTextFileSync(file));
    const closed = await wine.run([...guest("close_console"), String(pid)]);
    assert.equal(closed.code, 0, closed.stderr);
    assert.equal((await service.ended).code, 0);
    await settles(false);
    assert.ok(!existsSync(file));
  });
});
