import assert from "node:assert/strict";
import { ESCAPE_WAIT_MS } from "../../../core/input/escape.ts";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

/** The keys that are reported for a script such as `+Enter 50 -Enter`, and `!` for an escape. */
async function reported(script, { grabbed = true } = {}) {
  await using service = await testService({ plugins: [] });
  using clock = fakeClock();
  const { bus, devices } = service.core;
  const log = [];
  const port = devices.add("test", { id: "pad", name: "Pad", kinds: ["keyboard"] });
  port.update({ grabbed });
  devices.grabs.grab("pad", () => log.push("!"));
  bus.on(
    "key.*",
    ({ type, payload }) => log.push((type === "key.down" ? "+" : "-") + payload.code),
  );
  for (const word of script.split(" ")) {
    if (Number(word)) clock.tick(Number(word));
    else port.key(word.slice(1), word[0] === "+");
  }
  return log.join(" ");
}

Deno.test("the escape chord reports no Enter, in any order", async () => {
  const cases = {
    "+Backspace +Escape +Enter +Enter -Enter": "+Backspace -Backspace !",
    "+Enter 60 +Escape 900 +Backspace 900": "!",
    "+Escape 900 +Enter 900 +Backspace": "+Escape -Escape !",
    "+NumpadDivide +NumpadMultiply +NumpadSubtract": "+NumpadDivide -NumpadDivide !",
  };
  for (const [script, expected] of Object.entries(cases)) {
    assert.equal(await reported(script), expected, script);
  }
});

Deno.test("the chord's keys still type, in order, when they are no chord", async () => {
  const scripts = [
    "+Enter -Enter",
    "+ShiftLeft +Enter -ShiftLeft -Enter",
    "+Enter +KeyA -Enter -KeyA",
    "+Backspace +Enter -Backspace -Enter",
    `+Enter ${ESCAPE_WAIT_MS} +Enter`,
    `+NumpadDivide +NumpadMultiply ${ESCAPE_WAIT_MS}`,
  ];
  for (const script of scripts) assert.equal(await reported(script), script.replace(/ \d+/g, ""));
});

Deno.test("a keyboard that is not grabbed is never held up, and escapes too", async () => {
  const script = "+Enter +Escape +Backspace";
  assert.equal(await reported(script, { grabbed: false }), `${script} !`);
});
