import assert from "node:assert/strict";
import * as fc from "fast-check";
import { CODE_BY_LINUX_NAME, isKeyCode, KEY_CODES } from "../../../core/input/key_codes.ts";
import { Problem } from "../../../core/util/problem.ts";
import { otherLinuxNames } from "../../../plugins/input-mapper/bindings/linux_names.ts";
import { parseInput } from "../../../plugins/input-mapper/bindings/parse_input.ts";

const spell = (text) => parseInput(text).map((step) => step.join("+")).join(" ");

Deno.test("inputs are parsed in the spellings that people use", () => {
  const spellings = {
    "Control+KeyJ": ["ctrl+j", "Ctrl + J", "CONTROL+KEY_J", "j+ctrl", "ctrl-j", " ctrl+keyj "],
    "Control+Alt+Delete": ["ctrl-alt-del"],
    "ControlLeft+Comma": ["left ctrl+,", "KEY_LEFTCTRL+comma"],
    "Control+ArrowLeft": ["ctrl+left", "ctrl-left"],
    "Meta+Equal": ["super+=", "cmd+equal"],
    "PageUp": ["page up", "Page_Up", "pgup"],
    "Numpad1": ["kp1", "KEY_KP1", "numpad 1"],
    "KeyG KeyG": ["g g", "g, g"],
    "ArrowUp ArrowLeft": ["up left"],
    "KeyF Digit1": ["f 1"],
    "MouseLeft": ["BTN_LEFT", "mouse left", "BTN_MOUSE"],
    "Shift+WheelUp": ["shift+wheel up"],
    "Gesture:alt-tab": ["Gesture:alt-tab"],
    "Gesture:Left": ["gesture:Left"],
    "Linux148": ["KEY_PROG1", "linux148"],
    "Linux304": ["BTN_SOUTH", "BTN_A"],
    "Linux352": ["KEY_OK"],
  };
  for (const [proper, typed] of Object.entries(spellings)) {
    for (const text of typed) assert.equal(spell(text), proper, text);
  }
});

Deno.test("every W3C and Linux name is parsed as its own key", () => {
  for (const code of KEY_CODES) assert.equal(spell(code), code);
  for (const [name, code] of [...CODE_BY_LINUX_NAME, ...otherLinuxNames()]) {
    assert.equal(spell(name), code, name);
    assert.ok(isKeyCode(code), name);
  }
});

Deno.test("an invalid input is refused with the reason", () => {
  const refusals = {
    "Contrl+j": /"Contrl" is not a key. Did you mean "Control"/,
    "Escpae": /Did you mean "Escape"/,
    "KEY_VOLUMUP": /Did you mean "KEY_VOLUMEUP"/,
    "__proto__": /is not a key/,
    "": /is missing a key/,
    "ctrl+": /is missing a key/,
    "a+a": /twice/,
    "a WheelUp": /cannot be part of a sequence/,
    "MoveUp+MoveLeft": /cannot be held/,
    "a+b+c+d+e+f+g": /more than 6 keys/,
    ["a ".repeat(17)]: /more than 16 steps/,
  };
  for (const [text, reason] of Object.entries(refusals)) {
    assert.throws(() => parseInput(text), reason);
  }
});

Deno.test("any text is either refused, or has a canonical form that parses to itself", async () => {
  const piece = fc.oneof(
    fc.constantFrom("+", " ", ",", "-", "ctrl", "left", "Gesture:x", "WheelUp"),
    fc.constantFrom(...KEY_CODES),
    fc.string({ maxLength: 2, unit: "binary" }),
  );
  await fc.assert(
    fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
      let proper;
      try {
        proper = spell(pieces.join(""));
      } catch (error) {
        return assert.ok(error instanceof Problem, error);
      }
      assert.equal(spell(proper), proper);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
