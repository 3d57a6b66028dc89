import type { RenderableProps, VNode } from "preact";
import { useState } from "preact/hooks";
import { Button, Choice, deviceName, Select, useLive } from "../../../core/panel/mod.ts";
import { DEFAULT_LAYER } from "../engine/layers.ts";
import { applyBindings, boundKeycaps, controlsOf, guessShape, SHAPES } from "./keycaps.ts";
import type { Keycap, Shape } from "./keycaps.ts";
import { Drawing } from "./drawing.tsx";
import type { EditorTarget } from "./editor.tsx";
import { effectsOf, entriesOf, layerChoices, type SharedProps } from "./edits.ts";
import { CaptureButton, useFirstKey } from "./capture.tsx";

const SHAPE_NAMES = Object.keys(SHAPES) as Shape[];
const SHAPE_OPTIONS = SHAPE_NAMES.map((shape) => [shape, shape] as const);
/** The device id for the view of bindings that are not limited to a device. */
const ANY_DEVICE = "";

type Props = SharedProps & { editing?: EditorTarget; onEdit(editing?: EditorTarget): void };

/**
 * The Keys view, which draws the keys of one device in one layer. `children` is the editor, if it
 * is open. `onEdit` opens the editor, or closes it when it is called with no argument.
 */
export function Board({ editing, onEdit, children, ...shared }: RenderableProps<Props>): VNode {
  const { config, save, run } = shared;
  const { bindings } = config;
  const devices = useLive("devices")
    .filter(({ id, kinds }) => id !== "virtual" && kinds.some((kind) => kind !== "light"));
  const keyboards = devices.filter(({ kinds }) => kinds.includes("keyboard")).map(({ id }) => id);
  const deviceIds = new Set([
    ...devices.map(({ id }) => id),
    ...bindings.flatMap(({ device }) => device ?? []),
  ]);
  const layers = layerChoices(config);
  const [selection, setSelection] = useState<{ id?: string; shape?: Shape }>({});
  const [selectedLayer, setSelectedLayer] = useState(DEFAULT_LAYER);
  // While this is set, the next key that the user chooses is bound to toggle that layer.
  const [layerToBind, setLayerToBind] = useState<string>();

  const findControls = (id: string): string[] | undefined =>
    controlsOf(config, devices.find((device) => device.id === id));
  /** Returns how to draw a device: the shape that the user has saved, or else a guess. */
  const shapeOf = (id: string, ...pressedInputs: string[]): Shape => {
    const savedShape = loadShape(id);
    if (savedShape) return savedShape;
    if (findControls(id)) return "controls";
    const boundInputs = boundKeycaps(config, id, DEFAULT_LAYER)
      .filter(({ binding }) => id === ANY_DEVICE || binding!.device)
      .map(({ input }) => input);
    return guessShape(deviceName(id), [...boundInputs, ...pressedInputs]);
  };
  const defaultId = bindings.length > 0 ? bindings[0].device : keyboards[0];
  const id = selection.id ?? defaultId ?? ANY_DEVICE;
  const shape = selection.shape ?? shapeOf(id);
  const layer = layers.includes(selectedLayer) ? selectedLayer : DEFAULT_LAYER;

  const selectDevice = (id: string): void => {
    onEdit();
    setSelection({ id });
  };
  const selectShape = (shape: Shape): void => {
    saveShape(id, shape);
    setSelection({ id, shape });
  };
  const selectLayer = (layer: string): void => {
    onEdit();
    setSelectedLayer(layer);
  };
  const addLayer = async (): Promise<void> => {
    const answer = prompt("Name of the new layer", `layer${layers.length + 1}`);
    const name = answer?.trim().replace(/\s+/g, "-");
    if (!name) return;
    await save({ layers: { [name]: {}, ...config.layers } });
    selectLayer(name);
  };
  const askForLayerKey = (): void => {
    setLayerToBind(layer);
    selectLayer(DEFAULT_LAYER);
  };

  /** Opens the editor for a key's action, or for a new action if the key has none in this layer. */
  const editKey = ({ input, binding, inherited }: Keycap, id: string, shape: Shape): void => {
    const entry = inherited
      ? undefined
      : entriesOf(config).find(({ name }) => name === binding?.action);
    const newBinding = {
      input,
      action: "",
      device: id || undefined,
      layer: layer === DEFAULT_LAYER ? undefined : layer,
    };
    // A small second keyboard is probably a macro pad, so its first binding proposes a grab.
    const isMacroPad = shape !== "keyboard" && keyboards.length > 1 && keyboards.includes(id);
    const isFirstBinding = !bindings.some(({ device }) => device === id);
    onEdit({
      entry,
      chosen: entry ? { ...binding!, input } : newBinding,
      effect: layerToBind ? { type: "layer", layer: layerToBind, mode: "toggle" } : undefined,
      grab: isMacroPad && isFirstBinding ? { [id]: true } : {},
    });
    setSelection({ id, shape });
    setLayerToBind(undefined);
  };
  const editCapturedKey = (input: string, id = ANY_DEVICE): void => {
    if (!input) return;
    const [keycap] = applyBindings([{ input }], boundKeycaps(config, id, layer));
    editKey(keycap, id, shapeOf(id, input));
  };
  // With no config, the first key that the user presses is captured automatically. A grab counts as
  // a config, because the capture would stop a grabbed device's key from typing.
  const isUnconfigured = bindings.length === 0 && Object.keys(config.grab).length === 0;
  useFirstKey(isUnconfigured && !editing, editCapturedKey);

  const deviceKeys: Keycap[] = shape === "controls"
    ? findControls(id)?.map((input) => ({ input })) ?? []
    : SHAPES[shape].map((place) => ({ input: place.code, place }));
  const keycaps = applyBindings(deviceKeys, boundKeycaps(config, id, layer));
  const isLayerUnreachable = layer !== DEFAULT_LAYER && !layer.includes("+") &&
    !effectsOf(config).some((effect) => "layer" in effect && effect.layer === layer);
  const instruction = isUnconfigured
    ? "Press a key on your pad"
    : "Click a key to say what it does";
  const deviceOptions = [...deviceIds].map((id) => [id, deviceName(id)] as const);

  return (
    <>
      <div class="row mapper-bar">
        <Select
          label="Keys of"
          options={[[ANY_DEVICE, "Any device"], ...deviceOptions]}
          value={id}
          onChange={selectDevice}
        />
        <Select label="Drawn as" options={SHAPE_OPTIONS} value={shape} onChange={selectShape} />
        <div class="field">
          <span>Layers</span>
          <Choice label="Layers" options={layers} value={layer} onChange={selectLayer} />
        </div>
        <Button icon="plus" onClick={() => run(addLayer)}>New layer</Button>
      </div>
      {isLayerUnreachable && (
        <div class="notice row spread">
          No key turns {layer} on yet.
          <Button onClick={askForLayerKey}>Choose one</Button>
        </div>
      )}
      <div class="mapper-board" data-shape={shape}>
        <Drawing
          {...shared}
          {...{ keycaps, shape, editing }}
          onChoose={(keycap) => editKey(keycap, id, shape)}
        />
        {children || (
          <div class="mapper-prompt">
            <h2>{layerToBind ? `Choose the key that turns ${layerToBind} on` : instruction}</h2>
            {isUnconfigured && <p>Or click one in the drawing.</p>}
            <CaptureButton onCapture={editCapturedKey}>Choose by pressing</CaptureButton>
          </div>
        )}
      </div>
    </>
  );
}

function loadShape(deviceId: string): Shape | undefined {
  const saved = localStorage.getItem(`mapper-shape:${deviceId}`);
  return SHAPE_NAMES.find((shape) => shape === saved);
}

function saveShape(deviceId: string, shape: Shape): void {
  localStorage.setItem(`mapper-shape:${deviceId}`, shape);
}
