import assert from "node:assert/strict";
import { isKeyCode } from "../../../core/mod.ts";
import { CODE_BY_SCAN, KEY_BY_CODE } from "../../../plugins/windows-keyboard/keys.ts";
import { WindowsOutput } from "../../../plugins/windows-keyboard/output.ts";

/** An output whose `INPUT`s are collected in hex: `vk scan flags`, or `mouse dx dy data flags`. */
function recorded() {
  const sent = [];
  const read = (view) =>
    view.getUint32(0, true) === 1
      ? [8, 10, 12].map((at) => view.getUint16(at, true).toString(16))
      : ["mouse", ...[8, 12, 16, 20].map((at) => view.getInt32(at, true).toString(16))];
  const sendInputs = (...inputs) => sent.push(...inputs.map((view) => read(view).join(" ")));
  return { sent, output: new WindowsOutput({ sendInputs, virtualKeyOf: () => 0 }) };
}

Deno.test("each key has one of the usual names, and is read as it is sent", () => {
  for (const [code, { scan }] of KEY_BY_CODE) {
    assert.ok(isKeyCode(code) && !code.startsWith("Linux"), code);
    assert.equal(CODE_BY_SCAN.get(scan), code);
  }
});

Deno.test("keys go by scan code, but Pause and Num Lock, which share one, by virtual key", () => {
  const { sent, output } = recorded();
  const sender = output.open();
  for (const code of ["KeyA", "ArrowLeft", "Pause", "NumLock"]) sender.key(code, true);
  sender.key("KeyA", false);
  assert.deepEqual(sent, ["0 1e 8", "0 4b 9", "13 45 0", "90 45 1", "0 1e a"]);
  assert.throws(() => sender.key("Fn", true), /Cannot send "Fn"/);
});

Deno.test("buttons, motion and the wheel are sent", () => {
  const { sent, output } = recorded();
  const sender = output.open();
  for (const down of [true, false]) sender.key("MouseForward", down);
  sender.move(1, -2);
  sender.wheel(0, 1);
  assert.deepEqual(sent, [
    "mouse 0 0 2 80",
    "mouse 0 0 2 100",
    "mouse 1 -2 0 1",
    "mouse 0 0 -78 800",
  ]);
});

Deno.test("a key stays down until its last sender releases it, and repeats only until then", () => {
  const { sent, output } = recorded();
  const senders = [output.open(), output.open()];
  for (const sender of senders) sender.key("KeyA", true);
  for (const sender of senders) {
    sender[Symbol.dispose]();
    output.repeat();
  }
  assert.deepEqual(sent, ["0 1e 8", "0 1e 8", "0 1e a"]);
});
