import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parseBitmap } from "../../../plugins/evdev/linux/sysfs.ts";
import {
  encodeReport,
  EV_KEY,
  EV_LED,
  EV_REL,
  EV_SYN,
  KEY_MAX,
  RECORD_BYTES,
  RecordParser,
} from "../../../plugins/evdev/device/records.ts";

const SEEDED = { seed: 20240, numRuns: 200 };
const DROPPED = [EV_SYN, 3, 0];

/** What the parser tells of `bytes`, given to it `step` records at a time. */
function parse(bytes, step = 1000) {
  const told = [];
  const parser = new RecordParser(Object.fromEntries(
    ["key", "move", "wheel", "light", "lost"]
      .map((name) => [name, (...args) => told.push([name, ...args])]),
  ));
  for (let at = 0; at < bytes.length; at += step * RECORD_BYTES) {
    const piece = bytes.slice(at, at + step * RECORD_BYTES);
    parser.push(new DataView(piece.buffer), piece.length);
  }
  return told;
}

const stream = (reports) => Uint8Array.from(reports.flatMap((r) => [...encodeReport(...r)]));

Deno.test("a report has the kernel's layout", () => {
  const time = "00".repeat(16);
  assert.equal(encodeReport([EV_REL, 8, -2]).toHex(), `${time}02000800feffffff${"00".repeat(24)}`);
});

Deno.test("motion is summed over a report, and a wheel turned away is negative", () => {
  assert.deepEqual(
    parse(
      stream([[[EV_REL, 0, 3], [EV_REL, 1, -1], [EV_REL, 0, 4]], [[EV_REL, 8, 1]], [
        [EV_REL, 6, 1],
        [EV_REL, 11, 120],
      ]]),
    ),
    [["move", 7, -1], ["wheel", 0, -1], ["wheel", 1, 0]],
  );
});

Deno.test("keys and lights come through in order, for any read size, except those lost in an overflow", async () => {
  const record = fc.oneof(
    fc.tuple(fc.constant(EV_KEY), fc.integer({ min: 1, max: KEY_MAX }), fc.nat(2)),
    fc.tuple(fc.constant(EV_LED), fc.nat(4), fc.nat(1)),
  );
  const report = fc.record({ records: fc.array(record, { maxLength: 5 }), cut: fc.boolean() });
  await fc.assert(
    fc.property(fc.array(report), fc.integer({ min: 1, max: 9 }), (reports, step) => {
      const sent = reports.map(({ records, cut }) =>
        cut ? [DROPPED, [EV_REL, 0, 5], ...records] : records
      );
      const expected = reports.flatMap(({ records, cut }) =>
        cut
          ? [["lost"]]
          : records.map(([type, code, value]) =>
            type === EV_KEY ? ["key", code, value] : ["light", code, value === 1]
          )
      );
      assert.deepEqual(parse(stream(sent), step), expected);
    }),
    SEEDED,
  );
});

Deno.test("any records and any trailing bytes give only real keys and whole distances", async () => {
  const record = fc.tuple(fc.nat(4), fc.oneof(fc.nat(12), fc.nat(0xffff)), fc.integer());
  await fc.assert(
    fc.property(
      fc.array(record, { size: "medium" }),
      fc.uint8Array({ maxLength: 23 }),
      (records, rest) => {
        const told = parse(Uint8Array.from([...stream([records]), ...rest]));
        assert.deepEqual(told, parse(stream([records]), 1));
        for (const [name, ...args] of told) {
          assert.ok(args.every(Number.isInteger));
          if (name === "key") assert.ok(args[0] > 0 && args[0] <= KEY_MAX);
        }
      },
    ),
    SEEDED,
  );
});

Deno.test("a sysfs bitmap gives back the bits that were set", async () => {
  await fc.assert(
    fc.property(fc.uniqueArray(fc.nat(KEY_MAX)), (bits) => {
      const words = Array(12).fill(0n);
      for (const bit of bits) words[bit >> 6] |= 1n << BigInt(bit & 63);
      const text = words.reverse().map((word) => word.toString(16)).join(" ").replace(/^(0 )+/, "");
      assert.deepEqual(parseBitmap(text), bits.sort((a, b) => a - b));
    }),
    SEEDED,
  );
  assert.deepEqual(parseBitmap(""), []);
});
