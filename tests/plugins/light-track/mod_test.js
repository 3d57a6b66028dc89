import assert from "node:assert/strict";
import lightTrack from "../../../plugins/light-track/mod.ts";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

const PATH = "/api/plugins/light-track";

/** A fork whose two arms are dead ends, each a second's drive long. */
const FORK = {
  links: [["start", 0, 0], ["fork", 100, 0], ["east", 200, 0], ["south", 100, 100]]
    .map(([name, x, y]) => ({ name, x, y })),
  tracks: [
    {
      name: "stem",
      from: "start",
      to: "fork",
      controlPoints: [0, 0.4, 1].map((at) => ({ name: `p${at * 10}`, at })),
    },
    { name: "on", from: "fork", to: "east", lights: ["num"] },
    { name: "off", from: "fork", to: "south", lights: ["caps", "rgb"], lines: ["local"] },
  ],
  vehicles: [{ name: "dot", track: "stem", speed: 100, color: "#ff0000" }],
};

const lit = (service) => service.core.lights.list().filter(({ on }) => on).map(({ id }) => id);
const state = async (service) => (await service.call("GET", `${PATH}/state`)).body;

Deno.test("the default loop visits every light in turn, also one plugged in later", async () => {
  using clock = fakeClock();
  await using service = await testService({ plugins: [lightTrack] });
  await service.enable("light-track");
  service.core.devices.add("test", { id: "pad", name: "Pad", kinds: ["light"] })
    .addLight("glow", { write() {} });
  const visits = [];
  for (let frame = 0; frame < 190; frame++, clock.tick(40)) {
    assert.equal(lit(service).length, 1);
    if (visits.at(-1) !== lit(service)[0]) visits.push(lit(service)[0]);
  }
  const all = service.core.lights.list().map(({ id }) => id);
  assert.deepEqual(visits, [...all, all[0]]);
  assert.ok(service.emitted("light.changed").length <= 4 * all.length);
  assert.deepEqual(service.emitted("track.passed"), [{
    point: "station",
    vehicle: "dot",
    track: "bottom",
  }]);
});

Deno.test("each control point is reported once, and at a dead end the timer stops", async () => {
  using clock = fakeClock();
  await using service = await testService({ plugins: [lightTrack] });
  await service.enable("light-track", FORK);
  clock.tick(3000);
  assert.deepEqual(service.emitted("track.passed").map(({ point }) => point), ["p0", "p4", "p10"]);
  assert.deepEqual((await state(service)).vehicles, [{
    name: "dot",
    track: "on",
    progression: 100,
  }]);
  assert.deepEqual(lit(service), ["virtual/num"]);
  assert.equal(clock.countTimers(), 0);
});

Deno.test("actions throw a switch and pause the vehicles", async () => {
  using clock = fakeClock();
  await using service = await testService({ plugins: [lightTrack] });
  await service.enable("light-track", FORK);
  await service.call("POST", "/api/actions/light-track.switch.fork");
  assert.deepEqual(service.emitted("track.switched"), [{ link: "fork", track: "off" }]);
  clock.tick(1200);
  await service.call("POST", "/api/actions/light-track.pause");
  assert.equal(clock.countTimers(), 0);
  clock.tick(5000);
  assert.deepEqual(lit(service), ["virtual/caps"]);
  await service.call("POST", "/api/actions/light-track.pause");
  clock.tick(400);
  assert.deepEqual(lit(service), ["virtual/rgb"]);
  assert.equal(service.light("virtual/rgb").color, "#ff0000");
});

Deno.test("a vehicle of a line follows its route, and does not change the switch", async () => {
  using clock = fakeClock();
  await using service = await testService({ plugins: [lightTrack] });
  const vehicles = [{ ...FORK.vehicles[0], name: "bus", line: "local" }, ...FORK.vehicles];
  await service.enable("light-track", { ...FORK, vehicles });
  clock.tick(1200);
  assert.deepEqual(lit(service), ["virtual/num", "virtual/caps"]);
});

Deno.test("the look-ahead route answers, or says why not", async () => {
  await using service = await testService({ plugins: [lightTrack] });
  await service.enable("light-track");
  const ask = (query) => service.call("GET", `${PATH}/tracks/${query}`);
  assert.equal((await ask("top/ahead?distance=1e9")).status, 422);
  assert.match((await ask("tpo/ahead?distance=1")).body.detail, /Did you mean "top"/);
  assert.equal((await ask("top/ahead?distance=-1&paths=active")).status, 422);

  await service.enable("light-track", FORK);
  const [on, off] = ["on", "off"].map((track) => ({ track, progression: 30 }));
  assert.deepEqual((await ask("stem/ahead?distance=130")).body, [on, off]);
  assert.deepEqual((await ask("stem/ahead?distance=130&paths=active")).body, [on]);
  assert.deepEqual((await ask("stem/ahead?distance=130&line=local")).body, [off]);
  assert.deepEqual((await ask("on/ahead?distance=-1")).body, [{ track: "stem", progression: 99 }]);
});

Deno.test("a layout that does not join up is refused at its field", async () => {
  await using service = await testService({ plugins: [lightTrack] });
  const refusal = async (change) => {
    const tracks = FORK.tracks.with(1, { ...FORK.tracks[1], ...change });
    return (await service.call("PATCH", `${PATH}/config`, { ...FORK, tracks })).body.detail;
  };
  assert.match(await refusal({ to: "eats" }), /tracks\[1\]\.to: there is no link "eats". Did you/);
  assert.match(await refusal({ to: "fork" }), /at least 10 apart/);
  assert.match(await refusal({ lines: ["local"] }), /tracks\[2\]\.lines: "on" takes the same line/);
  assert.match(await refusal({ name: "stem" }), /"stem" is taken/);
  const { body } = await service.call("PATCH", `${PATH}/config`, { ...FORK, vehicles: undefined });
  assert.match(body.detail, /vehicles\[0\]\.track: there is no track "top"/);
});
