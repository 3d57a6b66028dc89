import { configOf, keys, layer, scenarios } from "../scenarios.js";

scenarios("a bound Meta or Alt combination opens no menu", [
  ["meta+c", keys("ctrl+c")],
  ["meta+t", { type: "emit", event: "user.x" }],
  ["alt+j", keys("down")],
  ["caps", keys("meta")],
], {
  "+MetaLeft c -MetaLeft": "Control+C",
  "+MetaLeft t -MetaLeft": "",
  "+AltLeft j j x -AltLeft": "ArrowDown ArrowDown Alt+X",
  "+caps t -caps": "",
  "MetaLeft caps": "(Meta) (Meta)",
});

scenarios("bindings match modifiers after remapping, as other programs see them", [
  ["caps", keys("ctrl")],
  ["ControlLeft", keys("meta")],
  ["ctrl+j", keys("down")],
  ["ShiftLeft+MetaLeft+F23", keys("ControlRight")],
], {
  "+caps j x -caps": "ArrowDown Control+X",
  "+ControlLeft j -ControlLeft": "Meta+J",
  "+ShiftLeft +caps j -caps -ShiftLeft": "Shift+ArrowDown",
  "+MetaLeft +ShiftLeft +F23 50 c -F23 -ShiftLeft -MetaLeft": "Control+C",
});

scenarios("a layer's modifier applies only to its unbound keys", [
  ["caps", [keys("ctrl"), layer("nav")]],
  ["tab", layer("more")],
  ["j", keys("down"), { layer: "nav" }],
  ["j", keys("end"), { layer: "nav+more" }],
], {
  "+caps j x -caps": "ArrowDown Control+X",
  "+caps +ControlRight j -ControlRight -caps": "Control+ArrowDown",
  "+caps +tab j -caps j -tab": "End J",
});

scenarios("a key keeps the layer and modifiers that it was pressed with", [
  ["caps", layer("nav")],
  ["tab", keys("ctrl")],
  ["j", keys("down"), { layer: "nav" }],
  ["j+k", keys("esc")],
], {
  "+caps 100 +j 20 -caps 60 -j": "ArrowDown",
  "+tab 100 +j 20 -tab 60 -j": "Control+J",
  "+j 20 +caps -j -caps": "J",
});

scenarios("sent keys", [
  ["F1", keys("shift+9")],
  ["F2", [keys("a l"), keys("l o")]],
  ["F3", keys("H i @ ctrl+C")],
  ["F4", [keys("ctrl"), keys("c")]],
], {
  "+F1 40 +a 30 -F1 30 -a": "Shift+Digit9 A",
  "F2": "A L L O",
  "F3": "Shift+H I Shift+Digit2 Control+C",
  "F4": "Control+C",
});

scenarios(
  "one-shots",
  configOf([
    ["F1", keys("shift", "oneshot")],
    ["F2", keys("ctrl", "oneshot")],
    ["F3", layer("nav", "oneshot")],
    ["F4", keys("meta", "oneshot")],
    ["j", keys("down"), { layer: "nav" }],
  ], { oneshotMs: 1000 }),
  {
    "F1 +a +b -a -b": "Shift+A B",
    "F1 F2 a b": "Control+Shift+A B",
    "+F1 a b -F1 c": "Shift+A Shift+B C",
    "F4 1000": "",
    "F3 F1 j j": "Shift+ArrowDown J",
    "F1 999 a F1 1000 a": "Shift+A A",
  },
);

scenarios("a binding's held key may have fired its own binding", [
  ["a", keys("x")],
  ["b", keys("y")],
  ["b", keys("z"), { held: "a" }],
], { "+a 200 b -a b": "X Z Y" });
