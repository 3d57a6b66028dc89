// The examples in the comments of engine/hold_rules.ts and engine/output_keyboard.ts.
import assert from "node:assert/strict";
import { configOf, keys, scenarios, simulate } from "../scenarios.js";

const BY_TIME = { "+F 100 -F": "F", "+F 300 +C -C -F": "Control+C" };
const EXAMPLES = {
  roll: {
    ...BY_TIME,
    "+F +C -C -F": "Control+C",
    "+F +C -F -C": "F C",
    "X 250 +F 100 +C -C -F": "X F C",
    "X 400 +F 100 +C -C -F": "X Control+C",
  },
  time: { ...BY_TIME, "+F +C -C -F": "F C", "+F +C -C 300 -F": "Control+C" },
  eager: { ...BY_TIME, "+F +C -F -C": "Control+C" },
  alone: { ...BY_TIME, "+F +C 300 -C -F": "F C" },
  instant: { "+F +C -F -C": "Control+C", "+F 900 -F": "F" },
};

for (const [rule, cases] of Object.entries(EXAMPLES)) {
  scenarios(`the hold rule ${rule}`, [["f", keys("ctrl"), { on: "hold", rule }]], cases);
}

Deno.test("Control neutralizes the release of Alt, which returns when a key needs it", () => {
  const { output } = simulate(configOf([["alt+j", keys("down")]]), "+Alt +J -J +X");
  assert.equal(
    output.join(" "),
    "+AltLeft +ControlLeft -AltLeft -ControlLeft +ArrowDown -ArrowDown +AltLeft +KeyX",
  );
});
