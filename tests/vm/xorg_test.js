import assert from "node:assert/strict";
import { addAda, startUdev, startXorg, vmTestWith } from "./harness/desktops.js";
import { bootVm, eventually, patiently } from "./harness/mod.js";

const xorgTest = vmTestWith(
  ["Xorg", "xev", "xinput", "xset", "setxkbmap"],
  "xserver-xorg-core xserver-xorg-video-dummy xserver-xorg-input-libinput xinput x11-utils " +
    "x11-xkb-utils x11-xserver-utils udev",
);

xorgTest("on Xorg, set up by setxkbmap and xset", async (test) => {
  await using vm = await bootVm({ slowClock: true });
  await addAda(vm);
  await startUdev(vm);
  const xorg = await startXorg(vm);
  const run = (command) => vm.sh(`${xorg.env} ${command}`);
  async function types(keys, text) {
    await vm.press(...keys);
    assert.equal(await xorg.typed(text.length), text);
  }
  await types(["y"], "y ");
  await run("setxkbmap de -option ctrl:nocaps");
  await run("xset r rate 9000 20");
  await types(["num_lock", "y", "kp_1"], "Num_Lock z KP_1 ");
  const { map, light, output } = await vm.startService({ prefix: "env DISPLAY=:7" });

  await test.step("a grabbed keyboard keeps its layout, options, repeat rate and locks", async () => {
    await map({ grab: { "qemu-usb-keyboard": {} } });
    await patiently(async () => /Copied the X .*USB Keyboard"/.test(await output()));
    await types(["y", "caps_lock", "kp_1"], "z Control_L KP_1 ");
    assert.match(await run("xset q"), /auto repeat delay: +9000 +repeat rate: +20/);
  });

  await test.step("a text and a shortcut go by character, in the desktop's layout", async () => {
    const actions = { say: { do: [{ type: "text", text: "zÄ@é" }, { type: "keys", keys: "a" }] } };
    const bindings = [{ input: "F1", action: "say" }];
    await map({ layout: "auto", bindings, actions, grab: { "qemu-usb-keyboard": {} } });
    await types(["f1"], "z Shift_L Adiaeresis ISO_Level3_Shift at dead_acute e eacute a ");

    await run("setxkbmap fr");
    actions.say.do[0].text = "z1ê";
    await map({ layout: "fr", bindings, actions, grab: { "qemu-usb-keyboard": {} } });
    await types(["f1"], "z Shift_L 1 dead_circumflex e ecircumflex a ");
  });

  await test.step("its lock lights go on working, beneath a signal too", async () => {
    const release = await light("num", "caps");
    await types(["num_lock", "kp_1"], "Num_Lock KP_End ");
    await release();
    await eventually(vm.leds, [{ num: false, caps: false, scroll: false }]);
  });
});
