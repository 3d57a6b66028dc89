import assert from "node:assert/strict";
import { probeDevice, REAL_DEVICES } from "../../support/real_devices.js";
import { deskTest } from "./desk.js";

/** The fake virtual copy keeps motion as the parser has summed it. */
const asRecord = ([type, a, b]) =>
  type === "move" ? [2, 0, a] : type === "wheel" ? [2, 8, -b] : [type, a, b];

for (const real of REAL_DEVICES) {
  const nodes = real.nodes.map((node, index) => ({
    ...node,
    sysPath: `/sys/devices/parent/input/input${index}`,
  }));
  deskTest(real.label, nodes, async (desk) => {
    const found = desk.core.devices.list().filter(({ driver }) => driver === "evdev");
    assert.deepEqual(
      Object.fromEntries(found.map(({ id, kinds }) => [id, kinds.join()])),
      real.listed,
    );
    await probeDevice(real, {
      ...desk,
      idOf: (node) => found.find(({ details }) => details.paths.includes(`event${node + 1}`)).id,
      grabbed: () => desk.wait(),
      passed(node) {
        const { written } = desk.virtualCopy(node);
        written.length = 0;
        // A notch of a fine wheel comes with its 120 fractions.
        return () => written.map(asRecord).filter((record) => record.join() !== "2,11,120");
      },
      eventually: async (read, expected) => assert.deepEqual(await read(), expected),
    });

    const { lit = [], neverLit = [], private: isPrivate } = real.probe;
    await desk.api("POST", "plugins/notifier/signals", { pattern: "on" });
    const shown = [...lit, ...neverLit].filter((light) => desk.plugged[0].lit.has(light));
    assert.deepEqual(shown, lit);
    if (!isPrivate) return;
    desk.send(0, [[1, 46, 1]]);
    const press = desk.core.devices.makePublic({
      type: "key.down",
      payload: desk.events("key.down")[0],
    });
    assert.equal(press.payload.code, null);
  });
}
