import assert from "node:assert/strict";
import { openStream } from "../support/sockets.js";
import { startUdev, vmTestWith } from "./harness/desktops.js";
import { BLINKBUS, bootVm, eventually, patiently } from "./harness/mod.js";
import { countHolding, findNode, readConsole, startMerger } from "./harness/programs.js";

const KEYBOARD = "qemu-usb-keyboard";
const SWAP = {
  bindings: [{ input: "a", action: "b" }, { input: "b", action: "a" }],
  actions: {
    a: { do: [{ type: "keys", keys: "a" }] },
    b: { do: [{ type: "keys", keys: "b" }] },
  },
};
const UDEVMON = `- JOB: interception -g $DEVNODE | caps2esc | uinput -d $DEVNODE
  DEVICE: {EVENTS: {EV_KEY: [KEY_CAPSLOCK]}}`;

/** Runs a command, which is ended with all its children at the end of its `using` block. */
async function startGroup(vm, command) {
  const { pid } = await vm.spawn(`setsid ${command}`);
  return {
    async [Symbol.asyncDispose]() {
      // The rest of a pipeline may end by itself before its signal comes.
      await vm.exec(`kill $(ps -o pid= --sid ${pid})`);
      await eventually(() => vm.sh(`ps -o stat=,args= --sid ${pid} | sed /^Z/d`), "");
    },
  };
}

const remapperTest = vmTestWith(["udevmon", "caps2esc"], "interception-caps2esc udev");

remapperTest("beside remappers that grab every keyboard", async (test) => {
  await using vm = await bootVm();
  await startUdev(vm);
  const { typed } = await readConsole(vm);
  // In a busy guest, a tap that crosses five programs can last long enough to repeat.
  await vm.sh("printf '\\033[?8l' >/dev/tty1");
  const { api, device, map, light } = await vm.startService();
  await using stream = await openStream(vm.url, { query: "?types=action.fired" });
  const notice = async () => (await api("GET", "plugins/evdev")).notice;
  /** Presses A for as long as a slow guest may, and gives what was typed and the actions that fired. */
  async function tap(length) {
    await vm.key("a", true);
    await vm.sh("sleep 0.4");
    await vm.key("a", false);
    const text = await typed(length) + await vm.sh("sleep 1").then(() => typed());
    await eventually(() => countHolding(vm), 0);
    return [text, stream.events.splice(0).map(({ payload }) => payload.name)];
  }

  await test.step("Interception Tools, started after blinkbus", async (test) => {
    await map(SWAP);
    await vm.sh(`cat >/etc/udevmon.yaml <<'END'\n${UDEVMON}\nEND`);
    await using _udevmon = await startGroup(vm, "udevmon -c /etc/udevmon.yaml");
    const remapped = await patiently(async () => (await device(KEYBOARD)).details.remapper);

    await test.step("the device list and the doctor point to its keyboard", async () => {
      assert.equal(remapped, `${KEYBOARD}-2`);
      assert.match((await device(KEYBOARD)).notice, /Use qemu-usb-keyboard-2 /);
      const findings = JSON.parse((await vm.exec(`${BLINKBUS} doctor --json 2>&-`)).output);
      const { status, cause, fix } = findings.find(({ paths }) => paths[0] === "/dev/input/event0");
      assert.equal(status, "note");
      assert.match(cause, /remapper.*interception/);
      assert.match(fix, new RegExp((await device(remapped)).details.path));
      assert.doesNotMatch(fix, /stop/i);
    });

    await test.step("what blinkbus sends through it fires nothing", async () => {
      // udevmon leaves virtual devices alone, but its parts grab whatever they are given.
      const ours = await findNode(vm, "phys", "blinkbus/output");
      const job = `interception -g ${ours} | caps2esc | uinput -d ${ours}`;
      await using _pipeline = await startGroup(vm, `sh -c '${job}'`);
      await patiently(async () => /remap them again/.test(await notice()));
      const [text, fired] = await tap(2);
      assert.deepEqual([[...text].sort(), fired], [["a", "b"], ["b"]]);
    });

    await test.step("its keyboard can be grabbed, and keeps its remaps", async () => {
      await map({ ...SWAP, grab: { [remapped]: {} } });
      assert.deepEqual(await tap(1), ["b", ["b"]]);
      await vm.press("caps_lock");
      assert.equal(await typed(1), "\x1b");
    });
  });

  await test.step("a remapper that sends every key through one keyboard", async (test) => {
    await map(SWAP);
    await patiently(async () => !(await device(KEYBOARD)).notice);
    await using _merger = await startMerger(vm);
    await eventually(async () => (await device(KEYBOARD)).details.remapper, "merger");

    await test.step("one tap fires one action", async () => {
      assert.deepEqual(await tap(2), ["ab", ["b"]]);
    });

    await test.step("a signal leaves no light on", async () => {
      const release = await light("num", "caps", "scroll");
      await vm.sh("sleep 2");
      await release();
      await eventually(async () => (await api("GET", "lights")).filter(({ on }) => on), []);
    });

    await test.step("a grab whose keys would only come back is refused, with the fix", async () => {
      await api("PUT", "plugins/input-mapper/config", { ...SWAP, grab: { merger: {} } });
      assert.match(await patiently(async () => (await device("merger")).error), /come back.*alone/);
      await vm.press("c");
      assert.equal(await typed(1), "c");
    });
  });
});
