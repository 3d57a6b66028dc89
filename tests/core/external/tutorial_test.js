import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { tutorial } from "../../support/external.js";
import { testsNeeding, which } from "../../support/needs.js";
import { ROOT, spawnService, tempDir } from "../../support/process.js";
import { TOKEN } from "../../support/service.js";
import { until } from "../../support/wait.js";

const curlTest = testsNeeding("curl", which("curl"), "apt-get install curl");

/** A copy of blinkbus below `node_modules`, as npm leaves it, and the path of its command. */
function install(directory) {
  const root = `${directory}/node_modules/blinkbus`;
  const { files } = JSON.parse(Deno.readTextFileSync(`${ROOT}package.json`));
  const present = [...Deno.readDirSync(ROOT)].map(({ name }) => name);
  for (const name of ["package.json", ...files.filter((name) => present.includes(name))]) {
    cpSync(ROOT + name, `${root}/${name}`, { recursive: true });
  }
  return `${root}/bin/blinkbus`;
}

/** Runs a shell block of the tutorial against `service`, and returns what it printed. */
async function runBlock(block, service) {
  const env = { URL: service.url, TOKEN };
  const { code, stdout } = await new Deno.Command("sh", { args: ["-ec", block], env }).output();
  assert.equal(code, 0);
  return new TextDecoder().decode(stdout);
}

curlTest("the tutorial works as written, installed under node_modules", async () => {
  using directory = tempDir();
  const options = { program: install(directory.path), dataDir: `${directory.path}/data` };
  const [buildLight, counter] = tutorial("ts");
  const [approve, failBuild, passBuild, count, ...untested] = tutorial("sh");
  assert.deepEqual(untested, []);
  const lit = async ({ call }) =>
    (await call("GET", "/api/lights")).body.find(({ id }) => id === "virtual/scroll").on;
  {
    await using service = await spawnService(options);
    const folder = /Plugins +(.*)/.exec(service.output())[1];
    Deno.writeTextFileSync(`${folder}/build-light.ts`, buildLight);
    Deno.writeTextFileSync(`${folder}/counter.ts`, counter);
    for (const id of ["build-light", "counter"]) {
      await until(async () => (await service.call("GET", `/api/plugins/${id}`)).status === 200);
    }
    await runBlock(approve, service);
    await runBlock(failBuild, service);
    await until(() => lit(service));

    assert.match(await runBlock(count, service), /\{"count":2\}$/);
    assert.equal((await service.stop()).code, 0);
  }

  await using restarted = await spawnService(options);
  await until(() => lit(restarted));
  await runBlock(passBuild, restarted);
  await until(async () => !await lit(restarted));
});
