// A key event through the bus, the engine and the action, with 1,000 bindings against 10.
import { Core } from "../../core/core.ts";
import { KEY_CODES } from "../../core/input/key_codes.ts";
import { isModifier } from "../../plugins/input-mapper/bindings/key_names.ts";
import mapper from "../../plugins/input-mapper/mod.ts";
import { race, report } from "./measure.js";

const EVENTS = 100_000;
const KEYS = KEY_CODES.filter((code) => !isModifier(code));
const PREFIXES = ["Control+", "Alt+", "Meta+", "Shift+", "Control+Alt+", "Control+Shift+"];
const TYPED = KEYS.slice(0, 10);

/** Ways to make 990 more bindings. None of them matches, so both sides fire the same actions. */
const SHAPES = {
  "spread over the keyboard": (n) => ({
    input: PREFIXES[n % PREFIXES.length] + KEYS[Math.floor(n / PREFIXES.length)],
  }),
  "all on the typed keys, in other layers and devices": (n) => ({
    input: TYPED[n % TYPED.length],
    ...n % 20 < 10 ? { layer: `layer${n}` } : { device: `device${n}` },
  }),
};

async function typist(further) {
  const core = new Core();
  await core.host.add(mapper);
  await core.host.start();
  const bindings = [...TYPED.map((input) => ({ input })), ...further]
    .map((binding, n) => ({ ...binding, action: `action${n}` }));
  await core.host.get(mapper.id).configure({ bindings });
  let fired = 0;
  core.bus.on("action.fired", () => fired++);
  return async () => {
    fired = 0;
    for (let n = 0; n < EVENTS / 2; n++) {
      const payload = { code: TYPED[n % TYPED.length], device: "virtual" };
      core.bus.emit("key.down", payload);
      core.bus.emit("key.up", payload);
      await undefined;
    }
    if (fired !== EVENTS / 2) throw new Error(`Only ${fired} actions fired`);
  };
}

for (const [shape, make] of Object.entries(SHAPES)) {
  const { many, few } = await race({
    many: await typist(Array.from({ length: 990 }, (_, n) => make(n))),
    few: await typist([]),
  }, { rounds: 11 });
  report(`a key event with 1,000 bindings, ${shape}`, {
    unit: "ns",
    ours: many * 1e6 / EVENTS,
    peer: "with 10",
    theirs: few * 1e6 / EVENTS,
    atMost: 1.5,
  });
}
