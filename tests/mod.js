/**
 * Runs all the tests in two lanes, as an emulator keeps one core busy for minutes. Arguments go to
 * `deno test`.
 * @module
 */
import { existsSync, readdirSync, statSync } from "node:fs";
import { runLanes } from "./support/lanes.js";

const FLAGS = ["-A", "--no-check", "--config", "tests/deno.json", ...Deno.args];

const emulated = (name) => ({
  name: name.replace("_test.js", ""),
  args: [...FLAGS, `tests/${name}`],
  required: !!Deno.env.get("CI"),
});
const native = { name: "native", args: [...FLAGS, "--ignore=tests/vm,tests/wine", "tests/"] };

// With the short ones last, the lanes end at about the same time.
const guests = readdirSync("tests/vm", { recursive: true })
  .filter((file) => file.endsWith("_test.js"))
  .map((file) => `vm/${file}`)
  .sort((a, b) => statSync(`tests/${b}`).size - statSync(`tests/${a}`).size);

const wine = existsSync("tests/wine") ? [emulated("wine")] : [];
const { passed, failed } = await runLanes([[native, ...wine], []], guests.map(emulated));
console.log(`${passed} passed, ${failed} failed`);
Deno.exitCode = failed ? 1 : 0;
