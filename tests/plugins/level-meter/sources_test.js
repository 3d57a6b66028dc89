import assert from "node:assert/strict";
import * as fc from "fast-check";
import { createSampler, numberAt } from "../../../plugins/level-meter/sources.ts";
import { fakeClock } from "../../support/wait.js";

const traffic = (rows) =>
  "Inter-|   Receive   |  Transmit\n face |bytes packets|bytes packets\n" +
  Object.entries(rows)
    .map(([name, [got, sent]]) =>
      `${name.padStart(6)}:${got} 9 0 0 0 0 0 0 ${sent} 9 0 0 0 0 0 0\n`
    )
    .join("");
const wireless = (...rows) => ({
  read: () => ` face | tus | link level noise |  nwid\n${rows.join("\n")}\n`,
});

Deno.test("CPU load is the busy share of all cores since the last sample", () => {
  let cores = [{ user: 500, idle: 100 }, { user: 0, idle: 600 }];
  const sample = createSampler("cpu", undefined, { cpus: () => cores.map((times) => ({ times })) });
  assert.deepEqual([sample(), sample()], [undefined, undefined]);
  cores = [{ user: 550, idle: 150 }, { user: 0, idle: 700 }];
  assert.equal(sample(), 25);
});

Deno.test("memory counts what is not available", () => {
  assert.equal(
    createSampler("memory", undefined, { memory: () => ({ total: 8, available: 2 }) })(),
    75,
  );
});

Deno.test("the network rate leaves out loopback, and survives resets and new interfaces", () => {
  using clock = fakeClock();
  let rows = { lo: [0, 0], eth0: [1e6, 0], wlan0: [9e9, 0] };
  const machine = { read: () => traffic(rows) };
  const samplers = [
    createSampler("network", undefined, machine),
    createSampler("network", "lo", machine),
  ];
  assert.deepEqual(samplers.map((sample) => sample()), [undefined, undefined]);
  clock.tick(2000);
  rows = { lo: [5e6, 5e6], eth0: [2e6, 5e5], wlan0: [0, 0], usb0: [7e9, 0] };
  assert.deepEqual(samplers.map((sample) => sample()), [6, 40]);
  assert.throws(
    createSampler("network", "eth1", machine),
    /no interface "eth1".*lo, eth0, wlan0, usb0/,
  );
});

Deno.test("Wi-Fi strength is the best signal in dBm, or says why there is none", () => {
  const machine = wireless(" wlan0: 0000   40.  -70.  -256  0", " wlan1: 0000   70.  203.  175. 0");
  assert.equal(createSampler("wifi", undefined, machine)(), -53);
  assert.equal(createSampler("wifi", "wlan0", machine)(), -70);
  assert.throws(
    createSampler("wifi", undefined, wireless(" wlan0: 0000 0 0 0 0")),
    /Join a network/,
  );
  const read = () => Deno.readTextFileSync(new URL("no-such-file", import.meta.url));
  assert.throws(
    createSampler("wifi", undefined, { read }),
    /wireless: this system has no such file/,
  );
});

Deno.test("any table gives a signal in range, or the reason for none", async () => {
  const word = fc.oneof(fc.constantFrom("wlan0:", "\n", "-50.", "0000"), fc.string(), fc.integer());
  await fc.assert(
    fc.property(fc.array(word, { size: "medium" }), (words) => {
      let level;
      try {
        level = createSampler("wifi", undefined, wireless(words.join(" ")))();
      } catch (error) {
        return /Join a network/.test(error.message);
      }
      return level < 0 && level > -256;
    }),
    { seed: 7 },
  );
});

Deno.test("a field is a number, or text that spells one, among a payload's own members", async () => {
  const payload = { a: { list: [3, " -4.5 "] }, empty: "", yes: true, big: "1e999", none: null };
  assert.deepEqual(["a.list.0", "a.list.1"].map((path) => numberAt(payload, path)), [3, -4.5]);
  assert.equal(numberAt(7, ""), 7);
  for (const path of ["", "a", "empty", "yes", "big", "none.x", "constructor.length"]) {
    assert.equal(numberAt(payload, path), undefined, path);
  }
  await fc.assert(
    fc.property(
      fc.jsonValue(),
      fc.string(),
      (json, path) => Number.isFinite(numberAt(json, path) ?? 0),
    ),
    { seed: 7 },
  );
});
