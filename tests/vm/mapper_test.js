import assert from "node:assert/strict";
import { codeOfLinuxKey } from "../../core/input/key_codes.ts";
import { EV_KEY } from "../../plugins/evdev/device/records.ts";
import { hook } from "../plugins/input-mapper/hook.js";
import { until } from "../support/wait.js";
import { bootVm, eventually, HOST_ADDRESS, vmTestOnEach } from "./harness/mod.js";
import { readRecords, twinOf } from "./harness/programs.js";

const BASE = "/api/plugins/input-mapper";
const PAD = "qemu-usb-keyboard";

/** What a reader of an event node has seen, as `+KeyA -KeyA`. */
async function keysOf(reader) {
  return (await reader.records(EV_KEY)).filter(([, , value]) => value < 2)
    .map(([, number, value]) => (value ? "+" : "-") + codeOfLinuxKey(number)).join(" ");
}

vmTestOnEach("the input mapper on a real kernel", async (t, arch) => {
  await using server = hook();
  const calls = () => server.calls.map(({ body }) => JSON.parse(body));
  await using vm = await bootVm({ arch, hostPorts: [server.port], slowClock: true });
  const service = await vm.startService();
  const pad = async () =>
    (await service.call("GET", "/api/devices")).body.find(({ id }) => id === PAD);

  await t.step("a capture names a key of a private keyboard", async () => {
    let captured;
    service.call("POST", `${BASE}/capture`, { timeoutMs: 30_000 }).then(({ body }) =>
      captured = body
    );
    await until(() => vm.press("kp_1").then(() => captured), { timeoutMs: 40_000 });
    assert.deepEqual(captured, { input: "Numpad1", device: PAD });
  });

  const url = `http://${HOST_ADDRESS}:${server.port}/`;
  const { status, body } = await service.call("PATCH", `${BASE}/config`, {
    bindings: [
      { input: "Numpad1", action: "deploy", device: PAD },
      { input: "Numpad2", action: "copy", device: PAD },
      { input: "Numpad0", action: "second" },
      { input: "c", action: "echo" },
    ],
    actions: {
      deploy: { do: [{ type: "webhook", url, timeoutMs: 60_000 }] },
      copy: { do: [{ type: "keys", keys: "ctrl+c" }] },
      second: { do: [{ type: "layer", layer: "second", mode: "toggle" }] },
    },
    layers: { second: { light: "scroll" } },
    grab: { [PAD]: { unbound: "pass" } },
  });
  assert.equal(status, 200, body.detail);
  await until(async () => (await pad()).grabbed);
  const ownNode = await twinOf(vm, (await pad()).details.path);
  await using editor = await readRecords(vm, (await pad()).details.path);
  await using desktop = await readRecords(vm, ownNode);
  const typed = "+ControlLeft +KeyC -KeyC -ControlLeft +KeyX -KeyX";

  await t.step("grabbed, it fires a webhook and a remapped key, unseen by others", async () => {
    await vm.press("kp_1", "kp_2", "x");
    await eventually(calls, [{ action: "deploy", amount: 1 }]);
    await eventually(() => keysOf(desktop), typed);
    assert.equal(await keysOf(editor), "");
    assert.deepEqual((await service.call("POST", `${BASE}/actions/echo/poll`)).body, { amount: 0 });
  });

  await t.step("a layer lights the grabbed keyboard", async () => {
    await vm.press("kp_0");
    await eventually(vm.leds, [{ num: false, caps: false, scroll: true }]);
  });

  await t.step(
    "an unplug takes the twin and its keys along, and a replug is grabbed again",
    async () => {
      await vm.key("kp_2", true);
      await eventually(() => keysOf(desktop), `${typed} +ControlLeft +KeyC`);
      await vm.unplug("kbd");
      // Linux releases the keys of a node that goes, for whoever has it open.
      await desktop.ended();
      await vm.plug("again");
      await until(async () => (await pad())?.grabbed);
    },
  );

  await t.step("the numpad's escape chord gives the keyboard back", async () => {
    await using twin = await readRecords(vm, await twinOf(vm, (await pad()).details.path));
    await vm.press("kp_divide-kp_multiply-kp_subtract");
    await until(async () => !(await pad()).grabbed);
    await using reader = await readRecords(vm, (await pad()).details.path);
    await vm.press("y");
    await eventually(() => keysOf(reader), "+KeyY -KeyY");
    assert.match(await keysOf(twin), /^\+NumpadDivide (.NumpadMultiply )?-NumpadDivide/);
    assert.doesNotMatch(await keysOf(twin), /Subtract/);
  });
});
