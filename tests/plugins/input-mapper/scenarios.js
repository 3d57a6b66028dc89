import assert from "node:assert/strict";
import Simulator from "../../../plugins/input-mapper/api/simulator.ts";

export const keys = (keys, mode) => ({ type: "keys", keys, mode });
export const layer = (layer, mode) => ({ type: "layer", layer, mode });

/** A config from rows of `[input, effect or effects, further fields of the binding]`. */
export function configOf(rows, settings = {}) {
  return {
    bindings: rows.map(([input, , more], n) => ({ input, action: `a${n}`, ...more })),
    actions: Object.fromEntries(
      rows.map(([, does], n) => [`a${n}`, does.do ? does : { do: [does].flat() }]),
    ),
    ...settings,
  };
}

export const simulate = (config, input) => new Simulator().simulate({ config, input });

/**
 * What a program makes of `output`: each key with its modifiers, and `(Meta)` for a lone tap of
 * one that opens a menu. Asserts that every key comes up, and none twice.
 */
export function seen(output) {
  const down = new Set();
  const typed = [];
  const modifier = (code) =>
    /^(Control|Alt|Shift|Meta)(?=Left)|^AltRight|^(Control|Shift|Meta)/.exec(code)?.[0];
  for (const [index, event] of output.entries()) {
    const code = event.slice(1);
    if (down.has(code) !== (event[0] === "-")) assert.fail(`${event} in ${output.join(" ")}`);
    if (event[0] === "+" && !modifier(code)) {
      typed.push(
        [...[...down].flatMap((held) => modifier(held) ?? []).sort(), code.replace(/^Key/, "")]
          .join("+"),
      );
    }
    if (/^-(Alt|Meta)/.test(event) && output[index - 1] === `+${code}`) {
      typed.push(`(${modifier(code)})`);
    }
    if (!down.delete(code)) down.add(code);
  }
  assert.deepEqual([...down], [], output.join(" "));
  return typed.join(" ");
}

/** A test that each input of `cases` is seen as its value says. */
export function scenarios(name, config, cases, test = Deno.test) {
  test(name, () => {
    const full = Array.isArray(config) ? configOf(config) : config;
    const actual = Object.keys(cases).map((input) => [input, seen(simulate(full, input).output)]);
    assert.deepEqual(Object.fromEntries(actual), cases);
  });
}
