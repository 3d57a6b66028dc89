import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import Snapshot from "../../core/backup/snapshot.ts";
import { Store } from "../../core/store/store.ts";
import { blinkbus, command, spawnService, tempDir } from "../support/process.js";
import { TOKEN } from "../support/service.js";
import { until } from "../support/wait.js";

const env = { BLINKBUS_TOKEN: TOKEN };
const write = (path, bytes) => Deno.writeFileSync(path, bytes, { mode: 0o600 });
const backupsIn = (folder) => readdirSync(folder).filter((name) => /backup/.test(name)).sort();

async function download(service) {
  const headers = { authorization: `Bearer ${TOKEN}` };
  return await (await fetch(`${service.url}/api/backup`, { headers })).bytes();
}

Deno.test("a start removes what a service that was killed during a backup has left", async () => {
  using dir = tempDir();
  await using service = await spawnService({ dataDir: dir.path });
  // Reading the token from a pipe blocks the backup half way.
  await new Deno.Command("mkfifo", { args: [`${dir.path}/token`] }).output();
  const answer = download(service).catch(() => {});
  await until(() => backupsIn(dir.path).some((name) => Deno.statSync(`${dir.path}/${name}`).size));
  const stopped = service.stop("SIGKILL");
  await answer;
  // The worker process outlives the service, and ends once it has its token.
  await new Deno.Command("timeout", { args: ["5", "tee", `${dir.path}/token`], stdin: "null" })
    .output();
  await stopped;
  await using _next = await spawnService({ dataDir: dir.path });
  assert.deepEqual(backupsIn(dir.path), []);
});

Deno.test("a worker that outlives its service does not make the removed file again", () => {
  using dir = tempDir();
  using _store = new Store(`${dir.path}/blinkbus.db`);
  const target = `${dir.path}/a backup?#%41`;
  const snapshot = () => new Snapshot().write(target, dir.path, `${dir.path}/plugins`);
  assert.throws(snapshot, /Cannot make the backup/);
  assert.deepEqual(backupsIn(dir.path), []);
  write(target, new Uint8Array());
  snapshot();
  assert.ok(Deno.statSync(target).size > 0);
});

Deno.test("a start removes version 0.1.0's unfinished backups, and no user's file", async () => {
  using dir = tempDir();
  await using service = await spawnService({ dataDir: dir.path });
  const whole = await download(service);
  await service.stop();
  const store = Deno.readFileSync(`${dir.path}/blinkbus.db`);
  const leftovers = {
    "backup-9f3c1b7a5e2d4c68": store,
    "backup-9f3c1b7a5e2d4c68-journal": new Uint8Array(512),
    "backup-f3c1b7a5e2d4c68": whole.slice(0, 9000),
    "backup-1f3c1b7a5e2d4c68": new Uint8Array(0),
    "desk.backup.4242.partial": whole.slice(0, 9000),
  };
  const own = {
    "backup-monday": whole,
    "backup-20261224": store,
    "backup-2026122419441400": store,
    "backup-deadbeef": store,
    "backup-9f3c1b7a5e2d4c68.db": store,
    "backup-aaaabbbbccccdddd": new TextEncoder().encode("notes"),
    "backup-0a1b2c3d4e5f6a7b": whole,
    "backup-5a1b2c3d4e5f6a7b": whole,
  };
  for (const [name, bytes] of Object.entries({ ...leftovers, ...own })) {
    write(`${dir.path}/${name}`, bytes);
  }
  await using next = await spawnService({ dataDir: dir.path });
  assert.deepEqual(backupsIn(dir.path), Object.keys(own).sort());
  await until(() => /backup-5a1b2c3d4e5f6a7b is a complete backup/.test(next.output()));
});

Deno.test("an interrupted download is removed, at once or by the next backup", async () => {
  using dir = tempDir();
  await using service = await spawnService();
  const start = (await download(service)).slice(0, 9000);
  await using stalling = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(new ReadableStream({ start: (body) => body.enqueue(start) })),
  );
  await using running = new AsyncDisposableStack();
  async function stalled(name) {
    const url = `http://127.0.0.1:${stalling.addr.port}`;
    const child = command(["backup", `${dir.path}/${name}`, "--url", url], { env }).spawn();
    const ended = child.output();
    const end = (signal) => Promise.try(() => child.kill(signal)).catch(() => {}).then(() => ended);
    running.defer(() => end("SIGKILL"));
    const partial = `${dir.path}/${name}.${child.pid}.partial`;
    await until(async () => (await Deno.stat(partial).catch(() => {}))?.size === start.length);
    return { end, partial: basename(partial) };
  }
  await (await stalled("interrupted")).end("SIGINT");
  assert.deepEqual(readdirSync(dir.path), []);

  const { partial } = await stalled("running");
  await (await stalled("killed")).end("SIGKILL");
  write(`${dir.path}/film.7.partial`, new TextEncoder().encode("another program's"));
  write(`${dir.path}/today.7.partial`, new Uint8Array(0));
  await blinkbus(["backup", `${dir.path}/today`, "--url", service.url], { env });
  assert.deepEqual(readdirSync(dir.path).sort(), ["film.7.partial", partial, "today"]);
});
