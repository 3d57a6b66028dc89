import assert from "node:assert/strict";
import { bare, deskTest } from "./desk.js";

const [KEY, REL, ABS, MSC, SW] = [1, 2, 3, 4, 5];
const LID = bare("Lid", { switches: [0, 1] });
const PAD = bare("Pad", { keys: [304, 305], absolute: [0, 1, 16, 17] });
const MOUSE = bare("Mouse", { keys: [272, 275], axes: [0, 1, 6, 7, 8, 11, 12], misc: [4, 5] });

const bind = (...inputs) => inputs.map((input, n) => ({ input, action: `a${n}` }));
const tap = (key) => [[KEY, key, 1], [KEY, key, 0]];
const turns = (desk) =>
  desk.events("input.tapped").map(({ input, amount }) => `${input} ${amount}`);

deskTest("a gamepad or lid is open only while something needs it", [LID, PAD], async (desk) => {
  const open = () => desk.plugged.map(({ isOpen }) => isOpen);
  assert.deepEqual([open(), desk.device("lid").open], [[false, false], false]);
  await desk.map({ bindings: bind("a", "Switch:lid-closed") });
  assert.deepEqual([open(), desk.device("lid").open], [[true, false], true]);
  await desk.map({ bindings: bind("ctrl+BTN_SOUTH") });
  assert.deepEqual(open(), [false, true]);
  await desk.map({ bindings: bind("HatUp"), paused: true });
  assert.deepEqual(open(), [false, false]);
  await desk.map({});
  await desk.capture(() => assert.deepEqual(open(), [true, true]));
  assert.deepEqual(open(), [false, false]);
  await desk.api("PATCH", "devices/pad", { shared: true });
  assert.deepEqual(open(), [false, true]);
});

deskTest(
  "a bound device is opened when plugged in, and its keys are released when it is closed",
  [],
  async (desk) => {
    await desk.map({ bindings: bind("BTN_SOUTH") });
    const pad = desk.machine.plug(PAD);
    await desk.wait();
    pad.report([KEY, 304, 1], [ABS, 16, 1]);
    await desk.map({});
    assert.deepEqual(desk.events("key.up").map(({ code }) => code), ["Linux304", "HatRight"]);
  },
);

deskTest(
  "a forbidden lid is an error only while needed, and opens once allowed",
  [LID],
  async (desk) => {
    desk.plugged[0].openError = "EACCES";
    await desk.map({ bindings: bind("Switch:lid-open") });
    assert.match(desk.device("lid").error, /may not read/);
    await desk.map({});
    assert.equal(desk.device("lid").error, undefined);
    await desk.map({ bindings: bind("Switch:lid-open") });
    desk.plugged[0].openError = undefined;
    desk.machine.changed();
    await desk.wait();
    assert.deepEqual([desk.device("lid").error, desk.device("lid").open], [undefined, true]);
  },
);

deskTest("an encoder's turn is its amount, even when it wraps around", [
  bare("Knob", { axes: [2, 7, 9], absolute: [0, 40] }),
], async (desk) => {
  desk.plugged[0].ranges[0] = { min: 0, max: 24 };
  desk.send(0, [[ABS, 0, 22]]);
  await desk.map({ bindings: bind("Dial:left") });
  desk.send(0, [[ABS, 0, 23], [ABS, 0, 0], [ABS, 0, 3], [ABS, 0, 23], [ABS, 40, 2], [REL, 2, 4]]);
  assert.deepEqual(turns(desk), [
    "Axis:x-plus 1",
    "Axis:x-plus 1",
    "Axis:x-plus 3",
    "Axis:x-minus 4",
    "Axis:misc-plus 2",
    "Dial:z-right 4",
  ]);
  desk.send(0, [[REL, 7, -3]]);
  assert.deepEqual(desk.events("action.fired"), [{ name: "a0", amount: 3 }]);
});

