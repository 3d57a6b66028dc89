import assert from "node:assert/strict";
import { addAda, AS_ADA, startSway, startUdev, vmTestWith } from "./harness/desktops.js";
import { BLINKBUS, bootVm, eventually, patiently } from "./harness/mod.js";

const KEYBOARD = "qemu-usb-keyboard";
const NAME = "QEMU QEMU USB Keyboard";
const CONFIG = `input "1575:1:QEMU_QEMU_USB_Keyboard" {
  xkb_layout de
  xkb_options caps:swapescape
  xkb_numlock enabled
  repeat_delay 9000
}`;

const swayTest = vmTestWith(["sway", "seatd", "wev"], "sway seatd wev udev xkb-data");

swayTest("on sway, with settings for one keyboard alone", async (test) => {
  await using vm = await bootVm({ slowClock: true });
  await addAda(vm);
  await startUdev(vm);
  const sway = await startSway(vm, CONFIG);
  const { api, map, light } = await vm.startService();
  const shows = (caps) => eventually(vm.leds, [{ num: true, caps, scroll: false }]);
  async function types(keys, text) {
    await vm.press(...keys);
    assert.equal(await sway.typed(text.length), text);
  }
  await types(["y", "kp_1"], "z1");

  await test.step("the lock state is followed beneath a signal", async () => {
    for (const [key, caps] of [["esc", true], ["caps_lock", true], ["esc", false]]) {
      const release = await light("num", "caps");
      await sway.adopted(NAME, 2);
      await vm.press(key);
      await vm.sh("sleep 1");
      await release();
      await shows(caps);
      await sway.typed();
      await types(["y", "kp_1"], caps ? "Z1" : "z1");
    }
  });

  await test.step("a grabbed keyboard keeps its layout, options and locks", async () => {
    await map({
      bindings: [{ input: "a", action: "shift" }],
      actions: { shift: { do: [{ type: "keys", keys: "shift" }] } },
      grab: { [KEYBOARD]: {} },
    });
    await types(["y", "a-semicolon", "kp_1", "esc", "y"], "zÖ1Z");
    await shows(true);
    await types(["esc", "y"], "z");
    await shows(false);
  });

  await test.step("blinkbus desktop finds sway, and a key opens a window there", async () => {
    const { token } = await api("POST", "tokens", { name: "desktop", scope: "desktop" });
    await vm.spawn(`${AS_ADA} BLINKBUS_TOKEN=${token} ${BLINKBUS} desktop --allow-commands`);
    const status = () => api("GET", "plugins/desktop-link/status");
    await patiently(async () => (await status()).app === "wev");
    await eventually(async () => (await status()).layout, "de");
    await map({
      bindings: [
        { input: "Numpad1", action: "open", app: "wev" },
        { input: "Numpad2", action: "leave" },
      ],
      actions: {
        open: { do: [{ type: "launch", argv: ["wev"] }] },
        leave: { do: [{ type: "command", argv: ["swaymsg", "workspace", "2"], desktop: true }] },
      },
      grab: { [KEYBOARD]: {} },
    });
    const windows = async () =>
      JSON.stringify(await sway.ask("-t get_tree")).split('"app_id":"wev"');
    await vm.press("kp_1");
    await patiently(async () => (await windows()).length === 3);
    await vm.press("kp_2");
    await patiently(async () => (await status()).app === null);
    await api("POST", "plugins/input-mapper/actions/open/poll");
    await vm.press("kp_1");
    assert.deepEqual(await api("POST", "plugins/input-mapper/actions/open/poll"), { amount: 0 });
  });
});

swayTest("on sway, locks that were set by hand outlast our keyboards' arrival", async (test) => {
  await using vm = await bootVm({ slowClock: true });
  await addAda(vm);
  await startUdev(vm);
  const sway = await startSway(vm, "input * repeat_delay 9000");
  const { api, map, light } = await vm.startService();
  const lit = () => eventually(vm.leds, [{ num: true, caps: false, scroll: false }]);
  await vm.press("num_lock");
  await lit();
  await sway.typed();

  await test.step("a signal", async () => {
    const release = await light("scroll");
    await sway.adopted(NAME, 2);
    await release();
    await vm.sh("sleep 1");
    await lit();
  });

  await test.step("a grab", async () => {
    for (const verb of ["disable", "enable"]) await api("POST", `plugins/evdev/${verb}`);
    await map({ grab: { [KEYBOARD]: {} } });
    await sway.typed();
    await vm.press("kp_1", "shift-a", "kp_1");
    assert.equal(await sway.typed(3), "1A1");
    await lit();
  });

  await test.step("a text comes out right in German and in French", async () => {
    for (const [layout, text] of [["de", "Zwölf Grüße @ y"], ["fr", "Azerty à 1 € w"]]) {
      await sway.ask(`input type:keyboard xkb_layout ${layout}`);
      await map({
        layout,
        bindings: [{ input: "F1", action: "say" }],
        actions: { say: { do: [{ type: "text", text, delayMs: 30 }] } },
        grab: { [KEYBOARD]: {} },
      });
      await vm.press("f1");
      assert.equal(await sway.typed(text.length), text);
    }
  });
});
