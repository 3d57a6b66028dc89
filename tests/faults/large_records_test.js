// zod reports every bad entry of a record, which takes a second for a body of 1 MiB.

import { countWork } from "../support/work.js";
import assert from "node:assert/strict";
import { didYouMean, headersSchema, validate } from "../../core/mod.ts";
import { parseAlertDelivery } from "../../plugins/feeds/presets/alerts.ts";
import { stampSchema } from "../../plugins/mqtt-bridge/stamp.ts";
import { configSchema } from "../../plugins/notifier/schema.ts";

const COUNT = 5000;
const filledWith = (value) =>
  Object.fromEntries(Array.from({ length: COUNT }, (_, index) => [`k${index}`, value]));

const CHECKS = {
  headers: (headers) => validate(headersSchema, headers),
  where: (where) => validate(configSchema, { rules: [{ on: "a", cancel: "a", where }] }),
  labels: (labels) => parseAlertDelivery({ alerts: [{ status: "firing", labels }] }),
  counts: (counts) => validate(stampSchema, { run: "a", clock: 0, counts }),
};

for (const [name, check] of Object.entries(CHECKS)) {
  Deno.test(`thousands of bad ${name} are refused without a check of each`, async () => {
    const bad = filledWith([]);
    await assert.rejects(async () => await check(bad), { status: 422 });
    const work = await countWork(() => check(bad));
    assert.ok(work < 30 * COUNT, `${work / COUNT} for each entry`);
  });
}

Deno.test("a large record in a config is kept whole, and its one bad entry is named", () => {
  const good = filledWith("a");
  assert.deepEqual(CHECKS.headers(good), good);
  assert.deepEqual(CHECKS.where(good).rules[0].where, good);
  assert.throws(() => CHECKS.headers({ ...good, last: 1 }), /^Problem: last: got 1,/);
  assert.throws(() => CHECKS.headers({ ...good, "a b": "c" }), /"a b" is not a valid name/);
});

Deno.test("a suggestion does not read a candidate that is far too long", async () => {
  const known = ["a".repeat(COUNT), "blink"];
  assert.equal(didYouMean("blonk", known), ' Did you mean "blink"?');
  assert.ok(await countWork(() => didYouMean("blonk", known)) < COUNT);
});
