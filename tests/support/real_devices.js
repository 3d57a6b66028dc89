/**
 * Devices that people own, and what must work on each. In `fixtures/devices.jsonl` a node's
 * capabilities are as in /proc/bus/input/devices, and a record is `[type, code, value]`.
 * @module
 */
import assert from "node:assert/strict";
import { parseBitmap } from "../../plugins/evdev/linux/sysfs.ts";

const MAPPER = "plugins/input-mapper";
const BITMAPS = {
  keys: "key",
  axes: "rel",
  absolute: "abs",
  switches: "sw",
  lights: "led",
  misc: "msc",
};

export const REAL_DEVICES = Deno.readTextFileSync(
  new URL("../fixtures/devices.jsonl", import.meta.url),
)
  .trim().split("\n").map((line) => JSON.parse(line)).map((device) => ({
    ...device,
    nodes: device.nodes.map((node) => ({
      ...node,
      vendorId: node.vendor,
      productId: node.product,
      ...Object.fromEntries(
        Object.entries(BITMAPS).map(([to, from]) => [to, parseBitmap(node[from])]),
      ),
    })),
  }));

/**
 * Captures, binds, scans and grabs as the device's probes say. `rig` has `api`, `idOf(node)`,
 * `send(node, records)`, `passed(node)` for what its twin has sent, `capture(work)`, `grabbed(id)`,
 * `events(type)` and `eventually`.
 */
export async function probeDevice({ probe: { bind = [], keep = [], text = [] } }, rig) {
  const { api, eventually, idOf, send } = rig;
  const map = (config) => api("PUT", `${MAPPER}/config`, config);
  /** Brings a switch or an axis back, so that the same records are news again. */
  const reset = (node, records) =>
    send(node, records.filter(([type]) => type === 3 || type === 5).map(([t, c]) => [t, c, 0]));

  for (const { node, records, learn, input = learn } of bind) {
    const device = await idOf(node);
    await map({});
    if (learn) assert.deepEqual(await rig.capture(() => send(node, records)), { input, device });
    await reset(node, records);
    await map({ bindings: [{ input, device, action: "probe" }] });
    await rig.events("action.fired");
    await send(node, records);
    await eventually(async () => (await rig.events("action.fired"))[0], {
      name: "probe",
      amount: 1,
    });
  }
  for (const { node, records } of keep) {
    const device = await idOf(node);
    const bindings = bind.map(({ learn }) => ({ input: learn, action: "probe" }));
    await map({ bindings, grab: { [device]: {} } });
    await rig.grabbed(device);
    const passed = await rig.passed(node);
    await send(node, records);
    await eventually(passed, records);
  }
  for (const { node, records, text: scanned } of text) {
    const device = await idOf(node);
    await map({ scanners: { [device]: {} } });
    await api("PATCH", `devices/${device}`, { shared: true });
    await send(node, records);
    await eventually(() => rig.events("scan.read"), [{ text: scanned, device }]);
  }
  await map({});
}
