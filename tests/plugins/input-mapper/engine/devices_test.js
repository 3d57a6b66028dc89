import assert from "node:assert/strict";
import { mapperService } from "../mapper.js";
import { rig } from "./rig.js";

const SPACE_HOLDS = { input: "Space", action: "nav", on: "hold" };

/** Plays words such as `+KeyA@one`, `-KeyA@one`, `unplug@two` and `20`, then lets time pass. */
function play(bindings, input, settings) {
  const { engine, log } = rig(bindings, settings);
  let now = 0;
  for (const word of input.split(" ")) {
    const [what, device] = word.split("@");
    if (!device) now += Number(word);
    else if (what === "unplug") engine.releaseAll(device);
    else if (what[0] === "+") engine.down(what.slice(1), device, now, true);
    else engine.up(what.slice(1), device, now);
  }
  engine.advance(now + 60_000);
  return log.join(" ");
}

Deno.test("an unplug drops its device's queued keys, and no other's", () => {
  assert.equal(
    play([SPACE_HOLDS], "+Space@one +KeyA@one +KeyB@two unplug@two -Space@one -KeyA@one"),
    "↓Space ↓KeyA ↑Space ↑KeyA",
  );
  assert.equal(play([SPACE_HOLDS], "+Space@two +KeyA@one unplug@two -KeyA@one"), "↓KeyA ↑KeyA");
});

Deno.test("an unplug keeps another device's keys that wait for debounce", () => {
  const settings = { debounce: { one: 10, two: 10 } };
  assert.equal(
    play([], "+KeyA@one -KeyA@one +KeyB@two +KeyC@one unplug@two", settings),
    "↓KeyA ↑KeyA ↓KeyC",
  );
});

Deno.test("an unplug keeps another device's held key, chord, sequence and tap-hold", () => {
  const bound = (input) => [{ input, action: "x" }];
  assert.equal(play([], "+KeyA@one +KeyB@two unplug@two"), "↓KeyA ↓KeyB ↑KeyB");
  assert.equal(play(bound("a+b"), "+KeyA@one unplug@two +KeyB@one"), "+x");
  assert.equal(play(bound("a+b"), "+KeyA@one unplug@two"), "↓KeyA");
  assert.equal(play(bound("a b"), "+KeyA@one -KeyA@one unplug@two +KeyB@one"), "+x");
  assert.equal(play([SPACE_HOLDS], "+Space@one unplug@two"), "+nav");
});

Deno.test("an unplug keeps a Num Lock that waits behind another device's double", () => {
  const double = { input: "Numpad1", action: "x", on: "double" };
  assert.equal(
    play([double], "+Numpad1@one -Numpad1@one +NumLock@one -NumLock@one unplug@two"),
    "↓Numpad1 ↑Numpad1 ↓NumLock ↑NumLock",
  );
});

Deno.test("the same key on two devices is pressed and released twice", () => {
  const bindings = ["one", "two"].map((device) => ({ input: "a", action: device, device }));
  assert.equal(play(bindings, "+KeyA@one +KeyA@two -KeyA@two -KeyA@one"), "+one +two -two -one");
});

Deno.test("another device's release of the same key does not make a tap-hold a tap", () => {
  const holds = [{ ...SPACE_HOLDS, device: "one" }];
  assert.equal(
    play(holds, "+Space@two +Space@one +KeyA@one -Space@two"),
    "↓Space ↑Space +nav ↓KeyA",
  );
});

Deno.test("a press on one device and a release on another do not cause a permissive hold", () => {
  assert.equal(
    play([SPACE_HOLDS], "+KeyA@two 500 +Space@one +KeyA@one -KeyA@two -Space@one -KeyA@one"),
    "↓KeyA ↑KeyA ↓Space ↓KeyA ↑Space ↑KeyA",
  );
});

Deno.test("another device's press of the same key is not a bounce", () => {
  assert.equal(
    play([], "+KeyA@one -KeyA@one 1 +KeyA@two -KeyA@two", { debounce: { one: 10, two: 10 } }),
    "↓KeyA ↑KeyA ↓KeyA ↑KeyA",
  );
});

Deno.test("a chord that is bound to one device takes no key of another", () => {
  const chord = [{ input: "a+b", action: "x", device: "one" }, {
    input: "a+c",
    action: "y",
    device: "two",
  }];
  assert.equal(play(chord, "+KeyA@two +KeyB@one"), "↓KeyA ↓KeyB");
});

Deno.test("another device's key ends no double tap, and is neither typing nor a numpad's Num Lock", () => {
  const double = ["press", "double"].map((on) => ({ input: "a", action: on, on }));
  assert.equal(play(double, "+KeyA@one -KeyA@one +KeyB@two +KeyA@one"), "↓KeyB +double");
  assert.equal(play([SPACE_HOLDS], "+KeyA@two +Space@one"), "↓KeyA +nav");
  assert.equal(
    play([{ input: "Numpad1 Numpad2", action: "x" }], "+Numpad1@one +NumLock@two +Numpad2@one"),
    "↓Numpad1 ↓NumLock ↓Numpad2",
  );
});

Deno.test("a device that leaves the service, or turns private, loses only its own keys", async () => {
  for (
    const [type, payload] of [["device.removed", { id: "two" }], ["key.up", {
      code: null,
      device: "two",
    }]]
  ) {
    await using service = await mapperService({
      bindings: [
        { ...SPACE_HOLDS, rule: "time", holdMs: 10_000 },
        ...["one", "two"].map((device) => ({ input: "a", action: device, device })),
      ],
    });
    service.key("Space", true, "one");
    for (const device of ["two", "one"]) service.tap("KeyA", device);
    service.core.bus.emit(type, payload);
    service.key("Space", false, "one");
    assert.deepEqual(service.fired(), ["one"]);
  }
});
