import assert from "node:assert/strict";
import * as fc from "fast-check";
import { isKeyCode } from "../../../core/input/key_codes.ts";
import { BOOT_DESCRIPTOR, KeyboardReports } from "../../../plugins/usb-hid/keyboard.ts";
import { CODE_BY_USAGE } from "../../../plugins/usb-hid/usages.ts";

/** Report 1: modifiers and a bit for each of 104 keys. Report 2: media keys. Report 3: lights. */
const NUMBERED = Uint8Array.fromHex(
  "05010906a1018501050719e029e7150025017501950881021900296795688102c0" +
    "050c0901a101850219002aff03751095018100c0" +
    "a4850305080902090175019502910295069101b4",
);
const read = (keyboard, hex) => [...keyboard.read(Uint8Array.fromHex(hex))];

Deno.test("a boot report gives modifiers, then keys", () => {
  const keyboard = new KeyboardReports(BOOT_DESCRIPTOR);
  assert.deepEqual(read(keyboard, "2100041d27586200"), [
    ...["ControlLeft", "ShiftRight"],
    ...["KeyA", "KeyZ", "Digit0", "NumpadEnter", "Numpad0"],
  ]);
  assert.deepEqual(read(keyboard, "0000394552657381"), [
    ...["CapsLock", "F12", "ArrowUp", "ContextMenu", "F24", "AudioVolumeDown"],
  ]);
  assert.deepEqual([...CODE_BY_USAGE.values()].filter((code) => !isKeyCode(code)), []);
});

Deno.test("a rollover or a short report leaves the keys as they were", () => {
  const keyboard = new KeyboardReports(BOOT_DESCRIPTOR);
  for (const report of ["0000040000000000", "0000010101010101", "0000", ""]) {
    assert.deepEqual(read(keyboard, report), ["KeyA"]);
  }
});

Deno.test("numbered reports and key bitmaps follow the descriptor", () => {
  const keyboard = new KeyboardReports(NUMBERED);
  assert.deepEqual(read(keyboard, `010230${"00".repeat(12)}`), ["ShiftLeft", "KeyA", "KeyB"]);
  assert.deepEqual(read(keyboard, "02e900"), ["ShiftLeft", "KeyA", "KeyB"]);
  assert.deepEqual(read(keyboard, `01${"00".repeat(14)}`), []);
});

Deno.test("a usage page that follows its usages applies to them", () => {
  const modifiers = "050719e029e715002501750195088102";
  const lights = "19012903" + "0508" + "95089102";
  const keys = "19002aff00" + "0507" + "26ff00750895068100";
  const keyboard = new KeyboardReports(Uint8Array.fromHex(modifiers + lights + keys));
  assert.deepEqual(read(keyboard, "02040500000000"), ["ShiftLeft", "KeyA", "KeyB"]);
  assert.deepEqual(keyboard.lights, ["num", "caps", "scroll"]);
});

Deno.test("each usage gets the page that Linux gives it", () => {
  for (
    const [why, items, keys] of [
      ["a page of its own, if the last one is used too", "0507 0904 050c 0905", ["KeyA"]],
      ["only those after the last page's own change", "050c 0904 0507 0905 050c 0906 0507", [
        ...["KeyB", "KeyC"],
      ]],
      ["an extended usage keeps its page", "0b04000700 0905 050c", ["KeyA"]],
      ["and is passed over", "050c 0904 0b05000700 0b06000c00 0507", ["KeyA", "KeyB"]],
      ["an extended range", "1b04000700 2b05000700 050c", ["KeyA", "KeyB"]],
      ["a page between the ends of a range", "050c 1904 0507 2905", ["KeyA", "KeyB"]],
      ["a page that is popped", "0507 a4 050c 0904 b4", ["KeyA"]],
      ["a page that comes after the main item", "050c 0904 750195088102 0507", []],
    ]
  ) {
    const descriptor = Uint8Array.fromHex(`${items}750195088102`.replaceAll(" ", ""));
    assert.deepEqual(read(new KeyboardReports(descriptor), "ffff"), keys, why);
  }
});

Deno.test("the lights go where the descriptor puts them", () => {
  assert.deepEqual(new KeyboardReports(BOOT_DESCRIPTOR).lightReport(["num", "scroll"]), [0, 5]);
  const keyboard = new KeyboardReports(NUMBERED);
  assert.deepEqual(keyboard.lights, ["caps", "num"]);
  assert.deepEqual(keyboard.lightReport(["num", "scroll"]), [3, 2]);
});

Deno.test("no descriptor or report breaks the reader", async () => {
  const damaged = fc.tuple(
    fc.constantFrom(BOOT_DESCRIPTOR, NUMBERED),
    fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 }),
  ).map(([bytes, edits]) =>
    edits.reduce((bytes, [at, byte]) => bytes.with(at % bytes.length, byte), bytes)
  );
  const bytes = fc.uint8Array({ maxLength: 64, size: "max" });
  await fc.assert(
    fc.property(fc.oneof(damaged, bytes), bytes, (descriptor, report) => {
      const keyboard = new KeyboardReports(descriptor);
      assert.ok([...keyboard.read(report)].every(isKeyCode));
      const lights = keyboard.lightReport(keyboard.lights);
      assert.ok(lights.length <= 16_385 && lights.every((byte) => byte >= 0 && byte <= 255));
    }),
    { seed: 11, numRuns: 2000 },
  );
});