deskTest("a capture learns a hat or a sideways wheel, but not jitter or a pointer", [
  PAD,
  MOUSE,
  bare("Tablet", { keys: [272], axes: [8], absolute: [0, 1] }),
  { name: "Keys", absolute: [40] },
], async (desk) => {
  const noise = () => {
    desk.send(0, [[ABS, 0, 9], [ABS, 0, 3]]);
    desk.send(1, [[REL, 0, 50], [REL, 11, 15]]);
    desk.send(2, [[ABS, 0, 200], [ABS, 0, 0]]);
    desk.send(3, [[ABS, 40, 30], [ABS, 40, 0]]);
  };
  const learn = async (node, records) =>
    (await desk.capture(() => (noise(), desk.send(node, records)))).input;
  assert.equal(await learn(0, [[ABS, 17, -1], [ABS, 17, 0]]), "HatUp");
  assert.equal(await learn(0, [[ABS, 1, 200]]), "Axis:y-plus");
  assert.equal(await learn(1, [[REL, 6, -1]]), "WheelLeft");
});

deskTest("a hat is held like a key, and passed through as a hat", [PAD], async (desk) => {
  await desk.map({
    bindings: bind("HatLeft"),
    actions: { a0: { do: [{ type: "keys", keys: "left" }] } },
    grab: { pad: {} },
  });
  desk.virtualCopy().written.length = 0;
  desk.send(0, [[ABS, 16, -1]]);
  assert.deepEqual(desk.machine.made("output").written, [[KEY, 105, 1]]);
  desk.send(0, [[ABS, 16, 1], [ABS, 17, -1], [ABS, 16, 0]]);
  assert.deepEqual(desk.machine.made("output").written.at(-1), [KEY, 105, 0]);
  assert.deepEqual(desk.virtualCopy().written, [[ABS, 16, 1], [ABS, 17, -1], [ABS, 16, 0]]);
});

deskTest(
  "a grab passes all unbound input through, and nothing twice",
  [MOUSE],
  async (desk) => {
    await desk.map({ bindings: bind("WheelDown", "Dial:left", "MouseBack"), grab: { mouse: {} } });
    const passed = (
      ...records
    ) => (desk.plugged[0].report(...records), desk.virtualCopy().written.splice(0));
    assert.deepEqual(passed([REL, 11, 60], [MSC, 5, 7]), [[REL, 11, 60], [MSC, 5, 7]]);
    assert.deepEqual(passed([REL, 8, 1], [REL, 11, 60]), [[REL, 11, 60], ["wheel", 0, -1]]);
    assert.deepEqual([passed([REL, 11, -60]), passed([REL, 8, -1], [REL, 11, -60])], [[], []]);
    assert.deepEqual([passed([REL, 7, 2]), passed([REL, 7, -2])], [[[REL, 7, 2]], []]);
    assert.deepEqual(passed([MSC, 4, 9], [KEY, 272, 1]), [[MSC, 4, 9], [KEY, 272, 1]]);
    assert.deepEqual(passed([MSC, 4, 10], [KEY, 275, 1]), []);
    assert.deepEqual(desk.events("action.fired").map(({ name }) => name), ["a0", "a1", "a2"]);

    await desk.map({ grab: { mouse: { unbound: "drop" } } });
    assert.deepEqual(passed([REL, 11, 60], [REL, 7, 1], [MSC, 5, 7]), []);
  },
);

deskTest(
  "a virtual copy's switch starts as the real one, and is never left stale",
  [LID],
  async (desk) => {
    desk.send(0, [[SW, 1, 1]]);
    await desk.map({ bindings: bind("Switch:lid-open"), grab: { lid: {} } });
    assert.deepEqual(desk.virtualCopy().written.splice(0).slice(-2), [[SW, 0, 0], [SW, 1, 1]]);
    desk.send(0, [[SW, 0, 1], [SW, 0, 0], [SW, 1, 0]]);
    assert.deepEqual(desk.virtualCopy().written, [[SW, 1, 0]]);
    await desk.map({ bindings: bind("Switch:lid-open") });
    assert.equal(desk.virtualCopy().isOpen, false);
  },
);

