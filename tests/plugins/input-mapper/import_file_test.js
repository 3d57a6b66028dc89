import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { configSchema } from "../../../plugins/input-mapper/config.ts";
import Importer from "../../../plugins/input-mapper/import/importer.ts";
import { BASE, mapperService } from "./mapper.js";

const FILE = `# Café radio
KEY_VOLUMEUP\t1\tmixer up | logger  # louder
KEY_VOLUMEUP  1  beep
KEY_VOLUMEUP  2  mixer up
KEY_PROG1+KEY_LEFTSHIFT 0 echo "é"

KEY_F12@       1 @radio
KEY_F12@radio  1 @
KEY_KP1@radio  1 <KEY_MUTE
ABS_X 1 suspend
<remote>KEY_OK 1 play
KEY_VOLUMUP 1 typo
KEY_F1 3 odd
KEY_F2 1
KEY_F3 1 echo $TH_EVENT
KEY_F4 1 taken
`;

const readImport = (bytes, config) => new Importer().read(bytes, { config, devices: [] });
const upload = (s, body) => s.call("POST", `${BASE}/import`, body);
const bytes = (text, encoding) => new Uint8Array(Buffer.from(text, encoding));

Deno.test("each triggerhappy line converts or is reported", async () => {
  await using s = await mapperService({ bindings: [{ input: "F4", action: "mine" }] });
  const { imported, skipped } = (await upload(s, FILE)).body;
  assert.equal(imported, 7);
  assert.deepEqual(skipped.map(({ line }) => line), [10, 11, 12, 13, 14, 15, 16]);
  [
    /"ABS_X" is not/,
    /tag "remote"/,
    /mean "KEY_VOLUMEUP"/,
    /"3"/,
    /a command/,
    /TH_EVENT/,
    /conflicts/,
  ]
    .forEach((reason, index) => assert.match(skipped[index].reason, reason));

  const { config } = s.plugin();
  assert.deepEqual(config.bindings.slice(0, 4), [
    { input: "F4", action: "mine" },
    { input: "AudioVolumeUp", action: "thd.volumeup.press" },
    { input: "AudioVolumeUp", action: "thd.volumeup.repeat", on: "repeat" },
    { input: "ShiftLeft+Linux148", action: "thd.prog1-leftshift.release", on: "release" },
  ]);
  assert.deepEqual(config.actions["thd.volumeup.press"].do.map(({ argv }) => argv), [
    ["sh", "-c", "mixer up | logger"],
    ["sh", "-c", "beep"],
  ]);
  for (const code of ["Numpad1", "F12", "Numpad1", "F12", "Numpad1"]) s.tap(code);
  assert.deepEqual(s.sent, ["+AudioVolumeMute", "-AudioVolumeMute"]);

  await upload(s, FILE);
  assert.deepEqual(s.plugin().config, config);
});

Deno.test("a BOM, UTF-16 and CRLF make no difference", () => {
  const empty = configSchema.parse({});
  const json = JSON.stringify(readImport(bytes(FILE), empty).next, null, 2);
  for (const text of [FILE, json]) {
    const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
    const swapped = new Uint8Array(Buffer.from(windows, "utf16le").swap16());
    for (const saved of [bytes(windows), bytes(windows, "utf16le"), swapped]) {
      assert.deepEqual(readImport(saved, empty), readImport(bytes(text), empty));
    }
  }
  const { imported, skipped } = readImport(bytes(FILE, "latin1"), empty);
  assert.deepEqual([imported, skipped[0].line], [7, 5]);
  assert.match(skipped[0].reason, /UTF-8/);
});

Deno.test("an export, imported, replaces the config; a bad file changes nothing", async () => {
  await using s = await mapperService({
    bindings: [{ input: "ctrl+j", action: "a" }],
    actions: { a: { do: [{ type: "emit", event: "user.a", payload: { x: null } }] } },
  });
  const exported = (await s.call("GET", `${BASE}/export`)).body;
  await s.patch({ bindings: [], actions: { a: { title: "A" }, b: {} }, grab: { pad: {} } });
  assert.deepEqual((await upload(s, exported)).body, { imported: 1, skipped: [] });
  const bad = [["", 400], ["{", 400], ['{"bindigs": []}', 422], ["x\n".repeat(2001), 413]];
  for (const [file, status] of bad) assert.equal((await upload(s, file)).status, status);
  assert.deepEqual(s.plugin().config, exported);
});

Deno.test("every line is imported or reported, and the config stays valid", async () => {
  const junk = fc.string({ unit: "binary", maxLength: 4 }).map((text) =>
    text.replace(/[\r\n#\0]/g, "")
  );
  const some = (...usual) => fc.oneof({ arbitrary: fc.constantFrom(...usual), weight: 5 }, junk);
  const line = fc.tuple(
    some("KEY_A", "KEY_B", "BTN_LEFT"),
    some("", "+KEY_A", "+KEY_B", "+KEY_LEFTALT", "+"),
    some("", "@", "@m", "@default", "@__proto__"),
    some(" 0 ", " 1 ", "\t2\t"),
    some("ls", "@", "@m", "<KEY_C", "<"),
  ).map((parts) => parts.join(""));
  const empty = configSchema.parse({});
  await fc.assert(
    fc.property(fc.array(line), (lines) => {
      const { imported, skipped, next } = readImport(
        bytes(["KEY_Z 1 z", ...lines].join("\n")),
        empty,
      );
      assert.equal(imported + skipped.length - 1, lines.filter((line) => line.trim()).length);
      configSchema.parse(next);
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("held keys, wheels, old names and device tags convert", async () => {
  await using s = await mapperService();
  const file = `BTN_LEFT 1 one
    BTN_RIGHT 1 two
    BTN_RIGHT+BTN_LEFT 1 both
    BTN_LEFT+BTN_RIGHT 1 other
    REL_WHEEL 1 up
    REL_WHEEL -1 down
    KEY_MIN_INTERESTING 1 mute
    <remote>KEY_OK 1 ok
    KEY_POWER 1 off`;
  assert.deepEqual((await upload(s, file)).body.tags, ["remote"]);
  const { body } = await s.call("POST", `${BASE}/import?tags=remote=pad`, file);
  assert.deepEqual([body.imported, body.notes], [9, undefined]);
  const input = "+MouseLeft 200 MouseRight -MouseLeft +MouseRight 200 MouseLeft -MouseRight " +
    "WheelUp WheelDown AudioVolumeMute KEY_OK";
  const { fired } = (await s.call("POST", `${BASE}/simulate`, { input, device: "pad" })).body;
  assert.equal(
    fired.map((name) => s.plugin().config.actions[name].title).join(" "),
    "one both two other up down mute ok",
  );
});

Deno.test("text before an export is reported, and not parsed as triggerhappy lines", async () => {
  await using s = await mapperService();
  for (
    const file of ['// my pad\n{"bindings":[]}\n', 'Mine:\r\n```json\r\n{\r\n  "bindings": []\r\n}']
  ) {
    assert.match((await upload(s, file)).body.detail, /text before the JSON/);
  }
});
