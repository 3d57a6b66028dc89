import assert from "node:assert/strict";
import { blinkbus, tempDir } from "../support/process.js";

Deno.test("new-plugin writes a plugin whose types check and whose test passes", async () => {
  using dataDir = tempDir();
  const scaffold = (name) => blinkbus(["new-plugin", name, "--data-dir", dataDir.path, "--json"]);
  const cwd = `${dataDir.path}/plugins`;
  assert.equal(JSON.parse((await scaffold("door-bell")).stdout).plugin, `${cwd}/door-bell.ts`);
  for (const args of [["check", "door-bell.ts"], ["test", "-A"]]) {
    const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd })
      .output();
    assert.ok(success, await new Blob([stdout, stderr]).text());
  }

  Deno.writeTextFileSync(`${cwd}/door-bell.ts`, "mine");
  const refusals = [
    ["door-bell", 1, /a plugin with that name already exists/],
    ["../Door bell", 2, /Try "door-bell"/],
    ["led-spinner", 2, /is taken/],
  ];
  for (const [name, expected, refusal] of refusals) {
    const { code, stderr } = await scaffold(name);
    assert.equal(code, expected);
    assert.match(stderr, refusal);
  }
  assert.equal(Deno.readTextFileSync(`${cwd}/door-bell.ts`), "mine");
});
