import { configSchema } from "../../../../plugins/input-mapper/config.ts";
import { Engine } from "../../../../plugins/input-mapper/engine/engine.ts";
import { OutputKeyboard } from "../../../../plugins/input-mapper/engine/output_keyboard.ts";
import { OneShots } from "../../../../plugins/input-mapper/engine/one_shots.ts";
import { Keymap } from "../../../../plugins/input-mapper/engine/keymap.ts";
import { Layers } from "../../../../plugins/input-mapper/engine/layers.ts";

const actions = {
  nav: { do: [{ type: "layer", layer: "nav" }] },
  lock: { do: [{ type: "layer", layer: "nav", mode: "toggle" }] },
  remap: { do: [{ type: "keys", keys: "down" }] },
};

/**
 * An engine whose decisions are written to `log`: `+a` and `-a` for the press and release of an
 * action, `a` for a tap, `↓KeyA` and `↑KeyA` for keys that are passed through. The action `nav`
 * holds the layer of that name, and `lock` toggles it.
 */
export function rig(bindings, settings = {}) {
  const config = configSchema.parse({ bindings, actions, ...settings });
  const log = [];
  const layers = new Layers();
  const sink = {
    press(action) {
      log.push(`+${action}`);
      if (action === "lock") layers.toggle("nav");
      const release = action === "nav" ? layers.hold("nav") : undefined;
      return () => {
        release?.();
        log.push(`-${action}`);
      };
    },
    tap: (action, amount) => log.push(amount === 1 ? action : `${action}×${amount}`),
  };
  const keyboard = new OutputKeyboard((code, down) => log.push((down ? "↓" : "↑") + code));
  const oneShots = new OneShots(() => {});
  const engine = new Engine(Keymap.fromConfig(config), layers, config, {
    keyboard,
    oneShots,
    sink,
  });
  return { engine, layers, log };
}
