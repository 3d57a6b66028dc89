import assert from "node:assert/strict";
import { EV_REP } from "../../plugins/evdev/device/records.ts";
import { bootVm, eventually, patiently, vmTest } from "./harness/mod.js";
import { isFree, plugHid, readConsole, writeReports } from "./harness/programs.js";

const KEYBOARD = "qemu-usb-keyboard";
const SWAP = {
  bindings: [{ input: "a", action: "x" }],
  actions: { x: { do: [{ type: "keys", keys: "x" }] } },
  grab: { [KEYBOARD]: { unbound: "pass" } },
};
/** A PowerBook's keyboard, on which hid-apple makes digits of letters while Num Lock is lit. */
const POWERBOOK = {
  name: "Apple Internal Keyboard",
  vendorId: 0x05ac,
  productId: 0x020e,
  descriptor: "05010906a101050719e029e71500250175019508810205ff0903950175088102950575010508" +
    "19012905910295017503910195067508150025650507190029658100c0",
};

vmTest("whatever becomes of the service, the keyboard types", async (test) => {
  await using vm = await bootVm();
  const { typed } = await readConsole(vm);
  // Under emulation a tap can last as long as the usual delay before a key repeats.
  await writeReports(vm, "/dev/input/event0", [[EV_REP, 0, 2000]]);
  const preload = new URL("guest/block_on_signal.js", import.meta.url);
  const { api, device, map, light, pid, output } = await vm.startService({ preload });
  const grabbed = () => patiently(async () => (await device(KEYBOARD))?.grabbed);
  async function types(keys, text) {
    await vm.press(...keys);
    assert.equal(await typed(text.length), text);
  }
  await map(SWAP);

  await test.step("a grabbed keyboard goes on after a change of evdev's settings", async () => {
    await types(["a", "b"], "xb");
    for (const config of [{ witness: false }, {}]) {
      await api("PUT", "plugins/evdev/config", config);
      await grabbed();
      await types(["a", "b"], "xb");
    }
  });

  await test.step("it keeps its delay before a key repeats", async () => {
    await vm.key("b", true);
    await vm.sh("sleep 0.6");
    await vm.key("b", false);
    assert.equal(await typed(1), "b");
  });

  const stalls = {
    "a stopped process": [`kill -STOP ${pid}`, `kill -CONT ${pid}`],
    "a blocked main thread": [`kill -USR2 ${pid}`, "touch /tmp/unblock"],
  };
  for (const [cause, [stall, resume]] of Object.entries(stalls)) {
    await test.step(`${cause} gives the keyboard back, with no key left down`, async () => {
      await vm.key("shift", true);
      await types(["b"], "B");
      await vm.sh(stall);
      try {
        await vm.key("shift", false);
        await vm.press("c");
        await vm.sh("sleep 1");
        await types(["a"], "ca");
      } finally {
        await vm.sh(resume);
      }
      await patiently(async () => /stalled/.test((await api("GET", "plugins/evdev")).notice));
      await grabbed();
      await types(["a"], "x");
    });
  }

  await test.step("the terminal hears of it while the service is stopped", async () => {
    assert.match(await output(), /blinkbus has stalled or was stopped/);
  });

  await test.step("a key that an action holds comes up too, with no grab", async () => {
    const shift = { do: [{ type: "keys", keys: "shift" }] };
    await map({ bindings: [{ input: "f24", action: "shift" }], actions: { shift } });
    await api("POST", "events", { type: "key.down", payload: { code: "F24" } });
    await types(["b"], "B");
    await vm.sh(`kill -STOP ${pid}; sleep 1`);
    await types(["b"], "b").finally(() => vm.sh(`kill -CONT ${pid}`));
    await api("POST", "events", { type: "key.up", payload: { code: "F24" } });
  });

  await test.step("the escape chord submits nothing, however long it is held", async () => {
    for (const keys of [["backspace", "esc", "ret"], ["esc", "ret", "backspace"]]) {
      await map(SWAP);
      await api("POST", "plugins/input-mapper/grab");
      await grabbed();
      for (const key of keys) await vm.key(key, true);
      await vm.sh("sleep 2.5");
      for (const key of keys) await vm.key(key, false);
      // The grab lasts until the service has read the releases.
      await patiently(() => isFree(vm, "/dev/input/event0"));
      assert.doesNotMatch(await typed(), /\r/);
      await types(["b"], "b");
      await map({});
    }
  });

  await test.step("a signal changes nothing that an Apple keyboard types", async () => {
    await using apple = await plugHid(vm, POWERBOOK);
    const { id } = await patiently(() => device("apple-internal-keyboard"));
    const kilo = ["0e", "0c", "0f", "12"]
      .flatMap((usage) => [`0000${usage}0000000000`, "0000000000000000"]);
    const lit = async (name) => (await api("GET", "lights")).find((l) => l.id === name).on;
    const release = await light("num", "caps", "scroll");
    await apple.send(...kilo);
    assert.equal(await typed(4), "kilo");
    assert.deepEqual([await lit(`${id}/num`), await lit(`${id}/caps`)], [false, true]);

    await api("PATCH", `lights/${KEYBOARD}/caps`, { excluded: true });
    await eventually(vm.leds, [{ num: true, caps: false, scroll: true }]);
    await release();
  });

  await test.step("a signal's time runs on while the machine sleeps", async () => {
    await api("POST", "plugins/notifier/signals", { pattern: "on", ttlMs: 600_000, key: "long" });
    await api("POST", "plugins/notifier/signals", { pattern: "on", ttlMs: 9000 });
    // The guest's shares do not survive a suspend, so Deno must be in memory, and this step last.
    await vm.sh(`cat /proc/${pid}/exe >/dev/null; (sleep 1; echo mem >/sys/power/state) >&- &`);
    await patiently(async () => /suspended/.test(await vm.monitor("info status")));
    await new Promise((resolve) => setTimeout(resolve, 15_000));
    await vm.monitor("system_wakeup");
    const signals = () => api("GET", "plugins/notifier/signals");
    const { remainingMs } = (await signals()).find(({ key }) => key === "long");
    assert.ok(remainingMs < 586_000, `${remainingMs} ms remain`);
    await eventually(async () => (await signals()).map(({ key }) => key), ["long"]);
  });
});
