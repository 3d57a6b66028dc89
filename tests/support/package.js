import assert from "node:assert/strict";
import { ROOT } from "./process.js";
import { until } from "./wait.js";

/** Runs a program that must succeed, and gives its output. */
export async function output([program, ...args], options) {
  const { success, stdout, stderr } = await new Deno.Command(program, { args, ...options })
    .output();
  assert.ok(success, `${program} ${args.join(" ")}\n${await new Blob([stdout, stderr]).text()}`);
  return new TextDecoder().decode(stdout).trim();
}

/**
 * Runs `deno task package` with a quick `compression`, into a folder of the repository, where a
 * guest sees it. Gives that `folder` and each target's path. Use it with `using`.
 */
export async function buildPackages(targets, compression = "none") {
  Deno.mkdirSync(`${ROOT}dist`, { recursive: true });
  using held = new DisposableStack();
  const folder = Deno.makeTempDirSync({ dir: `${ROOT}dist`, prefix: "test-" });
  held.defer(() => Deno.removeSync(folder, { recursive: true }));
  const paths = await output([Deno.execPath(), "task", "package", ...targets, "--output", folder], {
    cwd: ROOT,
    env: { DPKG_DEB_COMPRESSOR_TYPE: compression },
  });
  const built = held.move();
  return {
    ...Object.fromEntries(paths.split("\n").map((path, index) => [targets[index], path])),
    folder,
    [Symbol.dispose]: () => built.dispose(),
  };
}

/** This machine's Debian package, unpacked at `root`, with its `program`. Use it with `using`. */
export async function unpackDeb(compression) {
  const target = Deno.build.arch === "aarch64" ? "arm64" : "amd64";
  const built = await buildPackages([target], compression);
  const root = `${built.folder}/root`;
  await output(["dpkg-deb", "--extract", built[target], root]);
  return { ...built, deb: built[target], root, program: `${root}/usr/bin/blinkbus` };
}

/** Asserts that a service has its dashboard, and that work reaches its worker and comes back. */
export async function assertWhole({ call }) {
  assert.match((await call("GET", "/app.js")).body, /Virtual keyboard/);
  assert.match((await call("GET", "/app.css")).body, /\.sign-in/);
  const dump = (text) => call("POST", "/api/plugins/base64-dumper/dump", text);
  assert.match(
    (await dump(btoa("blinkbus".repeat(4000)))).body,
    /blinkbus blinkbus|blinkbusblinkbus/,
  );
  for (const size of [1, 4000]) assert.equal((await dump("YWJj".repeat(size) + "%%")).status, 422);
}

/** Approves the scaffolded plugin `hello`, and asserts that it works from its sandbox. */
export async function assertHelloRuns({ call }) {
  const patiently = (check) => until(check, { timeoutMs: 60_000 });
  await patiently(async () => (await call("GET", "/api/plugins/hello")).body.external);
  await call("POST", "/api/plugins/hello/approve", { permissions: ["listen user.hello"] });
  const { body } = await call("POST", "/api/plugins/hello/enable");
  assert.equal(body.state, "running", JSON.stringify(body));
  await call("POST", "/api/events", { type: "user.hello" });
  await patiently(async () =>
    (await call("GET", "/api/lights")).body.some(({ owner }) => owner === "hello")
  );
}
