import type { VNode } from "preact";
import { Button, Card, Picker } from "../../../core/panel/mod.ts";
import { type Editable, layersOf, withEntry } from "./edits.ts";

/** Each layer, whether it is on, and the light that shows so. */
export function LayerLights({ config, save, status, run }: Editable): VNode {
  const used = layersOf({ ...config, layers: {} });
  const set = (name: string, layer?: { light?: string }): unknown =>
    run(() => save({ layers: withEntry(config.layers, name, layer) }));
  return (
    <Card title="Layer lights">
      {layersOf(config).map((name) => (
        <div key={name} class="row spread" data-layer={name}>
          <span>{name} {status?.layers.includes(name) && <span class="badge good">on</span>}</span>
          <Picker
            bare
            kind="light"
            label={`Light of the layer ${name}`}
            blank="No light"
            value={config.layers[name]?.light}
            onChange={(light) => set(name, light ? { light } : undefined)}
          />
          {!used.includes(name) && <Button onClick={() => set(name)}>Remove {name}</Button>}
        </div>
      ))}
      <p class="muted">A layer gives keys a second meaning. A light can show that it is on.</p>
    </Card>
  );
}
