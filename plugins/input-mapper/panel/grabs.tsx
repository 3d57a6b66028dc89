import type { VNode } from "preact";
import { Card, Select, useLive } from "../../../core/panel/mod.ts";
import { type SharedProps, withKey } from "./edits.ts";

const GRAB_MODES = [
  ["", "Not grabbed"],
  ["pass", "Grab; pass unbound keys on"],
  ["drop", "Grab; drop unbound keys"],
] as const;

/** Lets the user choose which devices are grabbed, and what happens to their unbound keys. */
export function Grabs({ config, save, run }: SharedProps): VNode {
  const pluggedIn = new Map(
    useLive("devices")
      .filter(({ id, kinds }) => id !== "virtual" && kinds.some((kind) => kind !== "light"))
      // A laptop has many buttons and audio jacks. They are listed only if a binding opens them.
      .filter(({ id, open }) => open !== false || Object.hasOwn(config.grab, id))
      .map((device) => [device.id, device]),
  );
  const ids = [...new Set([...pluggedIn.keys(), ...Object.keys(config.grab)])];
  const setMode = (id: string, unbound: typeof GRAB_MODES[number][0]): unknown =>
    run(() => save({ grab: withKey(config.grab, id, unbound ? { unbound } : undefined) }));
  return (
    <Card title="Exclusive devices">
      {ids.length === 0 && <p>No keyboard or mouse is plugged in.</p>}
      {ids.map((id) => {
        const device = pluggedIn.get(id);
        return (
          <div key={id} class="row spread">
            <span>
              {device?.name ?? id} {device?.grabbed && <span class="badge good">grabbed</span>}
              {!device && <span class="badge">unplugged</span>}
            </span>
            <Select
              bare
              label={`Grabbing of ${device?.name ?? id}`}
              options={GRAB_MODES}
              value={config.grab[id]?.unbound ?? ""}
              onChange={(unbound) => setMode(id, unbound)}
            />
          </div>
        );
      })}
      <p class="muted">
        A grabbed device's bound keys reach no other program. To release every device, hold{" "}
        <kbd>Backspace+Escape+Enter</kbd>, or <kbd>/</kbd> <kbd>*</kbd> <kbd>-</kbd> on a numpad.
      </p>
    </Card>
  );
}
