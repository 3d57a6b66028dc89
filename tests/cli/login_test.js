import assert from "node:assert/strict";
import { blinkbus, spawnService, tempDir } from "../support/process.js";
import { TOKEN } from "../support/service.js";
import { until } from "../support/wait.js";

/** A home folder in which `blinkbus setup` has left `login`. */
function homeWith(login) {
  const home = tempDir();
  Deno.mkdirSync(`${home.path}/.config/blinkbus`, { recursive: true });
  Deno.writeTextFileSync(`${home.path}/.config/blinkbus/system.json`, JSON.stringify(login));
  const denoDir = JSON.parse(new TextDecoder().decode(
    new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout,
  )).denoDir;
  const env = { HOME: home.path, XDG_DATA_HOME: "", DENO_DIR: denoDir };
  return { ...home, run: (args, more) => blinkbus(args, { env: { ...env, ...more } }) };
}

Deno.test("open gives the browser a link that signs it in once, and holds no token", async () => {
  await using service = await spawnService();
  using home = homeWith({ url: service.url, uid: Deno.uid(), token: TOKEN });
  const opener = `#!/bin/sh\necho "$1" >${home.path}/opened\n`;
  Deno.writeTextFileSync(`${home.path}/xdg-open`, opener, { mode: 0o755 });
  const { code, stdout } = await home.run(["open"], { PATH: home.path });
  assert.equal(code, 0);
  await until(async () =>
    await Deno.readTextFile(`${home.path}/opened`).catch(() => {}) === stdout
  );
  assert.ok(!stdout.includes(TOKEN));

  const visit = () => fetch(stdout, { redirect: "manual" });
  const first = await visit();
  assert.deepEqual([first.status, await first.text()], [303, ""]);
  assert.match(first.headers.get("set-cookie"), new RegExp(`=${TOKEN};`));
  assert.match(await (await visit()).text(), /link has been used/);
});

Deno.test("the system service's token is not sent to another user's program", async () => {
  let requests = 0;
  const answer = () => (requests++, Response.json([]));
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, answer);
  using home = homeWith({ url: `http://127.0.0.1:${server.addr.port}`, uid: 54321, token: "t" });
  const { code, stderr } = await home.run(["plugins"]);
  assert.deepEqual([code, requests], [3, 0]);
  assert.match(stderr, /Another user's program listens/);
});
