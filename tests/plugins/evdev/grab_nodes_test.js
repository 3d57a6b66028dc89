// A keyboard with media keys has several nodes, and each must be given back.
import assert from "node:assert/strict";
import { REFRESH_DELAY_MS } from "../../../plugins/evdev/driver.ts";
import { EV_KEY } from "../../../plugins/evdev/device/records.ts";
import { driverTest } from "./driver.js";

const [ESC, BACKSPACE, ENTER, A, VOLUME_UP] = [1, 14, 28, 30, 115];
const grabbed = (nodes) => nodes.map((node) => node.grabbed);

async function plugThreeNodes({ machine, clock }) {
  const nodes = [0, 1, 2].map((index) =>
    machine.plug({
      port: 2,
      name: "Media",
      path: `/dev/input/event${20 + index}`,
      phys: `usb-0000:00:14.0-2/input${index}`,
      ...index > 0 && { keys: [VOLUME_UP], lights: [] },
    })
  );
  await clock.tickAsync(REFRESH_DELAY_MS);
  return nodes;
}

const ENDINGS = {
  "it is no longer wanted": (_t, request) => request[Symbol.dispose](),
  "the driver is turned off": (t) => t.call("POST", "/api/plugins/evdev/disable"),
  "the watchdog has ended": (t) => t.machine.watchdog.emit("exited"),
  "the escape chord is released": (_t, _request, [keyboard]) => {
    for (const value of [1, 0]) {
      for (const key of [BACKSPACE, ESC, ENTER]) keyboard.send(EV_KEY, key, value);
    }
  },
};

for (const [when, end] of Object.entries(ENDINGS)) {
  driverTest(`the grab of every node ends when ${when}`, async (t) => {
    const nodes = await plugThreeNodes(t);
    const request = await t.grab("media");
    assert.deepEqual(grabbed(nodes), [true, true, true]);
    await end(t, request, nodes);
    await t.clock.tickAsync(0);
    assert.deepEqual(grabbed(nodes), [false, false, false]);
  });
}

driverTest("no node stays grabbed if the last cannot be grabbed", async (t) => {
  const nodes = await plugThreeNodes(t);
  nodes[2].grabError = "EBUSY";
  await t.grab("media");
  assert.ok(t.core.devices.get("media").error);
  assert.deepEqual(grabbed(nodes), [false, false, false]);
});

driverTest("no node stays grabbed if a key went down as the grab began", async (t) => {
  const nodes = await plugThreeNodes(t);
  nodes[0].down.add(A);
  await t.grab("media");
  assert.deepEqual(grabbed(nodes), [false, false, false]);
});

driverTest("the watchdog is given every grabbed node", async (t) => {
  await plugThreeNodes(t);
  await t.grab("media");
  const protectedNodes = t.machine.watchdog.nodes.flatMap(({ grabbed }) => grabbed ?? []);
  assert.equal(new Set(protectedNodes).size, 3);
});

Deno.test("after a stall, the watchdog ends the grab of every node", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  const args = ["run", "-A", "--no-config", import.meta.resolve("./stalled_service.js"), "100"];
  const signal = AbortSignal.timeout(60_000);
  const { stdout } = await new Deno.Command(Deno.execPath(), { args, signal }).output();
  const valueByDescriptor = new Map(JSON.parse(new TextDecoder().decode(stdout)));
  assert.deepEqual([...valueByDescriptor.values()], [0, 0, 0]);
});
