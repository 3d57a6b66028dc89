import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parseDescription } from "../../../core/external/description.ts";
import { parsePluginMessage } from "../../../core/external/protocol.ts";
import { Problem } from "../../../core/util/problem.ts";

const plain = {
  id: "a",
  title: "A",
  description: "",
  config: {},
  defaults: {},
  routes: [],
  events: [],
};
const route = (fields) => ({ routes: [{ method: "POST", path: "x", summary: "", ...fields }] });
const event = { name: "a.b", description: "", schema: {} };

Deno.test("a description that oversteps the plugin's own id, paths or limits is refused", () => {
  const refusals = [
    [{ id: "led-spinner" }, /not the file's name/],
    [route({ path: "/metrics" }), /no "\/" in front/],
    [route({ path: "../notifier/signals" }), /below the plugin's own/],
    [route({ path: "*" }), /below the plugin's own/],
    [route({ path: ":x{(a+)+}" }), /below the plugin's own/],
    [route({ path: "approve" }), /has a route of that name/],
    [route({ scope: "read" }), /only a GET/],
    [route({ maxBytes: 1e9 }), /maxBytes/],
    [{ events: [{ ...event, name: "key.down" }] }, /must start with "a\."/],
    [{ events: [{ ...event, postable: true }] }, /through a route/],
    [{ events: [event, event] }, /declared twice/],
    [{ title: "A\u001b[2J" }, /one line of text/],
    [{ config: { properties: { x: { description: {} } } } }, /config.properties.x.description/],
    [{ defaults: { x: "x".repeat(70_000) } }, /over the limit/],
  ];
  for (const [fields, refusal] of refusals) {
    assert.throws(() => parseDescription("a", { ...plain, ...fields }), refusal);
  }
});

Deno.test("a schema keeps only the keywords that are shown", () => {
  const config = { id: "x", properties: { x: { type: "string", pattern: "(a+)+$", $ref: "#" } } };
  assert.deepEqual(parseDescription("a", { ...plain, config }).config, {
    properties: { x: { type: "string" } },
  });
});

Deno.test("a plugin's text cannot steer a terminal or start a line of the log", () => {
  const line = JSON.stringify({ kind: "log", text: `a\u001b[2J\r\nb${"c".repeat(5000)}` });
  assert.match(parsePluginMessage(line).text, /^a \[2J \n {2}bc{1992}$/);
});

Deno.test("a list that is too long is refused before its items are validated", () => {
  const line = JSON.stringify({ kind: "store", entries: new Array(100_000).fill(0) });
  assert.throws(() => parsePluginMessage(line), ({ extra }) => extra.errors.length === 1);
});

Deno.test("any JSON from a plugin is understood or refused", async () => {
  const kind = fc.constantFrom("reply", "emit", "claim", "set", "offer", "run", "store", "log");
  const names = fc.constantFrom(
    "id",
    "type",
    "light",
    "value",
    "name",
    "entries",
    "text",
    "config",
  );
  await fc.assert(
    fc.property(kind, fc.dictionary(names, fc.jsonValue()), (kind, fields) => {
      const readers = [
        () => parsePluginMessage(JSON.stringify({ ...fields, kind })).kind === kind,
        () => parseDescription("a", { ...plain, ...fields }).id === "a",
      ];
      return readers.every((read) => {
        try {
          return read();
        } catch (error) {
          return error instanceof Problem;
        }
      });
    }),
    { seed: 6, numRuns: 300 },
  );
});

Deno.test("a field's section and condition in the form are kept", () => {
  const config = { properties: { x: { section: "More", when: { y: [true] } } } };
  assert.deepEqual(parseDescription("a", { ...plain, config }).config, config);
});
