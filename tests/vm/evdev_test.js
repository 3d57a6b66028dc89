import assert from "node:assert/strict";
import { EV_KEY, EV_LED } from "../../plugins/evdev/device/records.ts";
import { openStream } from "../support/sockets.js";
import { until } from "../support/wait.js";
import { bootVm, eventually, vmTestOnEach } from "./harness/mod.js";
import { plugHid, readRecords, remap, twinOf, writeReports } from "./harness/programs.js";

const KEYBOARD = "qemu-usb-keyboard";
const [NUM, CAPS, SCROLL] = [0, 1, 2];
const KEY_CAPSLOCK = 58;
const DARK = { num: false, caps: false, scroll: false };
/** A keyboard with three lights, and media keys, for which Linux makes a second node. */
const TWO_NODES = "05010906a1018501050719e029e715002501750195088102190029659506750826ff008100" +
  "050819012903250175019503910295059101c0" + "050c0901a101850209e9250175019501810295078101c0" +
  "05010902a1018503050919012903950375018102950581010501093009311581257f750895028106c0";

vmTestOnEach("evdev on a real kernel", async (test, arch) => {
  await using vm = await bootVm({ arch, devices: { kbd: "usb-kbd", mouse: "usb-mouse" } });
  let service;
  const get = async (path) => (await service.call("GET", `/api/${path}`)).body;
  const device = async (id) => (await get("devices")).find((device) => device.id === id);
  const ids = async () => (await get("devices")).map(({ id }) => id).sort();
  const turn = (way, id) => service.call("POST", `/api/plugins/${id}/${way}`);
  async function configure(id, config) {
    const { status, body } = await service.call("PUT", `/api/plugins/${id}/config`, config);
    assert.equal(status, 200, body.detail);
  }
  /** Claims lights and holds them lit, until the function given is called. */
  async function light(...lights) {
    const path = "/api/plugins/notifier/signals";
    const { body } = await service.call("POST", path, { pattern: "on", lights });
    return () => service.call("DELETE", `${path}/${body.id}`);
  }
  const shows = (lit) => eventually(vm.leds, [{ ...DARK, ...lit }]);
  /** Presses and releases, as `+KeyA` and `-KeyA`. */
  const keys = ({ events }) =>
    events.filter(({ type, payload }) => type.startsWith("key.") && !payload.repeat)
      .map(({ type, payload }) => (type === "key.down" ? "+" : "-") + payload.code);
  const ownNode = async () => twinOf(vm, (await device(KEYBOARD)).details.path);

  await test.step("the kernel tells nobody of Caps Lock while its light is lit", async () => {
    const path = "/dev/input/event0";
    await using reader = await readRecords(vm, path);
    await writeReports(vm, path, [[EV_LED, CAPS, 1]], [[EV_LED, CAPS, 1]]);
    await vm.press("caps_lock", "caps_lock");
    await eventually(() => reader.records(EV_LED), [[EV_LED, CAPS, 1], [EV_LED, CAPS, 0]]);
  });
  service = await vm.startService();

  await test.step("finds the keyboard and the mouse, and opens each once", async () => {
    assert.deepEqual(await ids(), [KEYBOARD, "qemu-usb-mouse", "virtual"]);
    const { kinds, lights, details, grabbed } = await device(KEYBOARD);
    assert.deepEqual([kinds, lights.length, grabbed], [["keyboard", "light"], 5, false]);
    assert.deepEqual([details.vendorId, details.path], ["0627", "/dev/input/event0"]);
    const open = (await service.openFiles()).filter((path) => /^\/dev\/u?input/.test(path));
    assert.deepEqual(open, ["/dev/input/event0", "/dev/input/event1"]);
  });

  await test.step("reads keys, buttons, motion and the wheel", async () => {
    for (const id of [KEYBOARD, "qemu-usb-mouse"]) {
      await service.call("PATCH", `/api/devices/${id}`, { shared: true });
    }
    await using stream = await openStream(vm.url);
    await vm.press("shift-a");
    await eventually(() => keys(stream), ["+ShiftLeft", "+KeyA", "-KeyA", "-ShiftLeft"]);
    await vm.move(7, -3);
    for (const button of ["right", "wheel-down"]) {
      for (const down of [true, false]) await vm.button(button, down);
    }
    const pointer = () =>
      stream.events.filter(({ type }) => type.startsWith("pointer."))
        .map(({ type, payload }) => [type, payload.dx, payload.dy]);
    await eventually(pointer, [["pointer.move", 7, -3], ["pointer.wheel", 0, 1]]);
    assert.deepEqual(keys(stream).slice(4), ["+MouseRight", "-MouseRight"]);
  });

  await test.step("typing flashes Scroll Lock, and disabling restores it", async () => {
    await turn("enable", "keystroke-flasher");
    await vm.press("a");
    await shows({ scroll: true });
    await turn("disable", "keystroke-flasher");
    await shows({});
  });

  await test.step("Caps Lock during a spin leaves the right light on", async () => {
    await configure("led-spinner", { intervalMs: 200, pattern: "chase" });
    await turn("enable", "led-spinner");
    for (const name of ["num", "caps", "scroll"]) await shows({ [name]: true });
    await vm.press("caps_lock");
    await shows({ num: true });
    await turn("disable", "led-spinner");
    await shows({ caps: true });
    await vm.press("caps_lock");
    await shows({});
  });

  /** Presses `key` while the Caps Lock light is held lit, and checks what shows afterwards. */
  async function pressCovered(key, caps) {
    const release = await light("caps");
    await shows({ caps: true });
    await vm.press(key);
    await vm.sh("sleep 0.4");
    await release();
    await shows({ caps });
  }

  await test.step("the lock state is followed beneath a lit light, however remapped", async () => {
    await pressCovered("caps_lock", true);
    await pressCovered("caps_lock", false);
    await remap(vm, KEY_CAPSLOCK, "control");
    await remap(vm, 1, "capsLock");
    await pressCovered("caps_lock", false);
    await pressCovered("esc", true);
    await pressCovered("esc", false);
    await remap(vm, KEY_CAPSLOCK, "capsLock");
    await remap(vm, 1, "escape");
  });

  await test.step("without a witness, a remapped Caps Lock is learnt from one press", async () => {
    await configure("evdev", { witness: false });
    await pressCovered("caps_lock", true);
    await pressCovered("caps_lock", false);
    await remap(vm, KEY_CAPSLOCK, "control");
    await vm.press("caps_lock");
    await vm.sh("sleep 0.4");
    await pressCovered("caps_lock", false);
    await remap(vm, KEY_CAPSLOCK, "capsLock");
    await configure("evdev", {});
  });

  await test.step("another program's write becomes the base, and the claim returns", async () => {
    const { path } = (await device(KEYBOARD)).details;
    const overwrites = [
      () => writeReports(vm, path, [[EV_LED, SCROLL, 0]]),
      () => vm.sh("echo 0 >/sys/class/leds/input0::scrolllock/brightness"),
    ];
    for (const overwrite of overwrites) {
      await writeReports(vm, path, [[EV_LED, SCROLL, 1]]);
      await until(async () => (await get("lights")).find((l) => l.id === `${KEYBOARD}/scroll`).on);
      const release = await light("scroll");
      await overwrite();
      await shows({ scroll: true });
      await release();
      await shows({});
    }
  });

  await test.step("after an overflow, keys and lights are as the kernel has them", async () => {
    await using stream = await openStream(vm.url, { query: "?types=key.*" });
    const { path } = (await device(KEYBOARD)).details;
    const held = () =>
      [...new Map(keys(stream).map((key) => [key.slice(1), key])).values()].filter((key) =>
        key.startsWith("+")
      );
    await writeReports(vm, path, [[EV_KEY, 42, 1]]);
    await eventually(held, ["+ShiftLeft"]);
    await vm.sh(`kill -STOP ${service.pid}`);
    const flood = Array.from({ length: 600 }, (_, index) => [[EV_KEY, 30, 1 - index % 2]]);
    await writeReports(vm, path, [[EV_KEY, 42, 0], [EV_KEY, 54, 1], [EV_LED, NUM, 1]], ...flood);
    await vm.sh(`kill -CONT ${service.pid}`);
    await eventually(held, ["+ShiftRight"]);
    assert.ok(keys(stream).length < flood.length);
    await until(async () => (await get("lights")).find((l) => l.id === `${KEYBOARD}/num`).on);
    await writeReports(vm, path, [[EV_KEY, 54, 0], [EV_LED, NUM, 0]]);
  });

  await test.step("a grab waits for keys to come up, and lock lights go on working", async () => {
    await using stream = await openStream(vm.url, { query: "?types=key.*" });
    await using desktop = await readRecords(vm, (await device(KEYBOARD)).details.path);
    const seen = async (reader) => (await reader.records(EV_KEY)).filter((record) => record[2] < 2);
    await vm.key("a", true);
    await until(() => keys(stream).length === 1);
    await configure("input-mapper", { grab: { [KEYBOARD]: { unbound: "pass" } } });
    assert.equal((await device(KEYBOARD)).grabbed, false);
    await vm.key("a", false);
    await until(async () => (await device(KEYBOARD)).grabbed);

    await using passed = await readRecords(vm, await ownNode());
    await vm.press("caps_lock");
    await shows({ caps: true });
    await vm.press("caps_lock");
    await shows({});
    await writeReports(vm, await ownNode(), [[EV_LED, NUM, 1]]);
    await shows({ num: true });
    await writeReports(vm, await ownNode(), [[EV_LED, NUM, 0]]);
    assert.deepEqual(await seen(desktop), [[EV_KEY, 30, 1], [EV_KEY, 30, 0]]);
    assert.equal(keys(stream).length, 6, "what we send does not come back");

    await vm.key("shift", true);
    await eventually(async () => (await seen(passed)).at(-1), [EV_KEY, 42, 1]);
    await turn("disable", "input-mapper");
    await eventually(async () => (await seen(passed)).at(-1), [EV_KEY, 42, 0]);
    await vm.key("shift", false);
    assert.equal((await device(KEYBOARD)).grabbed, false);
  });

  await test.step("a refused grab says why, and succeeds when the rival ends", async () => {
    const rival = await readRecords(vm, (await device(KEYBOARD)).details.path, { grab: true });
    await turn("enable", "input-mapper");
    assert.match(await until(async () => (await device(KEYBOARD)).error), /Another program/);
    await rival.stop();
    await until(async () => (await device(KEYBOARD)).grabbed);
    assert.equal((await device(KEYBOARD)).state, "connected");
    await vm.press("backspace-esc-ret");
    await until(async () => !(await device(KEYBOARD)).grabbed);
    await configure("input-mapper", {});
  });

  await test.step("an unplug releases keys, and a replug keeps the id and the effect", async () => {
    await using stream = await openStream(vm.url, { query: "?types=key.*" });
    const release = await light("num");
    await vm.key("ctrl", true);
    await until(() => keys(stream).length === 1);
    await vm.unplug("kbd");
    await eventually(() => keys(stream), ["+ControlLeft", "-ControlLeft"]);
    await vm.plug("again");
    await shows({ num: true });
    assert.equal((await device(KEYBOARD)).details.path, "/dev/input/event0");

    await vm.plug("twin");
    await eventually(vm.leds, [{ ...DARK, num: true }, { ...DARK, num: true }]);
    assert.equal((await device(`${KEYBOARD}-2`)).shared, false);
    await vm.unplug("twin");
    await release();
  });

  await test.step("the nodes of one keyboard are one device", async () => {
    const pad = { name: "Media pad", vendorId: 0x1209, productId: 1, descriptor: TWO_NODES };
    await using _pad = await plugHid(vm, pad);
    const whole = async () => (await get("devices")).filter(({ id }) => id.startsWith("media-pad"));
    await eventually(
      async () =>
        (await whole()).map(({ kinds, details }) => [kinds, details.paths.split(" ").length > 1]),
      [[["keyboard", "mouse", "light"], true]],
    );
  });

  await test.step("no thread of the driver wakes while nothing happens", async () => {
    const wakes = async () =>
      await vm.sh(`cat /proc/${service.pid}/task/*/status | grep ^voluntary`);
    await until(async () => {
      const before = await wakes();
      await vm.sh("sleep 1");
      return await wakes() === before;
    }, { timeoutMs: 60_000 });
  });

  await test.step("the start after kill -9 puts the lights right", async () => {
    await vm.press("caps_lock");
    await shows({ caps: true });
    await configure("keystroke-flasher", { light: "caps" });
    await light("scroll");
    await turn("enable", "keystroke-flasher");
    await shows({ scroll: true });
    await service.stop("SIGKILL");
    await shows({ scroll: true });
    service = await vm.startService();
    await shows({});
  });

  await test.step("SIGTERM restores the lights and ends the process", async () => {
    assert.doesNotMatch(await service.output(), /evdev|error/i);
    assert.equal(await service.stop("SIGTERM"), 0);
    await shows({ caps: true });
  });
});
