/**
 * Runs the tests that need no browser, emulator or installation, but for the soak tests. Many wait,
 * so there are more lanes than cores. Under `deno test --parallel` they would count each other's
 * descriptors.
 * @module
 */
import { globSync } from "node:fs";
import { dirname } from "node:path";
import { runLanes } from "./support/lanes.js";

const LANES = 4;
const SLOW =
  /^tests\/(vm|wine|browser|cli\/install_test|packaging_test|faults\/(kill|leaks|routes)_test)/;

const files = globSync("tests/**/*_test.js").filter((file) => !SLOW.test(file)).sort();
const parts = Array.from(Map.groupBy(files, dirname), ([name, some]) => ({
  name,
  args: ["-A", "--no-check", "--config", "tests/deno.json", ...Deno.args, ...some],
}));
const { passed, failed } = await runLanes(Array(LANES).fill([]), parts);
console.log(`${passed} passed, ${failed} failed`);
Deno.exitCode = failed ? 1 : 0;