deskTest("a numpad that taps Num Lock around each digit", [{
  name: "Numpad",
  keys: [69, 79, 80, 81],
}], async (desk) => {
  const digits = (...keys) => keys.flatMap((key) => [69, key, 69]).flatMap(tap);
  await desk.map({
    bindings: [...bind("Numpad1 Numpad2"), { input: "Numpad3", on: "double", action: "twice" }],
    grab: { numpad: {} },
  });
  desk.send(0, digits(79, 80, 81, 81));
  await desk.wait();
  assert.deepEqual(desk.events("action.fired").map(({ name }) => name), ["a0", "twice"]);
  assert.deepEqual(desk.virtualCopy().written.splice(0), Array(6).fill(tap(69)).flat());

  desk.send(0, digits(79));
  await desk.wait();
  assert.deepEqual(desk.virtualCopy().written.splice(0), digits(79));
  for (const keys of [[81], [79, 81], [81, 80]]) {
    desk.send(0, digits(...keys));
    await desk.wait();
    assert.deepEqual(desk.virtualCopy().written.splice(0), digits(...keys));
  }
  assert.equal((await desk.capture(() => desk.send(0, digits(80)))).input, "Numpad2");
  assert.deepEqual(desk.virtualCopy().written, [...tap(69), ...tap(69)]);
  assert.equal((await desk.capture(() => desk.send(0, tap(69)))).input, "NumLock");
});

deskTest("triggerhappy's lines for a lid, a dial, a power button and a gamepad fire", [
  LID,
  PAD,
  bare("Power", { keys: [116], axes: [7] }),
], async (desk) => {
  const file =
    "SW_LID 1 @a\nSW_TABLET_MODE 0 @\nREL_DIAL -1 @\nKEY_POWER 1 @\nBTN_A+BTN_B 1 @\nSW_LID 2 @";
  const { imported, skipped } = await desk.api("POST", "plugins/input-mapper/import", file);
  assert.deepEqual([imported, skipped.map(({ reason }) => reason)], [5, [
    'The value "2" is not 1 (on) or 0 (off).',
  ]]);
  desk.send(0, [[SW, 0, 1], [SW, 1, 1], [SW, 1, 0]]);
  desk.send(2, [[REL, 7, -1], ...tap(116)]);
  desk.send(1, [[KEY, 305, 1], ...tap(304)]);
  assert.deepEqual(desk.events("action.fired").map(({ name }) => name), [
    "thd.sw_lid.lid-closed",
    "thd.sw_tablet_mode.tablet-mode-off",
    "thd.rel_dial.left",
    "thd.power.press",
    "thd.btn_a-btn_b.press",
  ]);
});

deskTest("a misspelt control is named", [LID], async (desk) => {
  await desk.map({ bindings: bind("Switch:lid-close"), actions: { a0: { title: "Lid" } } });
  const { warnings } = await desk.api("GET", "plugins/input-mapper/status");
  assert.match(warnings[0].message, /no input "Switch:lid-close".*"Switch:lid-closed"/);
});

deskTest("a gamepad's first report, at rest, moves nothing", [PAD], async (desk) => {
  await desk.map({ bindings: bind("Axis:x-plus") });
  desk.send(0, [[ABS, 0, 128], [ABS, 1, 127], [ABS, 0, 255]]);
  assert.deepEqual(turns(desk), ["Axis:x-plus 127"]);
  assert.ok(!desk.device("pad").inputs.includes("Axis:16-plus"));
});

deskTest("a capture ignores the touch sensor of a dial", [
  bare("Dial", { keys: [256, 330], axes: [7] }),
], async (desk) => {
  assert.equal(
    (await desk.capture(() => desk.send(0, [[KEY, 330, 1], [REL, 7, 1]]))).input,
    "Dial:right",
  );
});

deskTest(
  "a scan that lost keys, or was cut off, is dropped",
  [{ name: "Reader" }],
  async (desk) => {
    await desk.map({ scanners: { reader: {} } });
    desk.send(0, [...tap(2), [0, 3, 0], ...[3, 28, 4, 28, 5].flatMap(tap)]);
    desk.plugged[0].unplug();
    await desk.wait();
    assert.deepEqual(desk.events("scan.read").map(({ text }) => text), ["3"]);
    assert.equal(desk.log.filter((line) => /scan of reader was dropped/.test(line)).length, 2);
  },
);
