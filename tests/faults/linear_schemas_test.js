// zod runs a text's expressions and refinements even after its `max` has failed, so each of them
// can be given a whole body.

import { assertLinear } from "../support/work.js";
import * as z from "zod";
import { validate } from "../../core/mod.ts";
import { PLUGINS } from "../../plugins/mod.ts";
import { longValues } from "../support/long_values.js";

const RUNS = [["", "a"], ["a", " "], ["", "a."], ["blink:", "1"], ["", "/"], ["", "{"]]
  .map(([prefix, token]) => (count) => `${prefix}${token.repeat(count)}!`);

for (const { id, config, routes = {} } of PLUGINS) {
  Deno.test(`${id}: checking a config or a request is linear in each field`, async () => {
    const requests = Object.values(routes).flatMap((
      { params, query, body },
    ) => [params, query, body]);
    for (const schema of [config, ...requests].filter(Boolean)) {
      const json = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
      const checkAll = (values) =>
        Promise.allSettled(values.map(async (value) => await validate(schema, value)));
      for (const { makers } of longValues(json, RUNS)) {
        // A field's limit may lie between the two sizes, and a refusal takes more work.
        await assertLinear(checkAll, (count) => makers.map((make) => make(count)), {
          size: 150,
          allowance: 100,
        });
      }
    }
  });
}
