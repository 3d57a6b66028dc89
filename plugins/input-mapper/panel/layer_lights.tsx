import type { VNode } from "preact";
import { Button, Card, Picker } from "../../../core/panel/mod.ts";
import { layersOf, type SharedProps, withKey } from "./edits.ts";

/** Lists the layers, shows which are on, and lets the user choose a light for each. */
export function LayerLights({ config, save, status, run }: SharedProps): VNode {
  // A layer can be removed only if no binding or effect uses it.
  const usedLayers = layersOf({ ...config, layers: {} });
  const saveLayer = (name: string, layer?: { light?: string }): unknown =>
    run(() => save({ layers: withKey(config.layers, name, layer) }));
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
            onChange={(light) => saveLayer(name, light ? { light } : undefined)}
          />
          {!usedLayers.includes(name) && (
            <Button onClick={() => saveLayer(name)}>Remove {name}</Button>
          )}
        </div>
      ))}
      <p class="muted">A layer gives keys a second meaning. A light can show that it is on.</p>
    </Card>
  );
}
