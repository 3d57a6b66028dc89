import type { VNode } from "preact";
import { Card, Select, useLive } from "../../../core/panel/mod.ts";
import { type Editable, withEntry } from "./edits.ts";

const MODES = [
  ["", "Not grabbed"],
  ["pass", "Grab; pass unbound keys on"],
  ["drop", "Grab; drop unbound keys"],
] as const;

/** Which devices are kept from other programs. */
export function Grabs({ config, save, run }: Editable): VNode {
  const present = new Map(
    useLive("devices")
      .filter(({ id, kinds }) => id !== "virtual" && kinds.some((kind) => kind !== "light"))
      // A laptop has a dozen buttons and jacks. Each comes here once it is bound.
      .filter(({ id, open }) => open !== false || Object.hasOwn(config.grab, id))
      .map((device) => [device.id, device]),
  );
  const ids = [...new Set([...present.keys(), ...Object.keys(config.grab)])];
  const set = (id: string, unbound: typeof MODES[number][0]): unknown =>
    run(() => save({ grab: withEntry(config.grab, id, unbound ? { unbound } : undefined) }));
  return (
    <Card title="Exclusive devices">
      {ids.length === 0 && <p>No keyboard or mouse is plugged in.</p>}
      {ids.map((id) => {
        const device = present.get(id);
        return (
          <div key={id} class="row spread">
            <span>
              {device?.name ?? id} {device?.grabbed && <span class="badge good">grabbed</span>}
              {!device && <span class="badge">unplugged</span>}
            </span>
            <Select
              bare
              label={`Grabbing of ${device?.name ?? id}`}
              options={MODES}
              value={config.grab[id]?.unbound ?? ""}
              onChange={(unbound) => set(id, unbound)}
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
