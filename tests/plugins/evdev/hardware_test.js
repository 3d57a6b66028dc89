import assert from "node:assert/strict";
import { findHardware, OWN_PHYS_PREFIX } from "../../../plugins/evdev/discovery/hardware.ts";
import { assignIds, MAX_REMEMBERED } from "../../../plugins/evdev/discovery/ids.ts";
import { nodeInfo } from "./fake_machine.js";

Deno.test("the interfaces of one USB device are one device, but identical devices are two", () => {
  const mouse = { phys: "usb-0000:00:14.0-1/input1", keys: [0x110], axes: [0, 1], lights: [] };
  const found = findHardware([
    nodeInfo(),
    nodeInfo({ ...mouse, sysPath: "/sys/devices/usb1/1-1/1-1:1.1/input/input90" }),
    nodeInfo({ port: 2 }),
  ]);
  assert.deepEqual(found.map(({ kinds, nodes }) => [kinds.join(), nodes.length]), [
    ["keyboard,mouse,light", 2],
    ["keyboard,light", 1],
  ]);
});

Deno.test("two virtual keyboards with one description stay two", () => {
  const made = (n) => nodeInfo({ sysPath: `/sys/devices/virtual/input/input${n}` });
  assert.equal(findHardware([made(1), made(2)]).length, 2);
});

Deno.test("touchpads, motion sensors and our own device are left alone", () => {
  const others = [
    { keys: [0x110, 0x145, 0x14a], absolute: [0, 1, 0x2f] },
    { keys: [], absolute: [0, 1, 2], properties: [6] },
    { keys: [] },
    { phys: OWN_PHYS_PREFIX },
  ];
  assert.deepEqual(findHardware(others.map((node, port) => nodeInfo({ ...node, port }))), []);
});

Deno.test("a keyboard whose first node is a joystick or power button keeps its name", () => {
  const extra = (keys) =>
    nodeInfo({ name: "Acme System Control", keys, absolute: [0], lights: [] });
  for (const keys of [[116, 142], [0x120]]) {
    const [{ name, kinds, nodes }] = findHardware([extra(keys), nodeInfo()]);
    assert.deepEqual([name, kinds, nodes.length], ["Acme Acme Keys", ["keyboard", "light"], 2]);
  }
});

/** The ids that each set of keyboards gets, when they are plugged in one set after another. */
function idsOf(...sets) {
  let known = [];
  return sets.map((set) => {
    const arrivals = findHardware(set.map(nodeInfo));
    const { ids, remembered } = assignIds(arrivals, known, new Set(["virtual"]));
    known = remembered;
    assert.ok(known.length <= MAX_REMEMBERED);
    return arrivals.map((hardware) => ids.get(hardware)).join();
  });
}

Deno.test("an id follows a keyboard to another port", () => {
  assert.deepEqual(idsOf([{ port: 1 }], [{ port: 2 }]), ["acme-keys", "acme-keys"]);
});

Deno.test("identical keyboards keep their ids by port, and an ambiguous one gets a new id", () => {
  assert.deepEqual(
    idsOf([{ port: 1 }, { port: 2 }], [{ port: 2 }, { port: 1 }], [{ port: 3 }]),
    ["acme-keys,acme-keys-2", "acme-keys-2,acme-keys", "acme-keys-3"],
  );
  assert.equal(idsOf([{ port: 1 }], [{ port: 2 }, { port: 3 }])[1], "acme-keys-2,acme-keys-3");
});

Deno.test("a serial number counts for more than a port", () => {
  assert.deepEqual(
    idsOf([{ uniq: "A" }], [{ uniq: "B" }, { uniq: "A", port: 2 }]),
    ["acme-keys", "acme-keys-2,acme-keys"],
  );
});

Deno.test("any name makes a usable id", () => {
  const names = ["Virtual", "键盘", "a/b <c>", ""].map((name, port) => ({ name, port }));
  assert.deepEqual(idsOf(names), ["virtual-2,device,a-b-c,device-1209-0001"]);
  idsOf(Array.from({ length: MAX_REMEMBERED + 1 }, (_, port) => ({ port, uniq: `S${port}` })));
});
