import assert from "node:assert/strict";
import { REFRESH_DELAY_MS } from "../../../plugins/evdev/driver.ts";
import { EV_KEY, EV_LED } from "../../../plugins/evdev/device/records.ts";
import { ECHO_MS, RECHECK_MS } from "../../../plugins/evdev/discovery/remappers.ts";
import { DESKTOP_DETECTION_MS } from "../../../plugins/evdev/device/virtual_copy.ts";
import { HEARTBEAT_MS, RESTART_MS } from "../../../plugins/evdev/grab/watchdog.ts";
import { driverTest, ID } from "./driver.js";

const [ESC, BACKSPACE, ENTER, A, SHIFT] = [1, 14, 28, 30, 42];
const tap = (keyboard, key) => [1, 0].forEach((value) => keyboard.send(EV_KEY, key, value));
const pressed = ({ emitted }) => emitted("key.down").map(({ code, device }) => `${device} ${code}`);

driverTest("a grab waits until the desktop has had time to detect the virtual copy", async (t) => {
  t.grabs.grab(ID);
  await t.clock.tickAsync(DESKTOP_DETECTION_MS - 1);
  assert.deepEqual([t.keyboard.grabbed, t.machine.made("twin/event1").isOpen], [false, true]);
  await t.clock.tickAsync(1);
  assert.deepEqual([t.keyboard.grabbed, t.machine.watchdog.expectsHeartbeat], [true, true]);
});

driverTest("a key is pressed and released on the last used virtual copy that has it", async (t) => {
  const second = t.machine.plug({ port: 2 });
  await t.grab();
  await t.grab(`${ID}-2`);
  const output = t.grabs.openOutput();
  tap(t.keyboard, ESC);
  output.key("KeyA", true);
  tap(second, ESC);
  output.key("KeyA", false);
  for (const code of ["CapsLock", "KeyB"]) output.key(code, true);
  assert.deepEqual(["twin/event1", "twin/event2", "output"].map((p) => t.machine.made(p).written), [
    [[EV_KEY, A, 1], [EV_KEY, A, 0]],
    [[EV_KEY, 58, 1]],
    [[EV_KEY, 48, 1]],
  ]);
});

driverTest("an output outlasts a change of the driver's settings", async ({ grabs, ...t }) => {
  const output = grabs.openOutput();
  await t.plugin.configure({ witness: false });
  output.key("KeyA", true);
  const { isOpen, written } = t.machine.made("output");
  assert.deepEqual([isOpen, written], [true, [[EV_KEY, A, 1]]]);
});

driverTest(
  "the watchdog expects heartbeats only while there is something to release",
  async (t) => {
    const output = t.grabs.openOutput();
    output.key("KeyA", true);
    await t.clock.tickAsync(5 * HEARTBEAT_MS);
    assert.equal(t.machine.watchdog.expectsHeartbeat, true);
    output.key("KeyA", false);
    await t.clock.tickAsync(REFRESH_DELAY_MS + HEARTBEAT_MS);
    assert.deepEqual([t.machine.watchdog.expectsHeartbeat, t.clock.countTimers()], [false, 0]);
  },
);

driverTest(
  "after a stall, input that the desktop has received is not reported again",
  async (t) => {
    await t.grab();
    t.keyboard.send(EV_KEY, ESC, 1);
    t.machine.watchdog.unread.push("released");
    t.keyboard.grabbed = false;
    for (const [key, value] of [[ESC, 0], [A, 1], [A, 0]]) t.keyboard.queue(EV_KEY, key, value);
    const now = performance.now;
    performance.now = () => now() + 3000;
    t.keyboard.flush();
    performance.now = now;
    await t.clock.tickAsync(0);
    assert.deepEqual([pressed(t), t.emitted("key.up").length], [[`${ID} Escape`], 1]);
    assert.equal(t.keyboard.grabbed, true);
    assert.match(t.plugin.status.notice, /stalled/);
  },
);

driverTest("nothing stays grabbed while there is no watchdog", async (t) => {
  await t.grab();
  t.machine.watchdog.emit("exited");
  await t.clock.tickAsync(RESTART_MS - 1);
  assert.deepEqual([t.keyboard.grabbed, t.device().grabbed], [false, false]);
  await t.clock.tickAsync(1 + REFRESH_DELAY_MS);
  assert.equal(t.keyboard.grabbed, true);
  assert.equal(t.machine.watchdog.nodes.filter(({ grabbed }) => grabbed).length, 1);
});

driverTest("a watchdog that cannot start is the reason shown for no grab", async (t) => {
  await t.grab();
  assert.equal(t.keyboard.grabbed, false);
  assert.match(t.device().error, /ends all grabs if blinkbus stalls, cannot run/);
}, { watchdogFails: true });

driverTest(
  "after the escape chord, the desktop gets the keyboard once the chord is released",
  async (t) => {
    for (const end of [[[ENTER, 0], [ESC, 0], [BACKSPACE, 0]], [[A, 1]]]) {
      await t.grab();
      for (const key of [BACKSPACE, ESC, ENTER]) t.keyboard.send(EV_KEY, key, 1);
      for (const record of end) {
        assert.deepEqual([t.device().grabbed, t.keyboard.grabbed], [false, true]);
        t.keyboard.send(EV_KEY, ...record);
      }
      assert.equal(t.keyboard.grabbed, false);
    }
  },
);

driverTest("a keyboard that a remapper grabs later names the remapper's output", async (t) => {
  t.machine.plugVirtual("keyd virtual keyboard");
  await t.clock.tickAsync(REFRESH_DELAY_MS);
  t.keyboard.taken = true;
  await t.clock.tickAsync(RECHECK_MS);
  await t.claimCaps(true);
  await t.grab();
  assert.match(t.device().notice, /Use keyd-virtual-keyboard for/);
  assert.match(t.device().error, /Use keyd-virtual-keyboard for/);
  assert.equal(t.machine.made("twin/event1"), undefined, "it would only grab the virtual copy too");
});

driverTest("echoes from a remapper are ignored, but only briefly", async (t) => {
  const output = t.grabs.openOutput();
  t.machine.made("output").taken = true;
  const merger = t.machine.plugVirtual("Merger");
  await t.clock.tickAsync(REFRESH_DELAY_MS);
  output.key("KeyA", true);
  tap(merger, A);
  tap(t.keyboard, A);
  await t.clock.tickAsync(ECHO_MS);
  tap(merger, ESC);
  assert.deepEqual(pressed(t), [`${ID} KeyA`, "merger Escape"]);
});

driverTest(
  "Shift is tapped if a new keyboard turns a light off, but not if an ungrab does",
  async (t) => {
    const keyboard = t.machine.plug({ port: 2, name: "Full", keys: [ESC, A, SHIFT] });
    await t.clock.tickAsync(REFRESH_DELAY_MS);
    async function tapsAfterDarkening() {
      for (const on of [1, 0]) keyboard.send(EV_LED, 1, on);
      await t.clock.tickAsync(2 * DESKTOP_DETECTION_MS);
      return keyboard.written.filter(([type, , down]) => type === EV_KEY && down).length;
    }
    (await t.grab("full"))[Symbol.dispose]();
    assert.equal(await tapsAfterDarkening(), 0);
    t.grabs.openOutput().key("KeyA", true);
    assert.equal(await tapsAfterDarkening(), 1);
  },
);
