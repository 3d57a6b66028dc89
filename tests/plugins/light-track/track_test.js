import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Track, TrackLink } from "../../../plugins/light-track/track.ts";

/** Tracks by name, from `{name: [from, to, length]}`. */
function network(plan) {
  const links = {};
  const link = (name) => links[name] ??= new TrackLink({ name, x: 0, y: 0 });
  return Object.fromEntries(
    Object.entries(plan).map(([name, [from, to, length]]) => [
      name,
      new Track({ name, startLink: link(from), endLink: link(to), length }),
    ]),
  );
}

const show = (...places) =>
  places.map((place) => place && `${place.track.name}@${place.progression}`);
const siding = () =>
  network({
    entry: ["a", "b", 10],
    main: ["b", "c", 20],
    side: ["b", "c", 30],
    exit: ["c", "d", 40],
  });

Deno.test("looking ahead on all paths goes both ways, and stops at dead ends", () => {
  const { entry, exit } = siding();
  assert.deepEqual(show(...entry.lookAheadAll(0), ...entry.lookAheadAll(10)), [
    "entry@0",
    "entry@10",
  ]);
  assert.deepEqual(show(...entry.lookAheadAll(35)).sort(), ["exit@5", "side@25"]);
  assert.deepEqual(show(...entry.lookAheadAll(75)), ["exit@35"]);
  assert.deepEqual(show(...exit.lookAheadAll(-25)).sort(), ["entry@5", "side@5"]);
  assert.deepEqual([entry.lookAheadAll(81), entry.lookAheadAll(-1)], [[], []]);
});

Deno.test("the active path follows the switch, and a line its own route", () => {
  const { entry, main, side, exit } = siding();
  const link = entry.endLink;
  link.route("express", main);
  const places = () =>
    show(
      entry.lookAheadActive(15),
      entry.lookAheadLine(15, "express"),
      entry.lookAheadLine(15, "slow"),
    );
  assert.deepEqual(places(), ["main@5", "main@5", "main@5"]);
  link.switch();
  assert.deepEqual(places(), ["side@5", "main@5", "side@5"]);
  link.switch(side);
  link.switch();
  assert.equal(link.active, main);
  assert.equal(entry.lookAheadActive(71), undefined);
  assert.throws(() => link.switch(exit), /"exit", which starts elsewhere/);
  for (const delta of [-1, NaN, Infinity]) {
    assert.throws(() => entry.lookAheadActive(delta), RangeError);
  }
});

Deno.test("loops terminate, however far one looks", () => {
  const { out } = network({ out: ["a", "b", 4], back: ["b", "a", 6] });
  assert.deepEqual(show(out.lookAheadActive(1e15 + 5), ...out.lookAheadAll(-1e15 - 1)), [
    "back@1",
    "back@5",
  ]);

  const { one } = network({ one: ["a", "a", 1], two: ["a", "a", 1] });
  assert.deepEqual(show(...one.lookAheadAll(1000.5)), ["one@0.5", "two@0.5"]);
  for (const far of [1e9, 1e300]) assert.throws(() => one.lookAheadAll(far), /branch more than/);
});

Deno.test("looking ahead agrees with trying every path", async () => {
  const link = fc.constantFrom("a", "b", "c");
  const plan = fc.array(fc.tuple(link, link, fc.integer({ min: 3, max: 9 })), {
    minLength: 1,
    maxLength: 4,
  });
  const every = (track, progression) =>
    progression > track.length
      ? track.endLink.outgoing.flatMap((next) => every(next, progression - track.length))
      : progression < 0
      ? track.startLink.incoming.flatMap((last) => every(last, progression + last.length))
      : show({ track, progression });
  await fc.assert(
    fc.property(plan, fc.integer({ min: -24, max: 24 }), (plan, delta) => {
      const start = network(plan)[0];
      assert.deepEqual(
        show(...start.lookAheadAll(delta)).sort(),
        [...new Set(every(start, delta))].sort(),
      );
    }),
    { seed: 7, numRuns: 1000 },
  );
});

Deno.test("control points stay sorted, and an interval includes its edges", () => {
  const { entry } = siding();
  const [end, start, middle] = [10, 0, 4].map((progression) => ({ name: "point", progression }));
  for (const point of [end, start, middle, end]) entry.addControlPoint(point);
  assert.deepEqual(entry.controlPoints, [start, middle, end]);
  assert.deepEqual(entry.controlPointsOn(4, 6), [middle, end]);
  assert.deepEqual(entry.controlPointsOn(4, -4), [start, middle]);
  entry.removeControlPoint(middle);
  assert.deepEqual(entry.controlPointsOn(1, 8), []);
  assert.throws(() => entry.addControlPoint({ name: "off", progression: 11 }), /it is 10 long/);
});

Deno.test("a track knows the vehicles on it", () => {
  const { entry } = siding();
  const [first, second] = [{ id: 1 }, { id: 2 }];
  for (const vehicle of [first, second, second]) entry.addVehicle(vehicle);
  entry.removeVehicle(first);
  assert.deepEqual(entry.vehicles, [second]);
});

Deno.test("a progression has a place and a direction, on a slope and on an arc", () => {
  const link = (x, y, z) => new TrackLink({ name: "link", x, y, z });
  const near = (location, expected) =>
    Object.values(location).forEach((value, at) =>
      assert.ok(Math.abs(value - expected[at]) < 1e-9)
    );
  const slope = new Track({ name: "slope", startLink: link(1, 0), endLink: link(1, 4, 3) });
  near(slope.locationOf(2.5), [1, 2, 1.5, Math.PI / 2, Math.atan(3 / 4)]);
  const arc = new Track({ name: "arc", startLink: link(0, 0), endLink: link(0, 2), turn: Math.PI });
  near(arc.locationOf(Math.PI / 2), [1, 1, 0, Math.PI / 2, 0]);
  near(arc.locationOf(arc.length), [0, 2, 0, Math.PI, 0]);
  assert.throws(
    () => new Track({ name: "dot", startLink: link(0, 0), endLink: link(0, 0) }),
    /length 0/,
  );
});
