import assert from "node:assert/strict";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { fakeClock, until } from "../../support/wait.js";

const LOCKS = ["num", "caps", "scroll"];

/** A service with a full keyboard, and a laptop's that lacks the lights in `missing`. */
async function setUp(missing, options) {
  const service = await testService(options);
  const writes = [];
  for (const id of ["full", "laptop"]) {
    const port = service.core.devices.add("test", { id, name: id, kinds: ["keyboard", "light"] });
    for (const name of LOCKS) {
      port.addLight(name, { write: ({ on }) => writes.push(`${id}/${name} ${on}`) });
    }
  }
  const mark = (light, marks) => service.call("PATCH", `/api/lights/${light}`, marks);
  for (const name of missing) await mark(`laptop/${name}`, { missing: true });
  const row = (id) =>
    LOCKS.map((name) => service.light(`${id}/${name}`))
      .map(({ on, missing }) => missing ? "" : on ? "●" : "○").join("");
  const signal = async (body) =>
    (await service.call("POST", "/api/plugins/notifier/signals", { key: "k", ...body })).body;
  return Object.assign(service, {
    writes,
    mark,
    signal,
    rows: () => `${row("full")} ${row("laptop")}`,
  });
}

Deno.test("what is meant for a missing light shows on one that exists, on that keyboard alone", async () => {
  await using service = await setUp(["num", "scroll"]);
  await service.enable("keystroke-flasher");
  service.key("KeyA", true);
  assert.equal(service.rows(), "○○● ●");
  service.key("KeyB", true);
  assert.equal(service.rows(), "○○○ ○");
  await service.signal({ pattern: "on", lights: ["rgb", "scroll"] });
  assert.equal(service.rows(), "○○● ●");
  await service.mark("laptop/scroll", { missing: false });
  assert.equal(service.rows(), "○○● ○●");
});

Deno.test("a pattern closes up over missing lights", async () => {
  using clock = fakeClock();
  await using service = await setUp(["num"]);
  await service.signal({ pattern: "progress:0.4" });
  assert.equal(service.rows(), "●○○ ●○");
  await service.mark("laptop/scroll", { missing: true });
  assert.equal(service.rows(), "●○○ ●");
  await service.signal({ pattern: "spin:100", ttlMs: 300 });
  const frames = [];
  const watch = async (count, ms) => {
    for (let step = 0; step < count; step++) frames.push(service.rows()), await clock.tickAsync(ms);
  };
  await watch(3, 100);
  await service.enable("led-spinner", { pattern: "chase" });
  await watch(3, 500);
  assert.deepEqual(frames, ["●○○ ●", "○●○ ○", "○○● ○", "○○○ ○", "●○○ ●", "○●○ ○"]);
});

Deno.test("a signal that reaches no physical light says so", async () => {
  await using service = await setUp(["num", "scroll"]);
  const warning = async (...lights) => (await service.signal({ pattern: "on", lights })).warning;
  assert.match(
    await warning("rgb"),
    /No physical light.*\(rgb\).*full\/num, full\/caps, full\/scroll, laptop\/caps\./,
  );
  assert.match(await warning("laptop/num", "gone/caps", "virtual/num"), /No physical light/);
  await service.mark("full/scroll", { excluded: true });
  assert.equal(await warning("scroll"), undefined);
  await service.mark("laptop/caps", { excluded: true });
  assert.match(await warning("scroll"), /No physical light/);
});

Deno.test("a light blinks by itself on request, and the answer outlasts a restart", async () => {
  using dir = tempDir();
  {
    await using service = await setUp(["scroll"], { dataDir: dir.path });
    const blinked = service.call("POST", "/api/lights/laptop/scroll/blink");
    await until(() => service.light("laptop/scroll").on);
    assert.equal((await blinked).status, 204);
    assert.deepEqual(
      service.writes,
      Array(4).fill(["laptop/scroll true", "laptop/scroll false"]).flat(),
    );
    assert.equal((await service.mark("laptop/scroll", {})).status, 422);
  }
  await using service = await setUp([], { dataDir: dir.path });
  assert.equal(service.rows(), "○○○ ○○");
});
