import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { VERSION } from "../../core/version.ts";
import { assertHelloRuns, assertWhole, buildPackages, output } from "../support/package.js";
import { PROFILE, startWine, wineTest } from "./harness.js";

const FOLDER = "C:\\My Programs";
const BLINKBUS = ["cmd", "/c", "blinkbus\\blinkbus.cmd"];

wineTest("the zip is unpacked and run", async (test) => {
  using built = await buildPackages(["windows"]);
  await using wine = await startWine({ npmCache: false });
  await output(["unzip", "-q", built.windows, "-d", wine.hostPath(FOLDER)]);
  const blinkbus = (...args) => wine.run([...BLINKBUS, ...args], { cwd: FOLDER });

  await test.step("blinkbus.cmd passes on arguments and the exit code", async () => {
    assert.equal((await blinkbus("--version")).stdout.trim(), VERSION);
    const { code, stderr } = await blinkbus("two words");
    assert.equal(code, 2, stderr);
    assert.match(stderr, /Unknown command "two words"/);
  });

  const service = await wine.service({ program: BLINKBUS, cwd: FOLDER });
  await test.step("it has the dashboard and the worker", () => assertWhole(service));

  await test.step("a scaffolded plugin runs in its sandbox", async () => {
    assert.equal((await blinkbus("new-plugin", "hello")).code, 0);
    await assertHelloRuns(service);
  });

  await test.step("it has fetched nothing", () => {
    const cache = wine.hostPath(`${PROFILE}\\AppData\\Local\\deno`);
    assert.notDeepEqual(globSync(`${cache}/*`), []);
    assert.deepEqual(globSync(`${cache}/{npm,dl,remote}/*`), []);
  });
});
