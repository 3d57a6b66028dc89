import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { testsNeeding } from "../../support/needs.js";
import { until } from "../../support/wait.js";
import { mapperService } from "./mapper.js";
import { configOf, keys, scenarios } from "./scenarios.js";

const xkbTest = testsNeeding(
  "libxkbcommon",
  existsSync("/usr/share/X11/xkb/symbols/de") && existsSync("/usr/share/X11/locale"),
  "apt-get install libxkbcommon0 xkb-data libx11-data",
);
const text = (text) => ({ type: "text", text });

scenarios(
  "German",
  configOf([["F1", text("Zy@ße\u0301^")], ["F2", keys("ctrl+z KeyZ ö")]], { layout: "de" }),
  {
    "F1": "Shift+Y Z AltRight+Q Minus Equal E Backquote Space",
    "F2": "Control+Y Z Semicolon",
  },
  xkbTest,
);

scenarios("French", configOf([["F1", text("a1ê")], ["F2", keys("ctrl+a A")]], { layout: "fr" }), {
  "F1": "Q Shift+Digit1 BracketLeft E",
  "F2": "Control+Q Shift+Q",
}, xkbTest);

scenarios("a variant", configOf([["F1", text("bépo")]], { layout: "fr(bepo)" }), {
  "F1": "Q W E R",
}, xkbTest);

xkbTest("a save reports the characters that cannot be typed", async () => {
  await using s = await mapperService();
  for (
    const [layout, effect, path, cause] of [
      [undefined, text("café"), "actions.a.do[0].text", /"é" cannot be typed on a US keyboard/],
      ["de", text("a😄日"), "actions.a.do[0].text", /"😄", "日" cannot be typed on the layout de/],
      ["de", keys("ctrl+é"), "actions.a.do[0].keys", /dead key/],
      ["nowhere", text("a"), "layout", /no layout "nowhere"/],
    ]
  ) {
    const { body } = await s.patch({ layout, actions: { a: { do: [effect] } } });
    assert.deepEqual([body.status, body.errors[0].path, s.plugin().config.actions], [
      422,
      path,
      {},
    ]);
    assert.match(body.detail, cause);
  }
});

xkbTest("auto follows the desktop, and warns about characters that its layout lacks", async () => {
  await using s = await mapperService({
    layout: "auto",
    actions: { z: { do: [keys("z")] }, sz: { do: [text("ß")] } },
  });
  const warnings = async () => (await s.status()).warnings.map(({ message }) => message).join();
  assert.match(await warnings(), /layout is not known/);
  using desktop = s.core.desktop.offer(() => {});
  for (
    const [layout, key, warning] of [["de", "+KeyY", /^$/], ["us", "+KeyZ", /"ß" cannot be typed/]]
  ) {
    desktop.update({ reach: "inside", app: null, layout });
    await until(async () => warning.test(await warnings()));
    await s.call("POST", "/api/actions/z");
    assert.equal(s.sent.splice(0)[0], key);
  }
  assert.equal((await s.patch({ paused: true })).status, 200);
  assert.equal((await s.patch({ actions: { more: { do: [text("ü")] } } })).status, 422);
});
