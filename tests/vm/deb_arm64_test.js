import assert from "node:assert/strict";
import { assertKeyboardWorks, bootDebian } from "./debian.js";
import { armTest, patiently } from "./harness/mod.js";

armTest("the Debian package works on ARM64 with 16 KiB pages", async () => {
  await using debian = await bootDebian("arm64");
  assert.match(await debian.install(), /blinkbus is running/);
  const service = await debian.reach();
  await assertKeyboardWorks(debian.vm, service);
  await service.api("POST", "plugins/usb-hid/enable");
  await patiently(() => debian.vm.sh("grep -l HID_hidraw-linux-arm64 /proc/[0-9]*/maps; true"));
});
