import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Card, deviceName, Select, useLive } from "../../../core/panel/mod.ts";
import type { Config } from "../config.ts";
import { type SharedProps, withKey } from "./edits.ts";
import { Checkbox, fieldsOf, TextField } from "./fields.tsx";

type Scanner = Config["scanners"][string];

/** Lets the user mark devices as barcode scanners or card readers. */
export function Scanners({ config, save, run }: SharedProps): VNode {
  const candidates = useLive("devices").filter(({ id, kinds }) =>
    id !== "virtual" && kinds.includes("keyboard") && !Object.hasOwn(config.scanners, id)
  );
  const saveScanner = (id: string, scanner: Scanner | undefined): unknown =>
    run(() => save({ scanners: withKey(config.scanners, id, scanner) }));
  return (
    <Card title="Scanners and card readers">
      {Object.entries(config.scanners).map(([id, scanner]) => (
        <ScannerRow
          key={id}
          name={deviceName(id)}
          scanner={scanner}
          defaultLayout={config.layout ?? "us"}
          onChange={(scanner) => saveScanner(id, scanner)}
        />
      ))}
      {candidates.length > 0 && (
        <Select
          label="Mark a device as a scanner"
          options={[["", "Choose…"], ...candidates.map(({ id, name }) => [id, name] as const)]}
          value=""
          onChange={(id) => {
            if (id) saveScanner(id, {});
          }}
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
  /** The layout that is used if the scanner has none of its own. */
  defaultLayout: string;
  onChange(scanner: Scanner | undefined): unknown;
}

function ScannerRow({ name, scanner, defaultLayout, onChange }: RowProps): VNode {
  // The layout is saved on the `change` event, because a half-typed name would be refused.
  const [layout, setLayout] = useState(scanner.layout ?? "");
  return (
    <div role="group" aria-label={name} class="stack">
      <div class="row spread">
        <strong>{name}</strong>
        <Button onClick={() => onChange(undefined)}>Not a scanner</Button>
      </div>
      <div onChange={() => onChange({ ...scanner, layout: layout.trim() || undefined })}>
        <TextField
          label="Layout that it types in"
          value={layout}
          placeholder={defaultLayout}
          onChange={setLayout}
        />
      </div>
      <Checkbox
        label="Its codes have several lines"
        {...fieldsOf(scanner, onChange)("multiline")}
      />
    </div>
  );
}
