import assert from "node:assert/strict";
import { configSchema } from "../../../plugins/input-mapper/config.ts";
import Importer from "../../../plugins/input-mapper/import/importer.ts";
import { BASE, mapperService } from "./mapper.js";
import { scenarios } from "./scenarios.js";

const FILE = `# Mine
[ids]
*

[global]
chord_timeout = 30

[main]
capslock = esc
capslock = overload(nav, esc)
f = lettermod(control, f, 150, 200)
g = overloadt(shift, g, 100)
h = overloadt2(alt, h, 100)
t = timeout(a, 100, b)
shift = oneshot(shift)
j+k = enter
f1 = macro(Hi space C-a 20ms 1+2)
f2 = toggle(symbols)
f3 = noop
= = #

[nav:C]
j = down

[symbols]
a = !
esc = clear()

[meta]
c = C-c

[nav+meta]
j = end
`;

const read = (text, devices = []) =>
  new Importer().read(new TextEncoder().encode(text), { config: configSchema.parse({}), devices });

scenarios("a keyd config does what it does in keyd", read(FILE).next, {
  "+caps 900 -caps +caps j x -caps": "Escape ArrowDown Control+X",
  "x 149 +f x -f 150 +f x -f": "X F X Control+X",
  "+g x 99 -g +g x 100 -g": "G X Shift+X",
  "x +h x -h": "X Alt+X",
  "t +t 100 -t": "A B",
  "ShiftRight 9000 a a": "Shift+A A",
  "+j 29 +k -j -k +j 30 +k -j -k": "Enter J K",
  "F1": "Shift+H I Space Control+A Digit1 Digit2",
  "F2 a esc a": "Shift+Digit1 A",
  "F3 =": "Shift+Digit3",
  "+MetaRight c x -MetaRight MetaLeft": "Control+C Meta+X (Meta)",
  "+caps +MetaLeft j -MetaLeft -caps": "End",
});

Deno.test("each keyd line that does not convert is reported", () => {
  const lines = [
    ["[ids]"],
    ["1234:5678", /plugged in/],
    ["[global]"],
    ["chord_hold_timeout = 200", /chord_hold_timeout is not supported/],
    ["[main]"],
    ["a = b"],
    ["include common", /Paste/],
    ["b = swap(x)", /Swapping/],
    ["c = layer(missing)", /no layer "missing"/],
    ["d = toggle(shift)", /toggled/],
    ["e = é", /"é" cannot be typed/],
    ["f = timeout(a, 100, timeout(b, 200, c))", /within another/],
    ["g = ovreload(control, a)", /not a key, a macro or an action/],
    ["nokey = a", /not a key/],
    ["h", /Expected a key/],
    ["[dvorak:layout]", /layouts/],
    ["s = o", /not imported/],
  ];
  const { imported, skipped, next } = read(lines.map(([text]) => text).join("\n"));
  assert.deepEqual([imported, configSchema.parse(next).bindings.length], [1, 1]);
  assert.deepEqual(
    skipped.map(({ line }) => line),
    lines.flatMap(([, reason], n) => reason ? n + 1 : []),
  );
  for (const { line, reason } of skipped) assert.match(reason, lines[line - 1][1]);
});

Deno.test("the [ids] section limits bindings to its devices", () => {
  const devices = [{ id: "pad", details: { vendorId: "1234", productId: "abcd" } }, {
    id: "other",
  }];
  const { next } = read("[ids]\nk:1234:ABCD\n[main]\na = b", devices);
  assert.deepEqual(next.bindings.map(({ device }) => device), ["pad"]);
});

Deno.test("a second import changes nothing, and one that converts nothing is refused", async () => {
  await using s = await mapperService();
  const upload = (text) => s.call("POST", `${BASE}/import`, text);
  const { body } = await upload(FILE);
  assert.deepEqual([body.imported, body.skipped], [17, []]);
  assert.match(body.notes[0], /grab your keyboard/);
  const { config } = s.plugin();
  await upload(FILE);
  for (const nothing of ["[main]\na = repeat()", "Dear diary", "# Only this"]) {
    assert.match((await upload(nothing)).body.detail, /Nothing in the file/);
  }
  assert.deepEqual(s.plugin().config, config);
});

scenarios(
  "a macro types words, and a key that is mapped to Control holds the [control] layer",
  read("[main]\nf2 = macro(ok space list)\ncapslock = leftcontrol\n[control]\nh = backspace").next,
  { "F2": "O K Space L I S T", "+caps h x -caps": "Backspace Control+X" },
);

Deno.test("an edited line takes the place of its earlier import", async () => {
  await using s = await mapperService();
  const input = "+CapsLock 20 +x 20 -CapsLock -x";
  for (
    const [right, first] of [
      ["overload(control, esc)", "+ControlLeft"],
      ["overloadt(control, esc, 200)", "+Escape"],
      ["overloadt(control, esc, 10)", "+ControlLeft"],
      ["esc", "+Escape"],
    ]
  ) {
    await s.call("POST", `${BASE}/import`, `[main]\ncapslock = ${right}`);
    assert.equal(
      (await s.call("POST", `${BASE}/simulate`, { input })).body.output[0],
      first,
      right,
    );
  }
  await s.call("POST", `${BASE}/import`, "KEY_F3 1 old");
  assert.match(
    (await s.call("POST", `${BASE}/import`, "KEY_F3 1 new")).body.notes[0],
    /earlier effects still run/,
  );
});
