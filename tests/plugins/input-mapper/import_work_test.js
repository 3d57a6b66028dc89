import { assertLinear, longRuns } from "../../support/work.js";
import assert from "node:assert/strict";
import { configSchema } from "../../../plugins/input-mapper/config.ts";
import Importer from "../../../plugins/input-mapper/import/importer.ts";

const EMPTY = configSchema.parse({});
const read = (file, options) =>
  new Importer().read(new TextEncoder().encode(file), { config: EMPTY, devices: [], ...options });
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const nested = (depth) => `${"overload(shift, ".repeat(depth)}b${")".repeat(depth)}`;

Deno.test("import: work is linear in blank lines, spaces and headings", async () => {
  for (const start of ["", "[main]\na = b\n", "KEY_A 1 x\n", '{"bindings":', "[nav]"]) {
    const runs = ["\n", "\r\n", " \n", "\u2028", " ", "[a]\n", "#\n"]
      .map((token) => (count) => `${start}${token.repeat(count)}x`);
    await assertLinear(read, runs, { size: 200 });
  }
});

Deno.test("import: work is linear in the length of a line", async () => {
  const tokens = [" ", "a", "+", "(", ")", ",", "\\", "=", "C-", "@", "<", "é", "overload(a,"];
  const suffixes = ["x", ")", "] = b", " = b", " 1 x"];
  for (const prefix of ["[main]\na", "[main]\na = ", "[main]\na = macro(", "[ids]\n[", "KEY_A"]) {
    await assertLinear(read, longRuns({ tokens, prefixes: [prefix], suffixes }), { size: 150 });
  }
});

Deno.test("import: work is linear in nesting", () =>
  assertLinear(read, (depth) => `[main]\na = ${nested(depth)}`, { size: 50 }));

Deno.test("import: a long heading is not read again for each of its lines", () =>
  assertLinear(read, [
    (count) => `[main]\n[${"shift+".repeat(count * 4)}shift]\n${"a = b\n".repeat(count)}`,
    (count) => `[nav:${"C-".repeat(count * 8)}C]\n[main]\n${"a = layer(nav)\n".repeat(count)}`,
  ], { size: 50 }));

Deno.test("import: work is linear in tags, notes and a second import", async () => {
  const again = (file) => ({ file, config: read(file).next });
  const layers = (count, right) => times(count, (n) => `[l${n}]\na = ${right}\n`).join("");
  const modes = (count, command) => times(count, (n) => `KEY_A@m${n} 1 ${command}\n`).join("");
  await assertLinear(({ file, config = EMPTY }) => read(file, { config }), [
    (count) => ({ file: times(count, (n) => `<t${n}>KEY_A 1 x\n`).join("") }),
    (count) => ({ ...again(modes(count * 2, "x")), file: modes(count * 2, "y") }),
    (count) => again(layers(count, nested(1))),
    (count) => ({ ...again(layers(count, nested(1))), file: layers(count, "b") }),
    (count) => {
      const headers = Object.fromEntries(times(count, (n) => [`h${n}`, "x"]));
      const effect = { type: "webhook", url: "http://127.0.0.1/", headers };
      const config = { ...EMPTY, actions: { "thd.a.press": { do: [effect] } } };
      return { file: "KEY_A 1 x\n".repeat(count), config };
    },
  ], { size: 240 });
});

Deno.test("import: a line past a limit is reported, and the others are imported", () => {
  const lines = [
    "[main]",
    `a = ${nested(9)}`,
    `b = ${nested(100_000)}`,
    `c = macro(${"x".repeat(300)})`,
    `d = macro(${"é".repeat(2001)})`,
    `e = command(${"(".repeat(5000)}${")".repeat(5000)})`,
    `[${"x+".repeat(3000)}x]`,
    "f = g",
  ];
  const { imported, skipped, next } = read(lines.join("\n"));
  assert.deepEqual([imported, Object.keys(next.actions)], [1, ["keyd.main.KeyE"]]);
  assert.deepEqual(skipped.map(({ line, reason }) => `${line}: ${reason}`), [
    "2: The actions are nested more than 8 levels deep. Use fewer levels.",
    "3: The line has more than 12000 characters. Shorten it, or move a long command to a script.",
    "4: The macro needs more than 16 effects. Shorten it.",
    "5: A word of the macro has more than 2000 characters. Shorten it.",
    "8: The section's name has more than 200 characters. Shorten it.",
  ]);
});
