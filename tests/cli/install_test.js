import assert from "node:assert/strict";
import { cpSync, globSync } from "node:fs";
import { dirname } from "node:path";
import project from "../../deno.json" with { type: "json" };
import suite from "../deno.json" with { type: "json" };
import { testsNeeding, which } from "../support/needs.js";
import { blinkbus, ROOT, spawnService, tempDir } from "../support/process.js";

const installTest = testsNeeding("npm", which("npm"), "apt-get install npm");

async function sh(script, cwd, env) {
  const { success, stdout, stderr } = await new Deno.Command("sh", {
    args: ["-ec", script],
    cwd,
    env,
  })
    .output();
  assert.ok(success, `${script}\n${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout).trim();
}

/** A git repository in `directory` with the working tree's files, committed or not. */
async function snapshot(directory) {
  const files = await sh("git ls-files --cached --others --exclude-standard", ROOT);
  for (const file of files.split("\n")) cpSync(ROOT + file, `${directory}/source/${file}`);
  await sh(
    "git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm test",
    `${directory}/source`,
  );
}

/** Asserts that the Deno cache `denoDir` has the service's packages, and none of the tests'. */
function assertNoTestPackages(denoDir) {
  const has = (name) => globSync(`${denoDir}/npm/*/${name}`).length > 0;
  assert.ok(has("zod"));
  assert.ok("playwright-core" in suite.imports);
  assert.deepEqual(Object.keys(suite.imports).filter((n) => !project.imports[n] && has(n)), []);
}

/** Asserts that `program` serves the dashboard, on a PATH that has only the launcher's tools. */
async function assertServes(program, directory, { more = [], env } = {}) {
  Deno.mkdirSync(`${directory}/tools`);
  for (const tool of ["realpath", ...more]) {
    Deno.symlinkSync(tool === "deno" ? Deno.execPath() : which(tool), `${directory}/tools/${tool}`);
  }
  await using service = await spawnService({
    program,
    cwd: directory,
    env: { PATH: `${directory}/tools`, ...env },
  });
  assert.match((await service.call("GET", "/")).body, /app\.js/);
  assert.match((await service.call("GET", "/app.js")).body, /Virtual keyboard/);
  assert.equal((await service.stop()).code, 0);
}

const NPM = "npm install --prefer-offline --no-audit --no-fund";

installTest("the tarball installs globally and serves, with no Deno on the PATH", async () => {
  using directory = tempDir();
  await snapshot(directory.path);
  await sh(`${NPM} --global --prefix prefix "./$(npm pack --silent ./source)"`, directory.path);
  const env = { DENO_DIR: `${directory.path}/cache` };
  await assertServes(`${directory.path}/prefix/bin/blinkbus`, directory.path, { env });
  assertNoTestPackages(env.DENO_DIR);
});

Deno.test("deno task start fetches none of the tests' packages", async () => {
  using directory = tempDir();
  await sh(`"${Deno.execPath()}" task start --help`, ROOT, { DENO_DIR: directory.path });
  assertNoTestPackages(directory.path);
});

Deno.test("the tests run on the versions that users get", () => {
  const [ours, theirs] = ["tests/deno.lock", "deno.lock"]
    .map((file) => Object.keys(JSON.parse(Deno.readTextFileSync(ROOT + file)).npm));
  assert.deepEqual(theirs.filter((version) => !ours.includes(version)), []);
});

for (
  const [where, flags, bin] of [["globally", "--global --prefix prefix", "prefix/bin"], [
    "into a project",
    "",
    "node_modules/.bin",
  ]]
) {
  installTest(`a git URL installs ${where} and serves, with no Deno on the PATH`, async () => {
    using directory = tempDir();
    await snapshot(directory.path);
    await sh(`echo {} > package.json && ${NPM} ${flags} git+file://$PWD/source`, directory.path);
    await assertServes(`${directory.path}/${bin}/blinkbus`, directory.path);
  });
}

installTest(
  "a plain npm pack has the client, its types and the manual, and no other package",
  async () => {
    using directory = tempDir();
    await snapshot(directory.path);
    await sh("mkdir dist && touch dist/a.deb dist/a.zip dist/a.tgz", `${directory.path}/source`);
    await sh(
      `npm pack ./source && echo {} > package.json && ${NPM} --omit=optional ./blinkbus-*.tgz`,
      directory.path,
    );
    const script =
      'import { RemoteBus } from "blinkbus/client"; console.log(typeof RemoteBus.prototype.emit)';
    assert.equal(await sh(`node --input-type=module -e '${script}'`, directory.path), "function");
    const types = `${directory.path}/node_modules/blinkbus/dist/types/client/mod.d.ts`;
    assert.match(Deno.readTextFileSync(types), /RemoteBus/);
    const has = (pattern) => globSync(`${directory.path}/node_modules/blinkbus/${pattern}`).length;
    assert.deepEqual(["docs/reference/cli.md", "dist/a.*"].map(has), [1, 0]);
  },
);

Deno.test("without Deno, the launcher tells a 32-bit system from a missing package", async () => {
  using tools = tempDir();
  Deno.symlinkSync(which("realpath"), `${tools.path}/realpath`);
  for (const [bits, cause] of [[32, /64-bit system is needed/], [64, /There is no Deno/]]) {
    Deno.writeTextFileSync(`${tools.path}/getconf`, `#!/bin/sh\necho ${bits}`, { mode: 0o755 });
    const program = `${ROOT}bin/blinkbus`;
    const { code, stderr } = await blinkbus(["start"], { program, env: { PATH: tools.path } });
    assert.equal(code, 1);
    assert.match(stderr, cause);
  }
});

Deno.test("deno install -g makes a command that serves", async () => {
  using directory = tempDir();
  await sh("deno install -g -A --name blinkbus --config deno.json mod.ts", ROOT, {
    DENO_INSTALL_ROOT: directory.path,
    PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`,
  });
  await assertServes(`${directory.path}/bin/blinkbus`, directory.path, { more: ["deno"] });
});
