import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Card, deviceName, Select, useLive } from "../../../core/panel/mod.ts";
import type { Config } from "../config.ts";
import { type Editable, withEntry } from "./edits.ts";
import { Check, fieldsOf, Text } from "./fields.tsx";

type Scanner = Config["scanners"][string];

/** Which devices are barcode scanners or card readers. */
export function Scanners({ config, save, run }: Editable): VNode {
  const others = useLive("devices").filter(({ id, kinds }) =>
    id !== "virtual" && kinds.includes("keyboard") && !Object.hasOwn(config.scanners, id)
  );
  const set = (id: string, scanner: Scanner | undefined): unknown =>
    run(() => save({ scanners: withEntry(config.scanners, id, scanner) }));
  return (
    <Card title="Scanners and card readers">
      {Object.entries(config.scanners).map(([id, scanner]) => (
        <ScannerRow
          key={id}
          name={deviceName(id)}
          scanner={scanner}
          usual={config.layout ?? "us"}
          onChange={(scanner) => set(id, scanner)}
        />
      ))}
      {others.length > 0 && (
        <Select
          label="Mark a device as a scanner"
          options={[["", "Choose…"], ...others.map(({ id, name }) => [id, name] as const)]}
          value=""
          onChange={(id) => id && set(id, {})}
        />
      )}
      <p class="muted">
        Each scan is then one input. Add a binding and scan a code, or bind <code>Scan:*</code>{" "}
        for every code and put <code>{"{text}"}</code> in its effect.
      </p>
    </Card>
  );
}

interface RowProps {
  name: string;
  scanner: Scanner;
  /** The layout that a blank one means. */
  usual: string;
  onChange(scanner: Scanner | undefined): unknown;
}

function ScannerRow({ name, scanner, usual, onChange }: RowProps): VNode {
  const [layout, set] = useState(scanner.layout ?? "");
  return (
    <div role="group" aria-label={name} class="stack">
      <div class="row spread">
        <strong>{name}</strong>
        <Button onClick={() => onChange(undefined)}>Not a scanner</Button>
      </div>
      <div onChange={() => onChange({ ...scanner, layout: layout.trim() || undefined })}>
        <Text label="Layout that it types in" value={layout} placeholder={usual} onChange={set} />
      </div>
      <Check label="Its codes have several lines" {...fieldsOf(scanner, onChange)("multiline")} />
    </div>
  );
}
