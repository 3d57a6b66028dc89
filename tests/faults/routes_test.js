import assert from "node:assert/strict";
import * as fc from "fast-check";
import { withTimeout } from "../../core/util/timers.ts";
import { servedDocument } from "../support/openapi.js";
import { testService, TOKEN } from "../support/service.js";

const awkward = fc.constantFrom(
  ...["", " ", "__proto__", "constructor", "<b>", "=1+1", "%", "%zz", "a/b", "\0", "é", "\ud800"],
  ...["x".repeat(5000), "0", "-1", "1e999", "NaN", "true", "QUJD", "0.5,2"],
);
const likely = fc.constantFrom(
  "t",
  "jump",
  "blink",
  "user.a",
  "key.down",
  "KeyA",
  "scroll",
  "#ff0000",
);
const text = fc.oneof(likely, likely, awkward, fc.string());
const number = fc.oneof(fc.integer({ min: -2, max: 2000 }), fc.double({ noNaN: true }));

/** Values that mostly fit `schema`, so that they get past validation, and now and then do not. */
function near(schema = {}) {
  const fitting = () => {
    const union = schema.anyOf ?? schema.oneOf;
    if (union) return fc.oneof(...union.map(near));
    if (schema.enum) return fc.constantFrom(...schema.enum);
    if (schema.items) return fc.array(near(schema.items), { maxLength: 3 });
    if (schema.properties) {
      const fields = Object.entries(schema.properties).map(([name, field]) => [name, near(field)]);
      return fc.record(Object.fromEntries(fields), { requiredKeys: schema.required ?? [] });
    }
    if (schema.type === "object") {
      return fc.dictionary(text, near(schema.additionalProperties), { maxKeys: 2 });
    }
    return { string: text, number, integer: number, boolean: fc.boolean() }[schema.type] ??
      fc.jsonValue({ maxDepth: 2 });
  };
  return fc.oneof({ weight: 12, arbitrary: fitting() }, {
    weight: 1,
    arbitrary: fc.jsonValue({ maxDepth: 2 }),
  });
}

/** Plugins whose config names an address or a device: random ones must not be acted on. */
const REACH_OUT = ["mqtt-bridge", "blink1-server", "usb-hid", "sysfs-leds", "input-mapper"];

/** A capture's body waits for a key. */
const WAITS = "POST /api/plugins/input-mapper/capture";

async function assertSound({ web }, api, name, path, body) {
  const [method] = name.split(" ");
  const headers = { authorization: `Bearer ${TOKEN}` };
  const request = new Request(`http://127.0.0.1${path}`, { method, body, headers });
  const response = await withTimeout(web.fetch(request), 20_000, "no answer");
  const problem = await api.assertAnswer(name, response, { read: !response.ok || name !== WAITS });
  if (response.ok) return void (response.bodyUsed || await response.body?.cancel());
  assert.ok(response.status < 500, problem.detail);
  assert.ok(problem.detail.length > 0);
}

Deno.test("no request made from the OpenAPI document gets a 500, hangs or is answered otherwise", async () => {
  await using service = await testService();
  for (
    const id of [
      "gestures",
      "level-meter",
      "light-track",
      "playground",
      "mqtt-bridge",
      "sysfs-leds",
    ]
  ) {
    await service.call("POST", `/api/plugins/${id}/enable`);
  }
  const api = await servedDocument(service);
  for (const [template, methods] of Object.entries(api.document.paths)) {
    for (const [method, { parameters, requestBody }] of Object.entries(methods)) {
      const query = parameters.filter((parameter) => parameter.in === "query")
        .map(({ name, schema }) => [name, near(schema)]);
      const body = !requestBody ? fc.constant(undefined) : fc.oneof(
        {
          weight: 4,
          arbitrary: near(requestBody.content["application/json"]?.schema).map(JSON.stringify),
        },
        { weight: 1, arbitrary: fc.oneof(text, fc.uint8Array()) },
      );
      await fc.assert(
        fc.asyncProperty(
          text,
          fc.record(Object.fromEntries(query), { requiredKeys: [] }),
          body,
          (name, query, body) => {
            // Outside an address's own marks, the name goes unescaped, to try broken escapes too.
            const path = template.replace(/\{\w+\}/g, () => name.replace(/[/\\?#.]/g, "_") || "_");
            const search = new URLSearchParams(
              Object.entries(query).map(([k, v]) => [k, JSON.stringify(v).replaceAll('"', "")]),
            );
            const operation = `${method.toUpperCase()} ${template}`;
            return assertSound(service, api, operation, `${path}?${search}`, body);
          },
        ),
        { seed: 5, numRuns: template.includes("openapi") ? 1 : 80 },
      );
    }
  }
});

Deno.test("no config made from a plugin's schema gets a 500, and one accepted can be sent back", async () => {
  await using service = await testService();
  const api = await servedDocument(service);
  const operation = "PATCH /api/plugins/{id}/config";
  for (const { id, configSchema } of service.core.host.list()) {
    const path = `/api/plugins/${id}`;
    await service.call("POST", `${path}/${REACH_OUT.includes(id) ? "disable" : "enable"}`);
    const fields = Object.entries(configSchema.properties ?? {})
      .map(([name, field]) => near(field).map((value) => ({ [name]: value })));
    await fc.assert(
      fc.asyncProperty(fc.oneof(near(configSchema), ...fields), async (patch) => {
        await assertSound(service, api, operation, `${path}/config`, JSON.stringify(patch));
        const { config } = (await service.call("GET", path)).body;
        assert.deepEqual((await service.call("PUT", `${path}/config`, config)).body.config, config);
      }),
      { seed: 6, numRuns: 100 },
    );
  }
  // A meter says so when its source is not on this machine.
  assert.deepEqual(service.log.filter((line) => !/^level-meter: /.test(line)), []);
});
