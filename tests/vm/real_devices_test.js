import assert from "node:assert/strict";
import { probeDevice, REAL_DEVICES } from "../support/real_devices.js";
import { openStream } from "../support/sockets.js";
import { bootVm, eventually, patiently, vmTest } from "./harness/mod.js";
import { findNode, plugInput, readRecords, twinOf } from "./harness/programs.js";

/** One of each kind. The others differ only in what `tests/plugins/evdev` covers. */
const CHOSEN = /Num Lock|R\.A\.T|MX Master|Barcode|KEY_POWER|Rotary|PowerMate|Xbox|Lid/;
const [EV_KEY, EV_ABS, EV_SW] = [1, 3, 5];

vmTest("devices that people own, on a real kernel", async (test) => {
  await using vm = await bootVm({ devices: {} });
  const { api, map, device, openFiles } = await vm.startService();
  await using stream = await openStream(vm.url, { query: "?types=action.fired,scan.read" });
  const isOpen = async (path) => (await openFiles()).includes(path);
  const listedAt = async (path) =>
    (await api("GET", "devices")).find(({ details }) => details?.path === path);

  async function plug(node) {
    const held = new AsyncDisposableStack();
    const { send } = held.use(await plugInput(vm, node));
    const path = await findNode(vm, "name", node.name);
    const { id, kinds } = await patiently(() => listedAt(path));
    async function passed() {
      const { records } = held.use(await readRecords(vm, await twinOf(vm, path)));
      return async () => (await records()).filter(([type]) => type !== 0);
    }
    return Object.assign(held, { id, kinds, path, send, passed });
  }

  // It shows when a capture has begun.
  await using power = await plug({ name: "Sleep Button", keys: [142] });
  assert.deepEqual([power.kinds, await isOpen(power.path)], [["button"], false]);
  async function capture(work) {
    await eventually(async () => (await device(power.id)).open, false);
    const answer = api("POST", "plugins/input-mapper/capture", { timeoutMs: 30_000 });
    await eventually(async () => (await device(power.id)).open, true);
    assert.ok(await isOpen(power.path));
    await work();
    return await answer;
  }

  for (const real of REAL_DEVICES.filter(({ label }) => CHOSEN.test(label))) {
    await test.step(real.label, async () => {
      await using node = await plug(real.nodes[0]);
      assert.equal(node.kinds.join(), Object.values(real.listed)[0]);
      await probeDevice(real, {
        api,
        capture,
        eventually,
        idOf: () => node.id,
        send: (_, records) => node.send(...records),
        passed: node.passed,
        grabbed: (id) => patiently(async () => (await device(id)).grabbed),
        events: (type) =>
          stream.events.splice(0).filter((event) => event.type === type).map(({ payload }) =>
            payload
          ),
      });
    });
  }

  await test.step("a twin has the axes, the hat and the switches, and goes with the grab", async () => {
    await using pad = await plug({
      name: "Dock",
      keys: [304],
      absolute: [0, 16, 17],
      switches: [0, 1],
    });
    await pad.send([EV_SW, 1, 1], [EV_ABS, 0, 500]);
    await map({ bindings: [{ input: "HatUp", action: "up" }], grab: { [pad.id]: {} } });
    const passed = await pad.passed();
    await using others = await readRecords(vm, pad.path);
    const kept = [[EV_SW, 1, 0], [EV_SW, 0, 1], [EV_ABS, 0, 0], [EV_ABS, 16, -1], [EV_ABS, 16, 0], [
      EV_KEY,
      304,
      1,
    ], [EV_KEY, 304, 0]];
    await pad.send([EV_ABS, 17, -1], [EV_ABS, 17, 0], ...kept);
    await eventually(passed, kept);
    assert.deepEqual(await others.records(), []);
    await map({});
    await eventually(() => vm.sh("cat /sys/class/input/input*/name | grep -c Dock"), "1");
    await eventually(async () => (await device(pad.id)).open, false);
  });
});
