import assert from "node:assert/strict";
import { runLanes } from "./support/lanes.js";
import { tempDir } from "./support/process.js";

const PASS = `Deno.test("a", (t) => t.step("b", () => {}));`;
const SKIP = `Deno.test.ignore("c", () => {});`;

function partIn({ path }, name, source, more) {
  Deno.writeTextFileSync(`${path}/${name}.js`, source);
  return { name, args: ["-A", "--no-config", `${path}/${name}.js`], ...more };
}

Deno.test("the suite's count has every part, and every way in which one can fail", async () => {
  using folder = tempDir();
  const part = partIn.bind(null, folder);
  const lines = [];
  const total = await runLanes([[part("good", PASS + SKIP)], []], [
    part("bad", `${PASS} for (const n of "12") Deno.test(n, () => { throw n; });`),
    part("skipped", PASS + SKIP, { required: true }),
    part("killed", `${PASS} Deno.test("d", () => Deno.kill(Deno.pid, "SIGKILL"));`),
    part("unreadable", "{"),
  ], (line) => lines.push(line));
  assert.deepEqual(total, { passed: 3, failed: 5 });
  assert.deepEqual(
    lines.filter((line) => !line.startsWith("[")).sort(),
    ["bad: 2 failed", "killed: 1 failed", "skipped: 1 failed", "unreadable: 1 failed"],
  );
});
