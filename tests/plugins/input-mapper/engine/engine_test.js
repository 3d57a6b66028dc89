import assert from "node:assert/strict";
import { MAX_HELD_KEYS } from "../../../../plugins/input-mapper/engine/matcher.ts";
import { canonicalName } from "../../../../plugins/input-mapper/bindings/key_names.ts";
import { rig } from "./rig.js";

/**
 * Plays each script and compares the log. In a script `+a` is down, `-a` up, `a` both, `~wheelup`
 * a momentary input, `a@pad` on another device, and `50ms` a wait. `|` marks the log.
 */
function scripts(name, bindings, cases, { passThrough = false } = {}) {
  Deno.test(name, () => {
    for (const [script, expected] of Object.entries(cases)) {
      const { engine, log } = rig(
        bindings.map(([input, action, more]) => ({ input, action, ...more })),
      );
      let now = 0;
      for (const word of script.split(" ")) {
        const [, sign, key, device = "main"] = /^([-+~]?)([^@]+)(?:@(.+))?$/.exec(word);
        if (word === "|") log.push("|");
        else if (word === "stop") engine.releaseAll();
        else if (word.endsWith("ms")) engine.advance(now += parseInt(word));
        else if (sign === "~") engine.tap(canonicalName(key), device, 1, now);
        else {
          if (sign !== "-") engine.down(canonicalName(key), device, now, passThrough);
          if (sign !== "+") engine.up(canonicalName(key), device, now);
        }
      }
      assert.equal(log.join(" "), expected, script);
    }
  });
}

scripts("modifiers", [["j", "j"], ["ctrl+j", "cj"], ["rctrl+j", "rj"], ["ctrl+shift+j", "csj"]], {
  "+j | -j": "+j | -j",
  "+lctrl j": "+cj -cj",
  "+rctrl j": "+rj -rj",
  "+rctrl +lshift j": "+csj -csj",
  "+lalt j": "+j -j",
  "+lctrl +j -lctrl | -j": "+cj | -cj",
  "+j +lctrl -j": "+j -j",
  "+lctrl +lctrl@pad -lctrl j": "+cj -cj",
});

scripts("modifiers as inputs", [["shift", "s"], ["ctrl+alt", "ca"]], {
  "rshift": "+s -s",
  "+lctrl ralt -lctrl +lalt rctrl": "+ca -ca +ca -ca",
});

scripts("devices and layers", [
  ["j", "any"],
  ["j", "pad", { device: "pad" }],
  ["j", "down", { layer: "nav" }],
  ["ctrl+j", "cj"],
  ["k", "k", { layer: "default" }],
  ["caps", "nav"],
  ["n", "lock"],
], {
  "j j@pad": "+any -any +pad -pad",
  "+caps j@pad k -caps k": "+nav +down -down -nav +k -k",
  "+caps +j -caps -j": "+nav +down -nav -down",
  "+j +caps -j": "+any +nav -any",
  "+caps +lctrl j": "+nav +cj -cj",
  "n j n j": "+lock -lock +down -down +lock -lock +any -any",
});

scripts("chords", [["j", "j"], ["j+k", "jk"], ["j+k+l", "jkl"], ["a+b", "ab"], ["x", "x"]], {
  "+j 49ms | 1ms": "| +j",
  "j": "+j -j",
  "+j x": "+j +x -x",
  "+k 10ms +j | 40ms -k | -j": "| +jk -jk |",
  "+l +j +k | -j": "+jkl | -jkl",
  "+j +k -j": "+jk -jk",
  "+j +l 50ms": "+j",
  "+j 50ms +k 50ms": "+j",
  "+a 999ms b b": "+ab -ab +ab -ab",
});

scripts("sequences", [["g g", "top"], ["g ctrl+e", "end"], ["g a b", "deep"], ["x", "x"]], {
  "g +g | -g": "+top | -top",
  "g 1000ms g": "",
  "g x g": "+x -x",
  "g +lctrl e": "+end -end",
  "g 900ms a 900ms b": "+deep -deep",
  "g a g g": "+top -top",
  "+g +g +g": "",
});

scripts("press, release and repeat", [
  ["a", "talk"],
  ["a", "mute", { on: "release" }],
  ["b", "up", { on: "release" }],
  ["c", "again", { on: "repeat" }],
], {
  "+a +a | -a": "+talk | -talk mute",
  "+b | -b": "| up",
  "+c | +c +c -c": "| again again",
  "+a +b stop | -a -b": "+talk -talk mute |",
});

scripts("tap, hold and double", [
  ["a", "tap"],
  ["a", "hold", { on: "hold" }],
  ["b", "once"],
  ["b", "twice", { on: "double" }],
  ["c", "long", { on: "hold" }],
  ["x", "x"],
  ["space", "space"],
  ["space", "nav", { on: "hold" }],
  ["x", "down", { layer: "nav" }],
], {
  "+a 299ms | -a": "| +tap -tap",
  "+a 300ms | -a": "+hold | -hold",
  "+x +a -x | -a": "+x -x | +tap -tap",
  "+a x -a": "+tap +x -x -tap",
  "+a x@pad 300ms": "+x -x +hold",
  "+c x 300ms": "+x -x +long",
  "c 999ms": "",
  "+space x -space": "+nav +down -down -nav",
  "b 299ms +b | -b 999ms": "+twice | -twice",
  "b 299ms | 1ms": "| +once -once",
  "b x": "+once -once +x -x",
  "+b 300ms | -b": "+once | -once",
  "+a b@pad stop 999ms": "",
});

scripts("momentary inputs", [["wheelup", "up"], ["ctrl+wheelup", "zoom"], [
  "mouseright+moveleft",
  "drag",
]], {
  "~wheelup +lctrl ~wheelup": "up zoom",
  "~moveleft +mouseright ~moveleft": "drag",
});

scripts("passing unbound keys through", [
  ["x", "x"],
  ["g g", "top"],
  ["c", "long", { on: "hold" }],
  ["d", "twice", { on: "double" }],
  ["k+l", "kl"],
], {
  "+a x -a": "↓KeyA +x -x ↑KeyA",
  "g o": "↓KeyG ↑KeyG ↓KeyO ↑KeyO",
  "g | 1000ms": "| ↓KeyG ↑KeyG",
  "g g": "+top -top",
  "g +lshift +o": "↓ShiftLeft ↑ShiftLeft ↓KeyG ↑KeyG ↓ShiftLeft ↓KeyO",
  "+c +a -c -a": "↓KeyC ↓KeyA ↑KeyC ↑KeyA",
  "+lshift +c -lshift | -c": "↓ShiftLeft ↑ShiftLeft | ↓ShiftLeft ↓KeyC ↑KeyC ↑ShiftLeft",
  "d a": "↓KeyD ↑KeyD ↓KeyA ↑KeyA",
  "+k 50ms +l -k -l": "↓KeyK ↑KeyK ↓KeyL ↑KeyL",
  "+lshift +a stop": "↓ShiftLeft ↓KeyA ↑ShiftLeft ↑KeyA",
}, { passThrough: true });

Deno.test("past the limit of held keys, the oldest is released", () => {
  const { engine, log } = rig([{ input: "a", action: "a", device: "0" }]);
  for (let device = 0; device <= MAX_HELD_KEYS; device++) engine.down("KeyA", String(device), 0);
  assert.deepEqual(log, ["+a", "-a"]);
});
