import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { Store } from "../../../core/store/store.ts";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";

Deno.test("a write that fails half way keeps none of it, and the next one works", () => {
  using dir = tempDir();
  using store = new Store(`${dir.path}/db`);
  using other = new DatabaseSync(`${dir.path}/db`);
  other.exec(`CREATE TRIGGER fault BEFORE INSERT ON state WHEN new.key = 'b'
    BEGIN SELECT RAISE(FAIL, 'no room'); END`);
  const state = store.state("p");
  assert.throws(() => state.setMany([["a", 1], ["b", 2]]), /no room/);
  state.set("c", 3);
  assert.deepEqual(state.keys(), ["c"]);
});

Deno.test("the store and its WAL are private, even if they were not", {
  ignore: Deno.build.os === "windows",
}, () => {
  using dir = tempDir();
  const path = `${dir.path}/db`;
  for (const _ of ["new", "old"]) {
    using store = new Store(path);
    store.state("p").set("a", 1);
    const modes = ["", "-wal", "-shm"].map((end) => Deno.statSync(path + end).mode & 0o777);
    assert.deepEqual(modes, [0o600, 0o600, 0o600]);
    Deno.chmodSync(path, 0o644);
  }
});

Deno.test("what is taken away stays away after a restart", async () => {
  using dir = tempDir();
  const tally = "/api/plugins/stats-tally/tallies/t";
  const start = () => testService({ dataDir: dir.path });
  let made;
  const given = async ({ call }) => [
    (await call("GET", "/api/lights", undefined, { authorization: `Bearer ${made.token}` })).status,
    (await call("GET", tally)).status,
    (await call("GET", "/api/devices?absent=true")).body.some(({ id }) => id === "pad"),
    (await call("POST", "/api/actions/notifier.dismiss")).status === 200,
  ];
  {
    await using s = await start();
    s.core.devices.add("test", { id: "pad", name: "Pad" });
    made = (await s.call("POST", "/api/tokens", { name: "ci", scope: "read" })).body;
    await s.call("POST", `${tally}/values`, [1]);
    await s.call("PATCH", "/api/devices/pad", { shared: true });
    await s.call("PATCH", "/api/actions/notifier.dismiss", { enabled: false });
  }
  {
    await using s = await start();
    assert.deepEqual(await given(s), [200, 200, true, false]);
    await s.call("DELETE", `/api/tokens/${made.name}`);
    await s.call("DELETE", tally);
    await s.call("PATCH", "/api/devices/pad", { shared: false });
    await s.call("PATCH", "/api/actions/notifier.dismiss", { enabled: true });
  }
  await using s = await start();
  assert.deepEqual(await given(s), [401, 404, false, true]);
});
