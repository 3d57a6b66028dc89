import assert from "node:assert/strict";
import {
  PROBE_TICKS,
  QUEUE_TICKS,
  STALL_TICKS,
} from "../../../plugins/windows-keyboard/key_filter.ts";
import { rig } from "./rig.js";

const ticks = (count) => Array(count).fill("tick").join(" ");
const STALL = ticks(STALL_TICKS + 1);
const CHORD = "+Backspace +Escape +Enter -Backspace -Escape -Enter";

/** What is played, what other programs get, and what the service gets. */
const SCRIPTS = {
  "with no grab every key passes": ["+KeyA +KeyA -KeyA", "+KeyA +KeyA -KeyA", "+KeyA +KeyA -KeyA"],
  "a grab is reported before its first key": ["grab +KeyA -KeyA", "", "grab +KeyA -KeyA"],
  "a swallowed key's repeats are reported": ["grab +KeyA +KeyA", "", "grab +KeyA repeat +KeyA"],
  "a key from before the grab passes to its end": [
    "+KeyA grab +KeyA -KeyA +KeyA",
    "+KeyA +KeyA -KeyA",
    "+KeyA grab +KeyA -KeyA +KeyA",
  ],
  "a key from the grab is swallowed to its end": [
    "grab +Enter ungrab -Enter +Enter",
    "+Enter",
    "grab +Enter ungrab -Enter +Enter",
  ],
  "a release with no press passes": ["grab -ShiftLeft", "-ShiftLeft", "grab"],
  "a key with no name passes": ["grab +146 -146", "+146 -146", "grab"],
  "AltGr's Control is no key": ["+21d +AltRight", "+21d +AltRight", "+AltRight"],
  "AltGr's Control goes where AltGr goes": [
    "+21d +AltRight grab -21d -AltRight +21d +AltRight ungrab -21d -AltRight",
    "+21d +AltRight -21d -AltRight",
    "+AltRight grab -AltRight +AltRight ungrab -AltRight",
  ],
  "the numpad's Shift is no key": ["+ShiftRight -336", "+ShiftRight -336", "+ShiftRight"],
};
for (const [name, [script, ...expected]] of Object.entries(SCRIPTS)) {
  Deno.test(name, () => {
    const r = rig();
    r.play(script);
    assert.deepEqual(r.seen(), expected);
  });
}

Deno.test("what we or other programs send passes, and is not reported", () => {
  const r = rig();
  r.play("grab tick");
  for (const origin of ["blinkbus", "other-program"]) r.play("+KeyA -KeyA", origin);
  assert.deepEqual(r.seen(), ["+KeyA -KeyA +KeyA -KeyA", "grab"]);
});

Deno.test("a key that repeats from before the hook keeps its release", () => {
  const r = rig();
  r.down.add(0x14);
  r.play("grab +CapsLock +CapsLock -CapsLock");
  assert.deepEqual(r.seen(), ["+CapsLock +CapsLock -CapsLock", "grab"]);
});

Deno.test("in a stall each key arrives once, sent keys are released, and the grab comes back", () => {
  const r = rig();
  r.play("grab +F8");
  r.play("+ControlLeft", "blinkbus");
  r.seen();
  r.paused = true;
  r.play(`+KeyA -KeyA ${ticks(STALL_TICKS)}`);
  assert.deepEqual(r.seen(), ["", ""]);
  r.play("tick -F8 +KeyB -KeyB");
  assert.deepEqual(r.seen(), ["+KeyA -KeyA -ControlLeft -F8 +KeyB -KeyB", ""]);
  r.paused = false;
  r.play("tick +KeyC");
  assert.deepEqual(r.seen(), ["", "ungrab -F8 stall grab +KeyC"]);
});

Deno.test("an escape chord counts, before a stall is noticed and after", () => {
  for (const script of [`${CHORD} ${STALL}`, `${STALL} ${CHORD}`]) {
    const r = rig();
    r.play("grab tick");
    r.paused = true;
    r.play(script);
    r.paused = false;
    r.play("tick");
    assert.deepEqual(r.seen(), [CHORD, `grab ungrab stall ${CHORD}`]);
  }
});

Deno.test("with no grab, a short stall loses no report, and a long one queues no more", () => {
  const r = rig();
  r.paused = true;
  r.play(`+KeyA -KeyA ${ticks(QUEUE_TICKS)}`);
  r.paused = false;
  r.play("ungrab");
  assert.deepEqual(r.seen(), ["+KeyA -KeyA", "+KeyA -KeyA"]);
  r.paused = true;
  r.play(ticks(QUEUE_TICKS + 1));
  const { length } = r.queue;
  r.play(`+KeyA -KeyA ${STALL}`);
  assert.equal(r.queue.length, length);
});

Deno.test("a key that is merely held is left alone, and no program sees the probe", () => {
  const r = rig();
  r.play(`grab +ShiftLeft ${ticks(PROBE_TICKS)}`);
  r.missesEvents = true;
  r.play(ticks(3));
  assert.deepEqual([...r.seen(), r.hooks], ["", "grab +ShiftLeft", 1]);
});

Deno.test("behind the lock screen held keys are released, and sent keys as soon as possible", () => {
  const r = rig();
  r.play("grab +F8");
  r.play("+MetaLeft", "blinkbus");
  r.missesEvents = true;
  r.play(`-F8 ${ticks(10)}`);
  assert.deepEqual([...r.seen(), r.hooks], ["+MetaLeft", "grab +F8 -F8", 2]);
  r.missesEvents = false;
  r.play(ticks(3));
  assert.deepEqual(r.seen(), ["-MetaLeft", ""]);
});
