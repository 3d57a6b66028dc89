import type { RenderableProps, VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Choice, deviceName, Select, useLive } from "../../../core/panel/mod.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { arrange, boundCaps, controlsOf, guessShape, SHAPES } from "./caps.ts";
import type { Cap, Shape } from "./caps.ts";
import { Drawing } from "./drawing.tsx";
import type { Editing } from "./editor.tsx";
import { type Editable, effectsOf, entriesOf, layerChoices } from "./edits.ts";
import { InputButton, useFirstKey } from "./capture.tsx";

const DRAWINGS = (Object.keys(SHAPES) as Shape[]).map((shape) => [shape, shape] as const);

type Props = Editable & { editing?: Editing; onEdit(editing?: Editing): void };

/** One device in one layer, drawn beside the editor. */
export function Board({ editing, onEdit, children, ...shared }: RenderableProps<Props>): VNode {
  const { config, config: { bindings }, save, run } = shared;
  const devices = useLive("devices")
    .filter(({ id, kinds }) => id !== "virtual" && kinds.some((kind) => kind !== "light"));
  const keyboards = devices.filter(({ kinds }) => kinds.includes("keyboard")).map(({ id }) => id);
  const ids = new Set([...devices.map(({ id }) => id), ...bindings.flatMap((b) => b.device ?? [])]);
  const layers = layerChoices(config);
  const [shown, show] = useState<{ id?: string; shape?: Shape }>({});
  const [wanted, setWanted] = useState(DEFAULT_LAYER);
  /** The layer that the next key to be chosen is to turn on. */
  const [keyless, setKeyless] = useState<string>();

  const controls = (id: string): string[] | undefined =>
    controlsOf(config, devices.find((device) => device.id === id));
  const shapeOf = (id: string, ...pressed: string[]): Shape => {
    const kept = DRAWINGS.find(([shape]) => shape === localStorage.getItem(`mapper-shape:${id}`));
    const own = boundCaps(config, id, DEFAULT_LAYER).filter((cap) => !id || cap.binding!.device);
    const seen = [...own.map(({ input }) => input), ...pressed];
    return kept?.[0] ?? (controls(id) ? "controls" : guessShape(deviceName(id), seen));
  };
  const { id = (bindings[0] ? bindings[0].device : keyboards[0]) ?? "", shape = shapeOf(id) } =
    shown;
  const layer = layers.includes(wanted) ? wanted : DEFAULT_LAYER;
  const setLayer = (layer: string): void => (onEdit(), setWanted(layer));
  const setShape = (shape: Shape): void => {
    localStorage.setItem(`mapper-shape:${id}`, shape);
    show({ id, shape });
  };
  const addLayer = async (): Promise<void> => {
    const name = prompt("Name of the new layer", `layer${layers.length + 1}`)?.trim().replace(
      /\s+/g,
      "-",
    );
    if (name) await save({ layers: { [name]: {}, ...config.layers } }).then(() => setLayer(name));
  };
  const choose = ({ input, binding, inherited }: Cap, id: string, shape: Shape): void => {
    const entry = inherited ? undefined : entriesOf(config).find((e) => e.name === binding?.action);
    const where = { device: id || undefined, layer: layer === DEFAULT_LAYER ? undefined : layer };
    const isSparePad = shape !== "keyboard" && keyboards.length > 1 && keyboards.includes(id);
    onEdit({
      entry,
      chosen: entry ? { ...binding!, input } : { input, action: "", ...where },
      effect: keyless ? { type: "layer", layer: keyless, mode: "toggle" } : undefined,
      grab: isSparePad && !bindings.some(({ device }) => device === id) ? { [id]: true } : {},
    });
    show({ id, shape });
    setKeyless(undefined);
  };
  const onPress = (input: string, id = ""): void => {
    if (input) {
      choose(arrange([{ input }], boundCaps(config, id, layer))[0], id, shapeOf(id, input));
    }
  };
  // A capture would take a key from a device that is grabbed.
  const isFresh = bindings.length + Object.keys(config.grab).length === 0;
  useFirstKey(isFresh && !editing, onPress);

  const keys: Cap[] = shape === "controls"
    ? controls(id)?.map((input) => ({ input })) ?? []
    : SHAPES[shape].map((place) => ({ input: place.code, place }));
  const caps = arrange(keys, boundCaps(config, id, layer));
  const lacksKey = layer !== DEFAULT_LAYER && !layer.includes("+") &&
    !effectsOf(config).some((effect) => "layer" in effect && effect.layer === layer);
  const invitation = isFresh ? "Press a key on your pad" : "Click a key to say what it does";

  return (
    <>
      <div class="row mapper-bar">
        <Select
          label="Keys of"
          options={[["", "Any device"], ...[...ids].map((id) => [id, deviceName(id)] as const)]}
          value={id}
          onChange={(id) => (onEdit(), show({ id }))}
        />
        <Select label="Drawn as" options={DRAWINGS} value={shape} onChange={setShape} />
        <div class="field">
          <span>Layers</span>
          <Choice label="Layers" options={layers} value={layer} onChange={setLayer} />
        </div>
        <Button icon="plus" onClick={() => run(addLayer)}>New layer</Button>
      </div>
      {lacksKey && (
        <div class="notice row spread">
          No key turns {layer} on yet.
          <Button onClick={() => (setKeyless(layer), setLayer(DEFAULT_LAYER))}>Choose one</Button>
        </div>
      )}
      <div class="mapper-board" data-shape={shape}>
        <Drawing
          {...shared}
          {...{ caps, shape, editing }}
          onChoose={(cap) => choose(cap, id, shape)}
        />
        {children || (
          <div class="mapper-prompt">
            <h2>{keyless ? `Choose the key that turns ${keyless} on` : invitation}</h2>
            {isFresh && <p>Or click one in the drawing.</p>}
            <InputButton onCapture={onPress}>Choose by pressing</InputButton>
          </div>
        )}
      </div>
    </>
  );
}
